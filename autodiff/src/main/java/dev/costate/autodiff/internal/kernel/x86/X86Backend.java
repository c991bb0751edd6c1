package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.backend.BackendRefusal;
import dev.costate.autodiff.internal.kernel.backend.BoundRoutine;
import dev.costate.autodiff.internal.kernel.backend.JoinedCalls;
import dev.costate.autodiff.internal.kernel.backend.KernelCode;
import dev.costate.autodiff.internal.kernel.machine.ExecutableCode;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.LoopBudget;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes kernels as x86-64 machine code, which runs at full speed from its first call. */
public final class X86Backend implements Backend {
    /** Machine code has no limit on the size of a routine, and a loop that is cut passes its values through memory. */
    private static final LoopBudget UNLIMITED = new LoopBudget() {
        @Override
        public int cost(Op op) {
            return 0;
        }

        @Override
        public int limit() {
            return Integer.MAX_VALUE;
        }
    };

    /** The widest instructions that this process can run from memory of its own, or null. */
    private static final @Nullable InstructionSet AVAILABLE = probe();

    private final InstructionSet set;

    private X86Backend(InstructionSet set) {
        this.set = set;
    }

    /** The back end for the widest instructions up to these that work here, or null if none do. */
    public static @Nullable X86Backend upTo(InstructionSet widest) {
        if (AVAILABLE == null) {
            return null;
        }
        return new X86Backend(widest.width < AVAILABLE.width ? widest : AVAILABLE);
    }

    private static @Nullable InstructionSet probe() {
        boolean isSupported =
                "Linux".equals(System.getProperty("os.name")) && "amd64".equals(System.getProperty("os.arch"));
        if (!isSupported || !NativeLibrary.link()) {
            return null;
        }
        try {
            ExecutableCode.of(new byte[1]);
            return ProcessorFeatures.widest();
        } catch (BackendRefusal | UnsatisfiedLinkError refusal) {
            return null;
        }
    }

    public InstructionSet instructionSet() {
        return set;
    }

    @Override
    public LoopBudget loopBudget() {
        return UNLIMITED;
    }

    @Override
    public KernelCode compile(KernelProgram program, KernelMode mode) {
        if (program.lanes() == Lanes.BLOCK && mode == KernelMode.SCALAR) {
            throw new BackendRefusal("Machine code takes a block only in vectors");
        }
        return new X86Code(set, program, mode);
    }

    @Override
    public @Nullable JoinedCalls join(List<List<BoundRoutine>> sequences, List<double[]> internalArrays) {
        try {
            return new X86JoinedCalls(sequences, internalArrays);
        } catch (BackendRefusal refusal) {
            return null;
        }
    }
}
