package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.backend.BackendRefusal;
import dev.costate.autodiff.internal.kernel.backend.KernelCode;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;

/** Compiled code and the ports that it reads and writes. Safe to share between threads. */
public final class Kernel {
    private final PortTable ports;
    private final Backend backend;
    private final KernelCode code;

    Kernel(PortTable ports, KernelProgram program, Backend backend, KernelMode mode) {
        this.ports = ports.copy();
        this.backend = backend;
        code = backend.compile(program, mode);
    }

    /**
     * Compiles a program that was put together by hand, on the arrays of a table and on the back end of another kernel. For
     * expressions, use {@link KernelBuilder}.
     */
    public static Kernel beside(Kernel other, PortTable ports, KernelProgram program, KernelMode mode) {
        try {
            return new Kernel(ports, program, other.backend, mode);
        } catch (BackendRefusal refusal) {
            return new Kernel(ports, program, BackendChoice.portable(), mode);
        }
    }

    /** Binds every port. */
    public Call bind(Bindings bindings) {
        return bind(bindings, new double[code.workLength()]);
    }

    Call bind(Bindings bindings, double[] work) {
        return new Call(this, ports.resolve(bindings, /* onlyPrepares= */ false, work));
    }

    /** Binds the shared and fixed ports, for a call that is only prepared and then {@linkplain Call#rebind rebound}. */
    public Call bindFixed(Bindings bindings) {
        return new Call(this, ports.resolve(bindings, /* onlyPrepares= */ true, new double[code.workLength()]));
    }

    /** Whether it now runs mostly on SIMD code. */
    public boolean isVector() {
        return code.isVector();
    }

    Backend backend() {
        return backend;
    }

    KernelCode code() {
        return code;
    }
}
