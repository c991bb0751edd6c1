package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class OutputFilesTest {
    @TempDir
    Path folder;

    @Test
    void aFailedWriteLeavesTheEarlierFileAndNothingElse() {
        Path file = folder.resolve("new/result.txt");
        OutputFiles.write(file, "earlier");
        assertThatThrownBy(() -> OutputFiles.writeText(file, out -> {
                    out.write("x".repeat(200_000));
                    throw new IOException("No space left on device");
                }))
                .hasMessage(file + ": cannot write the file: No space left on device");
        assertThat(file).hasContent("earlier");
        assertThat(file.getParent().toFile().list()).containsExactly("result.txt");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void permissionsAndLinksBehaveAsInAnOrdinaryWrite() throws IOException {
        Path ordinary = Files.writeString(folder.resolve("ordinary"), "");
        Path file = folder.resolve("atomic");
        OutputFiles.write(file, "first");
        assertThat(Files.getPosixFilePermissions(file)).isEqualTo(Files.getPosixFilePermissions(ordinary));

        var restricted = PosixFilePermissions.fromString("rw-r-----");
        Files.setPosixFilePermissions(file, restricted);
        OutputFiles.write(Files.createSymbolicLink(folder.resolve("link"), file), "second");
        assertThat(file).hasContent("second");
        assertThat(Files.getPosixFilePermissions(file)).isEqualTo(restricted);
    }

    @Test
    void preparesAFolderOrSaysWhatIsInTheWay() throws IOException {
        OutputFiles.prepareFolder(folder.resolve("a/b"));
        assertThat(folder.resolve("a/b")).isEmptyDirectory();

        Path file = Files.writeString(folder.resolve("file"), "");
        assertThatThrownBy(() -> OutputFiles.prepareFolder(file))
                .isInstanceOf(FormatException.class)
                .hasMessageEndingWith("is a file, not a folder");
        assertThatThrownBy(() -> OutputFiles.write(folder, "")).hasMessageEndingWith("it is a folder");
    }
}
