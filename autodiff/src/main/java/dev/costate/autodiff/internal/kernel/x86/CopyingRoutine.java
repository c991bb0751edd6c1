package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.machine.MachineRoutine;
import java.util.List;

/** A joined routine that works on copies of its short arrays, since copying one takes less time than holding it in place. */
final class CopyingRoutine extends Routine {
    /** Copying this many elements there and back takes about half the time of holding an array. */
    static final int MOST_ELEMENTS = 64;

    /** An array, and the index in the arena at which its copy starts. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Copy(double[] array, int start, boolean isWritten) {}

    private final MachineRoutine routine;
    private final double[] arena;
    private final Copy[] copies;

    CopyingRoutine(MachineRoutine routine, double[] arena, List<Copy> copies) {
        this.routine = routine;
        this.arena = arena;
        this.copies = copies.toArray(new Copy[0]);
    }

    @Override
    public void run(double[][] ports, int active) {
        for (Copy copy : copies) {
            System.arraycopy(copy.array(), 0, arena, copy.start(), copy.array().length);
        }
        routine.run(ports, active);
        for (Copy copy : copies) {
            if (copy.isWritten()) {
                System.arraycopy(arena, copy.start(), copy.array(), 0, copy.array().length);
            }
        }
    }
}
