package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.x86.InstructionSet;
import dev.costate.autodiff.internal.kernel.x86.X86Backend;
import java.util.ArrayList;
import java.util.List;

/** A back end in a mode, under the name by which a failure is reported. */
record Target(String name, Backend backend, KernelMode mode) {
    static final Target INTERPRETER = new Target("the interpreter", new InterpretingBackend(), KernelMode.SCALAR);

    /** Every way in which this machine can run a kernel. */
    static List<Target> all(Lanes lanes) {
        List<Target> targets = new ArrayList<>();
        targets.add(new Target("scalar bytecode", BackendChoice.portable(), KernelMode.SCALAR));
        targets.add(new Target("the Vector API", BackendChoice.portable(), KernelMode.VECTOR));
        targets.addAll(machineCode(lanes));
        return targets;
    }

    static List<Target> machineCode(Lanes lanes) {
        List<Target> targets = new ArrayList<>();
        for (InstructionSet set : InstructionSet.values()) {
            X86Backend backend = X86Backend.upTo(set);
            if (backend != null && backend.instructionSet() == set) {
                targets.add(new Target(set.name(), backend, KernelMode.VECTOR));
                if (lanes == Lanes.ONE) {
                    targets.add(new Target("scalar " + set.name(), backend, KernelMode.SCALAR));
                }
            }
        }
        return targets;
    }

    /** The kernel must not have fallen back to another back end, or a comparison would prove nothing. */
    Kernel compile(KernelBuilder builder) {
        Kernel kernel = builder.compile(mode, backend);
        if (kernel.backend() != backend) {
            throw new AssertionError(name + " refused the kernel");
        }
        return kernel;
    }
}
