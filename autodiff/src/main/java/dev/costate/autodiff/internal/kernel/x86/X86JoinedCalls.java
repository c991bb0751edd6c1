package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.backend.BoundRoutine;
import dev.costate.autodiff.internal.kernel.backend.JoinedCalls;
import dev.costate.autodiff.internal.kernel.machine.MachineRoutine;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Joins neighbouring routines of machine code. The JVM takes about as long to hold an array in place as a small kernel takes to
 * run, and a joined routine holds each array once for all its steps. If no step is Java code, the internal arrays are not held at
 * all: they become parts of one array, the arena. Short arrays are copied to it for each call.
 */
final class X86JoinedCalls implements JoinedCalls {
    /** For each array that has a place in the arena, the index there of its first element. */
    private final IdentityHashMap<double[], Integer> inArena = new IdentityHashMap<>();

    /** Of those, the arrays whose contents stay in the arena between calls. */
    private final List<double[]> moved;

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
        moved = isAllMachineCode ? List.copyOf(internalArrays) : List.of();
        for (double[] array : moved) {
            placeInArena(array);
        }
        for (List<BoundRoutine> sequence : sequences) {
            for (double[] array : shortArrays(sequence).keySet()) {
                placeInArena(array);
            }
        }
        arena = new double[firstScratch + (bytesBelow + bytesAbove + RoutineFrame.CACHE_LINE) / Double.BYTES];
        for (List<BoundRoutine> sequence : sequences) {
            joined.add(join(sequence));
        }
    }

    /** The arrays that are to be copied for the machine code among some steps, each with whether it is written. */
    private IdentityHashMap<double[], Boolean> shortArrays(List<BoundRoutine> steps) {
        IdentityHashMap<double[], Boolean> arrays = new IdentityHashMap<>();
        for (BoundRoutine step : steps) {
            if (!(step.routine() instanceof X86Routine routine)) {
                continue;
            }
            for (int entry = 0; entry < routine.joining.readsEntry().length; entry++) {
                double[] array = routine.array(step.ports(), entry);
                if (routine.joining.readsEntry()[entry]
                        && array.length <= CopyingRoutine.MOST_ELEMENTS
                        && !moved.contains(array)) {
                    arrays.put(array, routine.joining.writesArray()[entry] || arrays.getOrDefault(array, false));
                }
            }
        }
        return arrays;
    }

    /** Each array starts at a multiple of a cache line, so its rows are aligned as well as the arena's own would be. */
    private void placeInArena(double[] array) {
        if (inArena.containsKey(array)) {
            return;
        }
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
            List<CopyingRoutine.Copy> copies = new ArrayList<>();
            for (Map.Entry<double[], Boolean> entry : shortArrays(waiting).entrySet()) {
                copies.add(new CopyingRoutine.Copy(entry.getKey(), start(entry.getKey()), entry.getValue()));
            }
            var emitter = new JoinEmitter(waiting, arena, inArena);
            MachineRoutine routine = emitter.emit(firstScratch * Double.BYTES + bytesBelow);
            routines.add(new BoundRoutine(new CopyingRoutine(routine, arena, copies), emitter.heldArrays()));
            waiting.clear();
        }
    }

    @Override
    public List<BoundRoutine> sequence(int index) {
        return joined.get(index);
    }

    @Override
    public void updateInternalArrays() {
        for (double[] array : moved) {
            System.arraycopy(arena, start(array), array, 0, array.length);
        }
    }

    private int start(double[] array) {
        return Objects.requireNonNull(inArena.get(array));
    }
}
