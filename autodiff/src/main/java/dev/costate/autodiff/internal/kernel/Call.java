package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.backend.BoundRoutine;
import dev.costate.autodiff.internal.kernel.backend.KernelCode;
import dev.costate.autodiff.internal.kernel.backend.Routine;
import java.util.ArrayList;
import java.util.List;

/** A kernel bound to the arrays that it reads and writes. It belongs to one thread. */
public final class Call {
    private static final int CALLS_BETWEEN_REPORTS = 64;

    private final Kernel kernel;
    private final KernelCode code;

    /** The arrays by the numbers of their ports, with the work array last. */
    private final double[][] ports;

    private int calls;

    Call(Kernel kernel, double[][] ports) {
        this.kernel = kernel;
        this.code = kernel.code();
        this.ports = ports;
    }

    /** The same kernel on other arrays. The two share what {@link #prepare} computed. */
    public Call rebind(Bindings bindings) {
        return kernel.bind(bindings, ports[ports.length - 1]);
    }

    /** Computes what depends only on the fixed and shared inputs. Call it whenever those change. */
    public void prepare(int active) {
        for (Routine routine : code.preparation()) {
            routine.run(ports, active);
        }
    }

    /** Computes the outputs. In lanes outside {@code active} they are unspecified. */
    public void run(int active) {
        for (Routine routine : code.body()) {
            routine.run(ports, active);
        }
        if (++calls == CALLS_BETWEEN_REPORTS) {
            calls = 0;
            code.recordCalls(ports, CALLS_BETWEEN_REPORTS);
        }
    }

    Backend backend() {
        return kernel.backend();
    }

    /** The routines of the body, each on this call's arrays. */
    List<BoundRoutine> routines() {
        List<BoundRoutine> routines = new ArrayList<>();
        for (Routine routine : code.body()) {
            routines.add(new BoundRoutine(routine, ports));
        }
        return routines;
    }
}
