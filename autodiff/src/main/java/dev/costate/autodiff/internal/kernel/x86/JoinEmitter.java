package dev.costate.autodiff.internal.kernel.x86;

import static dev.costate.autodiff.internal.kernel.x86.Register.RAX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RSP;

import dev.costate.autodiff.internal.kernel.backend.BoundRoutine;
import dev.costate.autodiff.internal.kernel.machine.ExecutableCode;
import dev.costate.autodiff.internal.kernel.machine.MachineRoutine;
import dev.costate.autodiff.internal.kernel.x86.Assembler.IntegerOp;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** Writes machine code that calls several {@link X86Routine}s in turn, each with a table of its own arrays. */
final class JoinEmitter {
    // What the code keeps on the stack. The table of the routine that is being called comes last.
    private static final Memory SAVED_TABLE = RSP.plus(0);
    private static final Memory SAVED_ACTIVE = RSP.plus(8);
    private static final Memory SAVED_SCRATCH = RSP.plus(16);
    private static final Memory INNER_TABLE = RSP.plus(24);

    /** Holds the address of the joined routine's own table while another is filled. */
    private static final Register OUTER_TABLE = Register.RCX;

    private final List<BoundRoutine> steps;
    private final double[] arena;
    private final IdentityHashMap<double[], Integer> inArena;
    private final Assembler asm = new Assembler();

    /** The arrays that the JVM is to hold in place, in the order of the table. */
    private final List<double[]> held = new ArrayList<>();

    JoinEmitter(List<BoundRoutine> steps, double[] arena, IdentityHashMap<double[], Integer> inArena) {
        this.steps = List.copyOf(steps);
        this.arena = arena;
        this.inArena = inArena;
        held.add(arena);
    }

    /** The routines' scratch address is the first start of a cache line from this many bytes into the arena on. */
    MachineRoutine emit(int scratchOffset) {
        int longestTable = 0;
        for (BoundRoutine step : steps) {
            longestTable = Math.max(longestTable, routine(step).joining.readsEntry().length);
        }
        int frameBytes = INNER_TABLE.displacement() + longestTable * Long.BYTES;
        asm.advance(RSP, -frameBytes);
        asm.store(SAVED_TABLE, RoutineFrame.TABLE);
        asm.store(SAVED_ACTIVE, RoutineFrame.ACTIVE);
        asm.load(RAX, RoutineFrame.TABLE.plus(tableOffset(arena)));
        asm.advance(RAX, scratchOffset + RoutineFrame.CACHE_LINE - 1);
        asm.apply(IntegerOp.AND, RAX, -RoutineFrame.CACHE_LINE);
        asm.store(SAVED_SCRATCH, RAX);
        for (BoundRoutine step : steps) {
            emitCall(step);
        }
        asm.advance(RSP, frameBytes);
        asm.ret();

        int[] ports = new int[held.size()];
        int[] lengths = new int[ports.length];
        for (int i = 0; i < ports.length; i++) {
            ports[i] = i;
            lengths[i] = held.get(i).length;
        }
        X86Routine.requireWithinLimits(ports.length, lengths);
        return new JoinedRoutine(routine(steps.get(0)).mapJoined(asm.code.finish()), ports, lengths, steps);
    }

    /** The arrays that the written routine must run on. */
    double[][] heldArrays() {
        return held.toArray(new double[0][]);
    }

    private void emitCall(BoundRoutine step) {
        X86Routine routine = routine(step);
        asm.load(OUTER_TABLE, SAVED_TABLE);
        boolean[] readsEntry = routine.joining.readsEntry();
        for (int entry = 0; entry < readsEntry.length; entry++) {
            if (readsEntry[entry]) {
                // The array's length is checked here, once and for all.
                double[] array = routine.array(step.ports(), entry);
                Integer start = inArena.get(array);
                asm.load(RAX, OUTER_TABLE.plus(tableOffset(start == null ? array : arena)));
                asm.advance(RAX, start == null ? 0 : start * Double.BYTES);
                asm.store(INNER_TABLE.plus(entry * Long.BYTES), RAX);
            }
        }
        asm.loadAddress(RoutineFrame.TABLE, INNER_TABLE);
        asm.load(RoutineFrame.ACTIVE, SAVED_ACTIVE);
        asm.load(RoutineFrame.SCRATCH, SAVED_SCRATCH);
        asm.move(RAX, routine.code().address() + routine.joining.entry());
        asm.call(RAX);
    }

    /** Where the table has an array's address. The array is added to it if need be. */
    private int tableOffset(double[] array) {
        if (!held.contains(array)) {
            held.add(array);
        }
        return held.indexOf(array) * Long.BYTES;
    }

    private static X86Routine routine(BoundRoutine step) {
        return (X86Routine) step.routine();
    }

    private static final class JoinedRoutine extends MachineRoutine {
        /** The code holds their addresses, so they must stay mapped as long as it does. */
        @SuppressWarnings("UnusedVariable")
        private final List<BoundRoutine> steps;

        JoinedRoutine(ExecutableCode code, int[] tablePorts, int[] leastLengths, List<BoundRoutine> steps) {
            super(code, 0, tablePorts, leastLengths);
            this.steps = steps;
        }
    }
}
