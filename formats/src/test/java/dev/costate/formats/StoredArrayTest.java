package dev.costate.formats;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.formats.StoredArray.Container;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bytes are those that IEEE 754 and the formats' descriptions lay down. */
class StoredArrayTest {
    @TempDir
    Path folder;

    private Path file(ByteBuffer start, String header, String hex) throws IOException {
        start.put(header.getBytes(ISO_8859_1)).put(HexFormat.of().parseHex(hex)).flip();
        byte[] bytes = new byte[start.remaining()];
        start.get(bytes);
        return Files.write(folder.resolve("a"), bytes);
    }

    private StoredArray npy(String type, String order, String shape, String hex) throws IOException {
        String header = "{'descr': '" + type + "', 'fortran_order': " + order + ", 'shape': " + shape + ", }\n";
        ByteBuffer start = ByteBuffer.allocate(300).order(LITTLE_ENDIAN);
        start.put("\u0093NUMPY\1\0".getBytes(ISO_8859_1)).putShort((short) header.length());
        return StoredArray.readNpy(file(start, header, hex));
    }

    private List<StoredArray> safetensors(String header, String hex) throws IOException {
        Path file = file(ByteBuffer.allocate(300).order(LITTLE_ENDIAN).putLong(header.length()), header, hex);
        return StoredArray.readAll(file, Container.of(file));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            <f8, 000000000000f83f, 1.5
            >f4, be000000,         -0.125
            <f2, 55b5,             -0.333251953125
            >f2, 7bff,             65504
            >f2, 0001,             5.9604644775390625e-8
            >f2, fc00,             -Infinity
            <u2, feff,             65534
            >u4, fffffffe,         4294967294
            >u8, 8000000000000000, 9223372036854775808
            >i8, 8000000000000000, -9223372036854775808
            <i2, feff,             -2
            |b1, 01,               1
            """)
    void everyTypeOfRealNumberIsRead(String type, String hex, double expected) throws IOException {
        assertThat(npy(type, "False", "(1,)", hex).values()).containsExactly(expected);
    }

    @Test
    void fortranOrderIsTurned() throws IOException {
        StoredArray array = npy("|u1", "True", "(2, 3, 2)", "00060208040a01070309050b");
        assertThat(array.shape()).containsExactly(2L, 3L, 2L);
        assertThat(array.values()).containsExactly(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            <U8;  (1,);             00;               real numbers
            <c8;  (1,);             0000000000000000; real numbers
            >i8;  (1,);             0020000000000001; a double cannot hold
            <f4;  (2,);             00000000;         cut off
            <f8;  (99999, 999999);  00;               larger than the limit
            """)
    void whatCannotBeReadIsNamed(String type, String shape, String hex, String cause) {
        assertThatThrownBy(() -> npy(type, "False", shape, hex).values())
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void safetensorsHoldBrainFloatsAndTypesThatArePassedOver() throws IOException {
        List<StoredArray> arrays = safetensors("""
                {"__metadata__": {}, "w": {"dtype": "BF16", "shape": [2], "data_offsets": [1, 5]},
                 "q": {"dtype": "F8_E4M3", "shape": [1], "data_offsets": [0, 1]}}""", "38003e49c0");
        assertThat(arrays).map(StoredArray::holdsRealNumbers).containsExactly(false, true);
        assertThat(arrays.get(1).values()).containsExactly(0.125, -3.140625);
        assertThatThrownBy(() -> safetensors(
                        "{\"w\": {\"dtype\": \"F32\", \"shape\": [9], \"data_offsets\": [0, 4]}}", "00000000"))
                .hasMessageContaining("do not fit");
    }
}
