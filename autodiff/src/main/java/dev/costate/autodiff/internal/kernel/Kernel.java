package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;

/** Compiled code, in a scalar and a SIMD version that give the same bits. Safe to share between threads. */
public final class Kernel {
    /** Warming takes a core for seconds, so a job that ends sooner than this never starts it. */
    private static final long NANOS_BEFORE_WARM_UP = 400_000_000;

    private final Routine[] preparation;
    private final Routine[] scalar;
    private final UnaryOperator<Routine[]> vector;
    private final Lanes lanes;
    private final int portCount;
    private final int workLength;
    private final long created = System.nanoTime();
    private final AtomicBoolean awaitingWarmUp = new AtomicBoolean();
    private volatile Routine[] routines;

    /** The SIMD routines match the scalar ones by position, and are the same object where they have no SIMD form. */
    Kernel(
            Lanes lanes,
            boolean hasSimdForm,
            KernelMode mode,
            int portCount,
            int workLength,
            Routine[] preparation,
            Routine[] scalar,
            UnaryOperator<Routine[]> vector) {
        this.preparation = preparation;
        this.scalar = scalar;
        this.vector = vector;
        this.lanes = lanes;
        this.portCount = portCount;
        this.workLength = workLength;
        boolean vectorises = hasSimdForm && mode != KernelMode.SCALAR && VectorModule.isObtainable();
        routines = vectorises && mode == KernelMode.VECTOR && VectorModule.load() ? vector.apply(scalar) : scalar;
        awaitingWarmUp.set(vectorises && mode == KernelMode.AUTO);
    }

    /**
     * Takes one array for each port, in the order in which they were declared. A call that is only prepared and rebound
     * may leave out the ports after its fixed ones.
     */
    public Call bind(double[]... arrays) {
        return bind(arrays, new double[workLength]);
    }

    Call bind(double[][] arrays, double[] work) {
        double[][] ports = Arrays.copyOf(arrays, portCount + 1);
        ports[portCount] = work;
        return new Call(this, ports);
    }

    public boolean isVector() {
        return routines != scalar;
    }

    Routine[] preparation() {
        return preparation;
    }

    Routine[] routines() {
        return routines;
    }

    /** Called now and then by a busy kernel, whose arrays make a realistic sample to warm up on. */
    void offerWarmUp(double[][] ports) {
        if (awaitingWarmUp.get()
                && System.nanoTime() - created > NANOS_BEFORE_WARM_UP
                && awaitingWarmUp.getAndSet(false)) {
            double[][] sample = new double[ports.length][];
            for (int i = 0; i < sample.length; i++) {
                sample[i] = ports[i].clone();
            }
            WarmUp.submit(() -> new Race(scalar, vector.apply(scalar), sample, lanes, winner -> routines = winner));
        }
    }
}
