package dev.costate.formats.internal.arrays;

import dev.costate.formats.FormatException;
import dev.costate.formats.internal.text.Messages;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An array as a file holds it.
 *
 * @param place what messages call it
 * @param typeName the file's own name for the type
 * @param data just the array's bytes, with their order set; empty if they are no real numbers
 * @param fortranOrder whether the first axis varies fastest
 */
public record RawArray(
        String name, String place, String typeName, List<Long> shape, ByteBuffer data, boolean fortranOrder) {
    private static final int MOST_BYTES = 1 << 30;

    public @Nullable NumberType type() {
        return NumberType.named(typeName);
    }

    /** How many bytes an array of real numbers takes, if that is within the limit. */
    static int size(NumberType type, List<Long> shape, String place) {
        double count = 1;
        for (long axis : shape) {
            if (axis < 0 || axis > Integer.MAX_VALUE) {
                throw new FormatException(place, "no array has the shape " + shape);
            }
            count *= axis;
        }
        if (!(count * type.bytes <= MOST_BYTES)) {
            throw new FormatException(place, "the array is larger than the limit of 1 GB");
        }
        if (count * (type.bytes + Double.BYTES) > Runtime.getRuntime().maxMemory()) {
            throw new FormatException(place, "the array is too large for the Java heap; enlarge that with -Xmx");
        }
        return (int) (count * type.bytes);
    }

    /** Takes memory only for the bytes that are really there, whatever a damaged header claims. */
    static ByteBuffer readBytes(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(bytes);
    }

    public double[] values() {
        NumberType type = type();
        if (type == null) {
            throw new FormatException(
                    place,
                    "only plain arrays of real numbers can be read, and this has the type " + Messages.quote(typeName));
        }
        ByteBuffer bytes = data.duplicate().order(data.order());
        double[] values = new double[bytes.remaining() / type.bytes];
        try {
            for (int stored = 0; stored < values.length; stored++) {
                values[fortranOrder ? transposed(stored) : stored] = type.next(bytes);
            }
        } catch (ArithmeticException inexact) {
            var failure = new FormatException(place, String.valueOf(inexact.getMessage()));
            failure.initCause(inexact);
            throw failure;
        }
        return values;
    }

    /** From an element's place when the first axis varies fastest, to its place when the last does. */
    private int transposed(int stored) {
        long rest = stored;
        long index = 0;
        for (long axis : shape) {
            index = index * axis + rest % axis;
            rest /= axis;
        }
        return (int) index;
    }
}
