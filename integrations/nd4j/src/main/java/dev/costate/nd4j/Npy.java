package dev.costate.nd4j;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** NumPy's files, as doubles. ND4J's own reader and writer silently scramble views and Fortran order, and refuse compressed archives. */
public final class Npy {
    private static final String MAGIC = "\u0093NUMPY";
    private static final int ALIGNMENT = 64;
    private static final int MOST_BYTES = 1 << 30;

    private Npy() {}

    public static void write(Path file, INDArray array) {
        OutputFiles.writeBytes(file, out -> write(out, array));
    }

    /** An .npz file. */
    public static void writeArchive(Path file, Map<String, INDArray> arrays) {
        OutputFiles.writeBytes(file, out -> {
            var zip = new ZipOutputStream(out);
            for (Map.Entry<String, INDArray> entry : arrays.entrySet()) {
                zip.putNextEntry(new ZipEntry(entry.getKey() + ".npy"));
                write(zip, entry.getValue());
            }
            zip.finish();
        });
    }

    /** Reads floats and integers, in either order of bytes and of axes. */
    public static INDArray read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(in, file.toString());
        } catch (IOException failure) {
            throw new FormatException(file.toString(), "cannot be read: " + failure);
        }
    }

    public static Map<String, INDArray> readArchive(Path file) {
        Map<String, INDArray> arrays = new LinkedHashMap<>();
        try (var zip = new ZipFile(file.toFile())) {
            for (ZipEntry entry : zip.stream().toList()) {
                arrays.put(
                        entry.getName().replaceFirst("\\.npy$", ""),
                        read(zip.getInputStream(entry), file + ", " + entry.getName()));
            }
        } catch (IOException failure) {
            throw new FormatException(file.toString(), "cannot be read as an .npz archive: " + failure);
        }
        return arrays;
    }

    private static void write(OutputStream out, INDArray array) throws IOException {
        double[] values = NdArrays.flat(array);
        String description = "{'descr': '<f8', 'fortran_order': False, 'shape': ("
                + Arrays.stream(array.shape()).mapToObj(size -> size + ", ").collect(Collectors.joining()) + "), }";
        int prefix = MAGIC.length() + 4;
        String header = description + " ".repeat(Math.floorMod(-prefix - description.length() - 1, ALIGNMENT)) + "\n";
        ByteBuffer bytes = ByteBuffer.allocate(
                        Math.toIntExact(prefix + header.length() + (long) Double.BYTES * values.length))
                .order(ByteOrder.LITTLE_ENDIAN);
        bytes.put(MAGIC.getBytes(ISO_8859_1))
                .putShort((short) 1)
                .putShort((short) header.length())
                .put(header.getBytes(ISO_8859_1))
                .asDoubleBuffer()
                .put(values);
        out.write(bytes.array());
    }

    private static INDArray read(InputStream in, String place) throws IOException {
        if (!new String(in.readNBytes(MAGIC.length()), ISO_8859_1).equals(MAGIC)) {
            throw new FormatException(place, "this is not an .npy file");
        }
        ByteBuffer bytes = ByteBuffer.wrap(in.readNBytes(MOST_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
        try {
            int length = (bytes.getShort() & 0xff) == 1 ? Short.toUnsignedInt(bytes.getShort()) : bytes.getInt();
            byte[] text = new byte[Math.max(0, Math.min(length, bytes.remaining() + 1))];
            bytes.get(text);
            String header = new String(text, ISO_8859_1);
            String type = field(header, "'descr': *'([<>|](f[48]|i[1248]|[ub]1))'", place);
            long[] shape = Stream.of(field(header, "'shape': *\\(((\\d{1,9},? *){0,32})\\)", place)
                            .split("[, ]+", -1))
                    .filter(size -> !size.isEmpty())
                    .mapToLong(Long::parseLong)
                    .toArray();
            double count = Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
            double[] values = DoubleStream.generate(numbers(
                            bytes.order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN),
                            type.substring(1),
                            place))
                    .limit((long) count)
                    .toArray();
            if (field(header, "'fortran_order': *(True|False)", place).equals("False") || shape.length < 2) {
                return NdArrays.create(Stream.of(values), shape);
            }
            int[] reversed = IntStream.range(0, shape.length)
                    .map(axis -> shape.length - 1 - axis)
                    .toArray();
            return NdArrays.create(
                            Stream.of(values),
                            Arrays.stream(reversed)
                                    .mapToLong(axis -> shape[axis])
                                    .toArray())
                    .permute(reversed)
                    .dup('c');
        } catch (BufferUnderflowException tooShort) {
            throw new FormatException(place, "the file is cut off, or larger than the limit of 1 GB");
        }
    }

    private static DoubleSupplier numbers(ByteBuffer bytes, String type, String place) {
        return switch (type) {
            case "f8" -> bytes::getDouble;
            case "f4" -> bytes::getFloat;
            case "i4" -> bytes::getInt;
            case "i2" -> bytes::getShort;
            case "i1" -> bytes::get;
            case "i8" ->
                () -> {
                    long value = bytes.getLong();
                    if (value != (long) (double) value) {
                        throw new FormatException(place, "a double cannot hold " + value);
                    }
                    return (double) value;
                };
            default -> () -> Byte.toUnsignedInt(bytes.get());
        };
    }

    private static String field(String header, String pattern, String place) {
        Matcher match = Pattern.compile(pattern).matcher(header);
        if (!match.find()) {
            throw new FormatException(
                    place,
                    "only plain arrays of real numbers can be read, and the header's "
                            + pattern.substring(0, pattern.indexOf(':')) + " is not that of one");
        }
        return match.group(1);
    }
}
