package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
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
    private final AtomicLong callsSoFar = new AtomicLong();
    private volatile Routine[] routines;
    private volatile boolean isVector;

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
        isVector = routines != scalar;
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

    /** Whether at least half of its SIMD routines are in use. */
    public boolean isVector() {
        return isVector;
    }

    Routine[] preparation() {
        return preparation;
    }

    Routine[] routines() {
        return routines;
    }

    /** Called after every few calls of a busy kernel, whose arrays make a realistic sample to warm up on. */
    void offerWarmUp(double[][] ports, int calls) {
        if (!awaitingWarmUp.get()) {
            return;
        }
        long age = System.nanoTime() - created;
        double callsPerNano = (double) callsSoFar.addAndGet(calls) / age;
        if (age > NANOS_BEFORE_WARM_UP && awaitingWarmUp.getAndSet(false)) {
            double[][] sample = new double[ports.length][];
            for (int i = 0; i < sample.length; i++) {
                sample[i] = ports[i].clone();
            }
            WarmUp.submit(() -> races(sample, callsPerNano));
        }
    }

    private List<Race> races(double[][] sample, double callsPerNano) {
        Routine[] rivals = vector.apply(scalar);
        List<Race> races = new ArrayList<>();
        for (int i = 0; i < rivals.length; i++) {
            int position = i;
            // Routines common to both paths may be users' code, which must not see made-up calls.
            if (rivals[i] != scalar[i]) {
                races.add(new Race(scalar[i], rivals[i], sample, lanes, callsPerNano, () -> install(rivals, position)));
            }
        }
        return races;
    }

    private void install(Routine[] rivals, int position) {
        Routine[] mixed = routines.clone();
        mixed[position] = rivals[position];
        routines = mixed;
        int lead = 0;
        for (int i = 0; i < mixed.length; i++) {
            lead += rivals[i] == scalar[i] ? 0 : mixed[i] == rivals[i] ? 1 : -1;
        }
        isVector = lead >= 0;
    }
}
