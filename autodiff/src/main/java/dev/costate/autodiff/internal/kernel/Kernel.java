package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.backend.KernelCode;
import dev.costate.autodiff.internal.kernel.bytecode.BytecodeBackend;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Statement;
import java.util.List;

/** Compiled code and the ports that it reads and writes. Safe to share between threads. */
public final class Kernel {
    /** The back end of all kernels. Nothing else outside the back ends' own packages names one. */
    static final Backend DEFAULT_BACKEND = new BytecodeBackend();

    private final PortTable ports;
    private final int workLength;
    private final KernelCode code;

    Kernel(PortTable ports, KernelProgram program, Backend backend, KernelMode mode) {
        this.ports = ports.copy();
        workLength = program.workLength();
        code = backend.compile(program, mode);
    }

    /** Compiles statements that were put together by hand, on the arrays of a table. For expressions, use {@link KernelBuilder}. */
    public static Kernel of(Lanes lanes, PortTable ports, List<Statement> statements, KernelMode mode) {
        return new Kernel(ports, KernelProgram.of(lanes, ports.size(), statements), DEFAULT_BACKEND, mode);
    }

    /** Binds every port. */
    public Call bind(Bindings bindings) {
        return bind(bindings, new double[workLength]);
    }

    Call bind(Bindings bindings, double[] work) {
        return new Call(this, ports.resolve(bindings, /* onlyPrepares= */ false, work));
    }

    /** Binds the shared and fixed ports, for a call that is only prepared and then {@linkplain Call#rebind rebound}. */
    public Call bindFixed(Bindings bindings) {
        return new Call(this, ports.resolve(bindings, /* onlyPrepares= */ true, new double[workLength]));
    }

    /** Whether it now runs mostly on SIMD code. */
    public boolean isVector() {
        return code.isVector();
    }

    KernelCode code() {
        return code;
    }
}
