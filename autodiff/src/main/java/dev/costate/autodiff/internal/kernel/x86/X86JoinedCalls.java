package dev.costate.autodiff.internal.kernel.x86;

import java.util.ArrayList;
import dev.costate.autodiff.internal.kernel.backend.BoundRoutine;
import java.util.IdentityHashMap;
import dev.costate.autodiff.internal.kernel.backend.JoinedCalls;
import java.util.List;
import java.util.Map;

/**
 * Joins neighbouring routines of machine code. The JVM takes about as long to hold an array in place as a small kernel takes to
 * run, and a joined routine holds each array once for all its steps. If no step is Java code, the internal arrays are not held at
 * all: they become parts of one array, the arena.
 */
final class X86JoinedCalls implements JoinedCalls {
    /** For each array that is kept in the arena, the index there of its first element. */
    private final Map<double[], Integer> inArena = new IdentityHashMap<>();

    private final double[] arena;

    /** The index in the arena past those arrays. The routines use what follows as their scratch memory, each in its turn. */
    private int firstScratch;

    // The most scratch memory that any routine has on either side of its register's address.
    private int bytesBelow;
    private int bytesAbove;

    private final List<List<BoundRoutine>> joined = new ArrayList<>();

    X86JoinedCalls(List<List<BoundRoutine>> sequences, List<double[]> internalArrays) {
        boolean isAllMachineCode = true;
        for (List<BoundRoutine> sequence : sequences) {
            for (BoundRoutine step : sequence) {
                if (step.routine() instanceof X86Routine routine) {
                    bytesBelow = Math.max(bytesBelow, routine.joining.bytesBelow());
                    bytesAbove = Math.max(bytesAbove, routine.joining.bytesAbove());
                } else {
                    isAllMachineCode = false;
                }
            }
        }
        if (isAllMachineCode) {
            for (double[] array : internalArrays) {
                placeInArena(array);
            }
        }
        arena = new double[firstScratch + (bytesBelow + bytesAbove + RoutineFrame.CACHE_LINE) / Double.BYTES];
        for (List<BoundRoutine> sequence : sequences) {
            joined.add(join(sequence));
        }
    }

    /** Each array starts at a multiple of a cache line, so its rows are aligned as well as the arena's own would be. */
    private void placeInArena(double[] array) {
        X86Routine.requireAddressable((long) firstScratch + array.length);
        inArena.put(array, firstScratch);
        firstScratch += RoutineFrame.roundUp(array.length * Double.BYTES) / Double.BYTES;
    }

    private List<BoundRoutine> join(List<BoundRoutine> sequence) {
        List<BoundRoutine> routines = new ArrayList<>();
        List<BoundRoutine> waiting = new ArrayList<>();
        for (BoundRoutine step : sequence) {
            if (step.routine() instanceof X86Routine) {
                waiting.add(step);
            } else {
                addJoined(waiting, routines);
                routines.add(step);
            }
        }
        addJoined(waiting, routines);
        return routines;
    }

    /** Moves the waiting steps, as one, to the end of a list. */
    private void addJoined(List<BoundRoutine> waiting, List<BoundRoutine> routines) {
        if (!waiting.isEmpty()) {
            routines.add(new JoinEmitter(waiting, arena, inArena).emit(firstScratch * Double.BYTES + bytesBelow));
            waiting.clear();
        }
    }

    @Override
    public List<BoundRoutine> sequence(int index) {
        return joined.get(index);
    }

    @Override
    public void updateInternalArrays() {
        for (Map.Entry<double[], Integer> entry : inArena.entrySet()) {
            System.arraycopy(arena, entry.getValue(), entry.getKey(), 0, entry.getKey().length);
        }
    }
}
