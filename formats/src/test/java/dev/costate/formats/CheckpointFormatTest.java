package dev.costate.formats;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointFormatTest {
    private static final CheckpointFormat FORMAT = version(2);

    private Path file;

    private static CheckpointFormat version(int version) {
        return CheckpointFormat.of("test checkpoint", "AB".getBytes(US_ASCII), version);
    }

    @BeforeEach
    void nameFile(@TempDir Path folder) {
        file = folder.resolve("checkpoint");
    }

    private String readSnapshot() throws IOException {
        return FORMAT.read(file, (content, version) -> version + " " + new String(content.readAllBytes(), US_ASCII));
    }

    /** Opens the log, appends to it, and returns what it held before. */
    private List<String> extendLog(String key, String... entries) throws IOException {
        List<String> found = new ArrayList<>();
        try (CheckpointFormat.Log log = FORMAT.openLog(file, key, entry -> found.add(new String(entry, US_ASCII)))) {
            for (String entry : entries) {
                log.append(entry.getBytes(US_ASCII));
            }
        }
        return found;
    }

    /** The checksums are those of Python's zlib. */
    @Test
    void bothLayoutsHaveTheDocumentedBytes() throws IOException {
        FORMAT.write(file, out -> out.writeBytes("xyz"));
        assertThat(file).hasBinaryContent(HexFormat.of().parseHex("4142" + "00000002" + "78797a" + "fa9e6d84"));

        Files.delete(file);
        extendLog("k", "xyz");
        assertThat(file)
                .hasBinaryContent(HexFormat.of()
                        .parseHex("4142" + "00000002" + "00016b" + "00000003" + "78797a" + "00000000eb8eba67"));
    }

    @Test
    void anEarlierSnapshotIsReadWithItsVersionAndALaterOneIsRefused() throws IOException {
        version(1).write(file, out -> out.writeBytes("old"));
        assertThat(readSnapshot()).isEqualTo("1 old");

        version(3).write(file, out -> out.writeBytes("new"));
        assertThatThrownBy(this::readSnapshot)
                .isInstanceOf(FormatException.class)
                .hasMessageContainingAll("format 3", "newer release");
    }

    @Test
    void aMissingOrForeignSnapshotIsNamed() throws IOException {
        assertThatThrownBy(this::readSnapshot).hasMessageContaining("no checkpoint");
        Files.writeString(file, "some other long text");
        assertThatThrownBy(this::readSnapshot).hasMessage(file + ": this is not a test checkpoint");
    }

    @Test
    void aSnapshotThatIsCutOrChangedAnywhereIsRefused() throws IOException {
        FORMAT.write(file, out -> out.writeBytes("content"));
        byte[] sound = Files.readAllBytes(file);
        for (int i = 0; i < sound.length; i++) {
            Files.write(file, Arrays.copyOf(sound, i));
            assertThatThrownBy(this::readSnapshot).isInstanceOf(FormatException.class);
            byte[] changed = sound.clone();
            changed[i]++;
            Files.write(file, changed);
            assertThatThrownBy(this::readSnapshot).isInstanceOf(FormatException.class);
        }
    }

    @Test
    void aFailedWriteKeepsTheEarlierSnapshot() throws IOException {
        FORMAT.write(file, out -> out.writeBytes("first"));
        assertThatThrownBy(() -> FORMAT.write(file, out -> {
                    out.writeBytes("second");
                    throw new IOException("the disk is full");
                }))
                .isInstanceOf(UncheckedIOException.class);
        assertThat(readSnapshot()).isEqualTo("2 first");
    }

    @Test
    void aLogThatIsCutAnywhereKeepsItsWholeEntriesAndGoesOn() throws IOException {
        extendLog("key", "one");
        long afterFirst = Files.size(file);
        assertThat(extendLog("key", "two")).containsExactly("one");
        byte[] sound = Files.readAllBytes(file);

        for (int length = 0; length < sound.length; length++) {
            Files.write(file, Arrays.copyOf(sound, length));
            extendLog("key", "three");
            assertThat(extendLog("key")).isEqualTo(length < afterFirst ? List.of("three") : List.of("one", "three"));
        }
    }

    @Test
    void aDamagedEntryIsDroppedWithAllAfterIt() throws IOException {
        extendLog("key", "one");
        int second = (int) Files.size(file);
        extendLog("key", "two");
        int third = (int) Files.size(file);
        extendLog("key", "three");
        byte[] sound = Files.readAllBytes(file);

        for (int i = second; i < third; i++) {
            byte[] changed = sound.clone();
            changed[i]--;
            Files.write(file, changed);
            assertThat(extendLog("key")).containsExactly("one");
        }
    }

    @Test
    void aLogOfOtherWorkIsStartedAfresh() throws IOException {
        extendLog("a long key", "one");
        assertThat(extendLog("key", "two")).isEmpty();
        assertThat(extendLog("key")).containsExactly("two");
    }

    @Test
    void aFileThatIsNoLogIsLeftAlone() throws IOException {
        Files.writeString(file, "notes");
        assertThatThrownBy(() -> extendLog("key"))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("not a test checkpoint of format 2");
        assertThat(file).hasContent("notes");
    }
}
