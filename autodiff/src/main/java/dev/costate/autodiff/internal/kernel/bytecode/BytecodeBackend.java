package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.backend.KernelCode;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.LoopBudget;
import dev.costate.autodiff.internal.kernel.vectorapi.VectorModule;

/**
 * Compiles each statement to a JVM method of its own, once on doubles and once on the Vector API. It works on every JVM, but
 * its SIMD code is very slow until HotSpot has compiled it.
 */
public final class BytecodeBackend implements Backend {
    private final LoopBudget budget = new MethodBudget();

    @Override
    public LoopBudget loopBudget() {
        return budget;
    }

    @Override
    public KernelCode compile(KernelProgram program, KernelMode mode) {
        RoutineCompiler compiler = new RoutineCompiler(program);
        TieredCode code = new TieredCode(compiler, program.lanes());
        if (mode != KernelMode.SCALAR && compiler.gainsFromSimd() && VectorModule.isObtainable()) {
            if (mode == KernelMode.VECTOR) {
                code.vectoriseNow();
            } else {
                code.vectoriseWhenBusy();
            }
        }
        return code;
    }
}
