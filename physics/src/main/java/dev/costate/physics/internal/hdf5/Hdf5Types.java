package dev.costate.physics.internal.hdf5;

import java.nio.ByteBuffer;

/** Walks a datatype message of the HDF5 File Format Specification, section IV.A.2.d, for {@link Hdf5Headers}. */
final class Hdf5Types {
    /** The newest version that jHDF reads. From this one on, names are not padded. */
    private static final int COMPACT_VERSION = 3;

    private static final int NEWEST_VERSION = 5;

    private static final int INTEGER = 0;
    private static final int FLOAT = 1;
    private static final int STRING = 3;
    private static final int BIT_FIELD = 4;
    private static final int OPAQUE = 5;
    private static final int COMPOUND = 6;
    private static final int ENUMERATION = 8;
    private static final int VARIABLE_LENGTH = 9;
    private static final int ARRAY = 10;

    private Hdf5Types() {}

    /**
     * Lowers the version of the type at the buffer's position, and of those within it, as far as they are understood.
     */
    static void lowerVersions(ByteBuffer message) {
        var unused = lower(message);
    }

    /** Moves past one type. Returns false, and leaves its version for jHDF to refuse, if it is not understood. */
    private static boolean lower(ByteBuffer message) {
        int start = message.position();
        int head = message.getInt();
        int kind = head & 0x0F;
        int version = (head >> 4) & 0x0F;
        int count = (head >> 8) & 0xFFFF;
        int size = message.getInt();
        boolean compact = version >= COMPACT_VERSION;
        boolean understood = switch (kind) {
            case INTEGER, BIT_FIELD -> skip(message, 4);
            case FLOAT -> skip(message, 12);
            case STRING -> true;
            case OPAQUE -> skip(message, count & 0xFF);
            case COMPOUND -> compact && lowerMembers(message, count, size);
            case ENUMERATION -> compact && lower(message) && skipChoices(message, count, size);
            case VARIABLE_LENGTH -> lower(message);
            case ARRAY -> compact && skip(message, Integer.BYTES * message.get()) && lower(message);
            default -> false;
        };
        if (understood && version > COMPACT_VERSION && version <= NEWEST_VERSION) {
            message.put(start, (byte) (COMPACT_VERSION << 4 | kind));
        }
        return understood;
    }

    private static boolean lowerMembers(ByteBuffer message, int count, int size) {
        // A member's offset takes as many bytes as the size of the whole needs.
        int offsetBytes = (Integer.SIZE - Integer.numberOfLeadingZeros(size) + Byte.SIZE - 1) / Byte.SIZE;
        for (int member = 0; member < count; member++) {
            skipName(message);
            if (!(skip(message, offsetBytes) && lower(message))) {
                return false;
            }
        }
        return true;
    }

    private static boolean skipChoices(ByteBuffer message, int count, int size) {
        for (int choice = 0; choice < count; choice++) {
            skipName(message);
        }
        return skip(message, count * size);
    }

    private static void skipName(ByteBuffer message) {
        byte letter = message.get();
        while (letter != 0) {
            letter = message.get();
        }
    }

    /** Returns whether the message is long enough. */
    private static boolean skip(ByteBuffer message, int bytes) {
        boolean fits = bytes >= 0 && bytes <= message.remaining();
        if (fits) {
            message.position(message.position() + bytes);
        }
        return fits;
    }
}
