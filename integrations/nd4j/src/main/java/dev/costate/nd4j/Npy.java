package dev.costate.nd4j;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import dev.costate.formats.StoredArray;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** NumPy's files, as doubles. ND4J's own reader and writer silently scramble views and Fortran order, and refuse compressed archives. */
public final class Npy {
    private static final String MAGIC = "\u0093NUMPY";
    /** The magic is followed by two bytes for the version, 1.0, and two for the header's length. */
    private static final int PREFIX_BYTES = MAGIC.length() + 4;
    /** The header is padded with spaces, so that the values start at a multiple of this. */
    private static final int ALIGNMENT = 64;

    private Npy() {}

    /** Writes an .npy file. */
    public static void write(Path file, INDArray array) {
        OutputFiles.writeBytes(file, out -> write(out, array));
    }

    /** Writes an .npz file. */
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

    /** Reads floats, integers and booleans, in either order of bytes and of axes. */
    public static INDArray read(Path file) {
        return toNd4j(StoredArray.readNpy(file));
    }

    /** The arrays of real numbers in an .npz file, by name and in its order. Those of text and the like are left out. */
    public static Map<String, INDArray> readArchive(Path file) {
        List<StoredArray> stored = StoredArray.readAll(file, StoredArray.Container.NPZ);
        Map<String, INDArray> arrays = new LinkedHashMap<>();
        for (StoredArray array : stored) {
            if (array.holdsRealNumbers()) {
                arrays.put(array.name(), toNd4j(array));
            }
        }
        if (arrays.isEmpty() && !stored.isEmpty()) {
            throw new FormatException(file.toString(), "none of its arrays is a plain array of real numbers");
        }
        return arrays;
    }

    private static void write(OutputStream out, INDArray array) throws IOException {
        double[] values = NdArrays.flat(array);
        String description = "{'descr': '<f8', 'fortran_order': False, 'shape': ("
                + Arrays.stream(array.shape()).mapToObj(size -> size + ", ").collect(Collectors.joining()) + "), }";
        int padding = Math.floorMod(-(PREFIX_BYTES + description.length() + 1), ALIGNMENT);
        String header = description + " ".repeat(padding) + "\n";
        ByteBuffer bytes = ByteBuffer.allocate(
                        Math.toIntExact(PREFIX_BYTES + header.length() + (long) Double.BYTES * values.length))
                .order(ByteOrder.LITTLE_ENDIAN);
        bytes.put(MAGIC.getBytes(ISO_8859_1))
                .putShort((short) 1)
                .putShort((short) header.length())
                .put(header.getBytes(ISO_8859_1))
                .asDoubleBuffer()
                .put(values);
        out.write(bytes.array());
    }

    private static INDArray toNd4j(StoredArray array) {
        return NdArrays.create(
                array.values(),
                array.shape().stream().mapToLong(Long::longValue).toArray());
    }
}
