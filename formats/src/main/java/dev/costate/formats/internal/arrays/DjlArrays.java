package dev.costate.formats.internal.arrays;

import dev.costate.formats.FormatException;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * The arrays in a file that DJL has written, such as a model's .params. What lies between them depends on the classes
 * of the blocks, which the file does not name, so each array is found by the mark that it starts with.
 */
public final class DjlArrays {
    /** The text NDAR after its length of 4, as DataOutput writes it. */
    private static final long MARK = 0x0004_4E44_4152L;

    private static final long MARK_MASK = 0xFFFF_FFFF_FFFFL;
    private static final int NEWEST_VERSION = 3;
    private static final int MOST_AXES = 32;

    private DjlArrays() {}

    public static List<RawArray> read(InputStream in, String source) throws IOException {
        List<RawArray> arrays = new ArrayList<>();
        var data = new DataInputStream(in);
        // The last six bytes that were read.
        long latest = 0;
        for (int next = in.read(); next >= 0; next = in.read()) {
            latest = ((latest << Byte.SIZE) | next) & MARK_MASK;
            if (latest == MARK) {
                arrays.add(array(data, source + ", array " + arrays.size()));
            }
        }
        if (arrays.isEmpty()) {
            throw new FormatException(source, "this holds no arrays in the format of NumPy, safetensors or DJL");
        }
        return arrays;
    }

    private static RawArray array(DataInputStream in, String place) throws IOException {
        int version = in.readInt();
        if (version < 1 || version > NEWEST_VERSION) {
            throw new FormatException(place, "the array has the unknown version " + version);
        }
        String name = version > 1 && in.readByte() == 1 ? in.readUTF() : "";
        String storage = in.readUTF();
        String typeName = in.readUTF();
        List<Long> shape = new ArrayList<>();
        int axes = count(in, MOST_AXES, place);
        for (int axis = 0; axis < axes; axis++) {
            shape.add(in.readLong());
        }
        // A letter for each axis says what it stands for.
        in.skipNBytes((long) Character.BYTES * count(in, MOST_AXES, place));
        ByteOrder order = version > 2 && in.readByte() == '>' ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        int size = count(in, Integer.MAX_VALUE, place);
        NumberType type = NumberType.named(typeName);
        if (type == null || !storage.equals("DENSE")) {
            in.skipNBytes(size);
            return new RawArray(
                    name, place, storage + " " + typeName, List.copyOf(shape), ByteBuffer.allocate(0), false);
        }
        if (size != RawArray.size(type, shape, place)) {
            throw new FormatException(place, "the array is damaged: its size does not fit its shape");
        }
        return new RawArray(
                name,
                place,
                typeName,
                List.copyOf(shape),
                RawArray.readBytes(in, size).order(order),
                false);
    }

    private static int count(DataInputStream in, int most, String place) throws IOException {
        int count = in.readInt();
        if (count < 0 || count > most) {
            throw new FormatException(place, "the array's header is damaged");
        }
        return count;
    }
}
