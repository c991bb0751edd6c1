package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.backend.BackendRefusal;
import dev.costate.autodiff.internal.kernel.machine.ExecutableCode;
import dev.costate.autodiff.internal.kernel.machine.MachineRoutine;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/** The machine code of some statements, with what {@link JoinEmitter} needs to call it from other machine code. */
final class X86Routine extends MachineRoutine {
    /** A table lies on the stack, of which the JVM promises native code only some pages. */
    private static final int MOST_ARRAYS = 256;

    /** A displacement has 32 bits and a sign. This leaves room for strides and spills beyond the last element. */
    private static final int MOST_ELEMENTS = 1 << 27;

    /**
     * How to call the code with scratch memory of the caller's.
     *
     * @param entry where to enter with {@link RoutineFrame#SCRATCH} set
     * @param readsEntry for each entry of the table, whether the code then reads it
     * @param writesArray for each entry, whether the code may change its array
     * @param bytesBelow how much scratch memory lies below the register's address
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Joining(int entry, boolean[] readsEntry, boolean[] writesArray, int bytesBelow, int bytesAbove) {}

    final Joining joining;

    /** The code of the joined routines that start with this one, by its bytes. */
    private final Map<ByteBuffer, ExecutableCode> joinedCode = new HashMap<>();

    X86Routine(ExecutableCode code, int entry, int[] tablePorts, int[] leastLengths, Joining joining) {
        super(code, entry, tablePorts, leastLengths);
        this.joining = joining;
    }

    /** Maps the code of a joined routine. Every simulation of a model joins alike, and mapping takes longer than a short one. */
    synchronized ExecutableCode mapJoined(byte[] bytes) {
        ExecutableCode code = joinedCode.get(ByteBuffer.wrap(bytes));
        if (code == null) {
            code = ExecutableCode.of(bytes);
            joinedCode.put(ByteBuffer.wrap(bytes), code);
        }
        return code;
    }

    static void requireWithinLimits(int arrays, int[] lengths) {
        if (arrays > MOST_ARRAYS) {
            throw new BackendRefusal("A kernel has " + arrays + " arrays");
        }
        for (int length : lengths) {
            requireAddressable(length);
        }
    }

    static void requireAddressable(long length) {
        if (length > MOST_ELEMENTS) {
            throw new BackendRefusal("An array has " + length + " elements");
        }
    }
}
