package dev.costate.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFilesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "UTF-8,false",
        "UTF-8,true",
        "UTF-16LE,true",
        "UTF-16BE,true",
        "UTF-16LE,false",
        "UTF-16BE,false",
        "UTF-32LE,true",
        "UTF-32BE,true",
        "windows-1252,false"
    })
    void everyEncodingAndLineEndGivesTheSameText(String charset, boolean marked) throws IOException {
        byte[] bytes = ((marked ? "\uFEFF" : "") + "time,Größe °C\r\n1\r2\n").getBytes(Charset.forName(charset));
        assertThat(TextFiles.read(file(bytes))).isEqualTo("time,Größe °C\n1\n2\n");
    }

    @Test
    void refusesACodePageThatItCannotTell() throws IOException {
        Path file = file("t\nскорость".getBytes(Charset.forName("windows-1251")));
        assertThatThrownBy(() -> TextFiles.read(file))
                .hasMessageStartingWith(file + ":2: ")
                .hasMessageEndingWith("save it as UTF-8");
    }

    @ParameterizedTest
    @CsvSource({"'PK\3\4rest', workbook", "'\211HDF\0\0\0x', binary data", "'\037\213x', gzip"})
    void namesBinaryFiles(String content, String kind) throws IOException {
        Path file = file(content.getBytes(ISO_8859_1));
        assertThatThrownBy(() -> TextFiles.read(file)).hasMessageContaining(kind);
    }

    @Test
    void refusesMissingFilesFoldersAndAbsurdSizes() throws IOException {
        Path file = folder.resolve("data");
        assertThatThrownBy(() -> TextFiles.read(file)).hasMessage(file + ": cannot read the file: it does not exist");
        assertThatThrownBy(() -> TextFiles.read(folder)).hasMessageContaining("is a folder");
        try (var sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength(1L << 30);
        }
        assertThatThrownBy(() -> TextFiles.read(file)).hasMessageContaining("larger than the limit");
    }

    private Path file(byte[] bytes) throws IOException {
        return Files.write(folder.resolve("data"), bytes);
    }
}
