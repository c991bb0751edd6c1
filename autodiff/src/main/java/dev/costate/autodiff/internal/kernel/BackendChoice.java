package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.bytecode.BytecodeBackend;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.x86.InstructionSet;
import dev.costate.autodiff.internal.kernel.x86.X86Backend;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses the back end of each kernel. Nothing else outside the back ends' own packages names one. */
final class BackendChoice {
    /** The system property that caps the back end: avx512, avx2, or jvm for none of our own machine code. */
    private static final String PROPERTY = "costate.backend";

    /** A kernel of a single run with fewer operations than this takes less time than a call into machine code does. */
    private static final int LEAST_OPERATIONS_IN_MACHINE_CODE = 400;

    private static final Backend BYTECODE = new BytecodeBackend();

    // The machine-code back end is looked for when a kernel first needs it, so that tiny jobs never load it.
    private static boolean hasLooked;
    private static @Nullable Backend machineCode;

    private BackendChoice() {}

    /** The back end that works on every JVM, and takes every program. */
    static Backend portable() {
        return BYTECODE;
    }

    /** The fastest back end that works here for a lowered graph. */
    static Backend of(Lanes lanes, KernelMode mode, List<ExprNode> results) {
        boolean gains = lanes == Lanes.BLOCK
                ? mode != KernelMode.SCALAR
                : operations(results) >= LEAST_OPERATIONS_IN_MACHINE_CODE;
        Backend fastest = gains ? machineCode() : null;
        return fastest == null ? BYTECODE : fastest;
    }

    private static long operations(List<ExprNode> results) {
        long operations = 0;
        for (ExprNode node : Graph.order(results)) {
            if (node.op() == Op.DENSE || node.op() == Op.TRANSPOSED) {
                operations += node.shape().size();
            } else if (node.op().isElementwise()) {
                operations += node.width();
            }
        }
        return operations;
    }

    private static synchronized @Nullable Backend machineCode() {
        if (!hasLooked) {
            String wanted = System.getProperty(PROPERTY, "avx512");
            machineCode = switch (wanted) {
                case "avx512" -> X86Backend.upTo(InstructionSet.AVX512);
                case "avx2" -> X86Backend.upTo(InstructionSet.AVX2);
                case "jvm" -> null;
                default -> {
                    System.err.println("costate: " + PROPERTY + " must be avx512, avx2 or jvm, not '" + wanted
                            + "', so jvm is taken");
                    yield null;
                }
            };
            hasLooked = true;
        }
        return machineCode;
    }
}
