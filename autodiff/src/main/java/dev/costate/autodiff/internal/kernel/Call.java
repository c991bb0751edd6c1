package dev.costate.autodiff.internal.kernel;

/** A kernel bound to the arrays that it reads and writes. It belongs to one thread. */
public final class Call {
    private static final int CALLS_BETWEEN_OFFERS = 64;

    private final Kernel kernel;
    private final double[][] ports;
    private int calls;

    Call(Kernel kernel, double[][] ports) {
        this.kernel = kernel;
        this.ports = ports;
    }

    /** The same kernel on other arrays. The two share what {@link #prepare} computed. */
    public Call rebind(double[]... arrays) {
        return kernel.bind(arrays, ports[ports.length - 1]);
    }

    /** Computes what depends only on the fixed and shared inputs. Call it whenever those change. */
    public void prepare(int active) {
        for (Routine routine : kernel.preparation()) {
            routine.run(ports, active);
        }
    }

    /** Outputs in lanes outside {@code active} are unspecified. */
    public void run(int active) {
        for (Routine routine : kernel.routines()) {
            routine.run(ports, active);
        }
        if (++calls == CALLS_BETWEEN_OFFERS) {
            calls = 0;
            kernel.offerWarmUp(ports, CALLS_BETWEEN_OFFERS);
        }
    }
}
