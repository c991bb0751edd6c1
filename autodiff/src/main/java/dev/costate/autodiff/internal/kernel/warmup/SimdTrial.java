package dev.costate.autodiff.internal.kernel.warmup;

import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.Lanes;

/** Exercises one SIMD routine on a private sample of its ports, until it is measured faster than the scalar routine. */
public final class SimdTrial {
    /** Enough calls for HotSpot to queue a method for its optimising compiler. */
    private static final int CALLS_TO_TRIGGER_COMPILER = 5200;

    /** A busy HotSpot starts to profile a method late, and counts its calls from then. */
    private static final long NANOS_BEFORE_SECOND_ROUND = 700_000_000;

    private static final long NANOS_PER_TURN = 2_000_000;
    private static final int CALLS_PER_TIMING = 4;
    private static final int ONE_LANE = Lanes.first(1);

    private final Routine scalar;
    private final Routine vector;
    private final double[][] sample;
    private final int allLanes;
    private final Runnable install;
    private final double priority;
    private long fastestScalar;
    private int calls;
    private long started;

    /**
     * Times the scalar routine, but does not yet run the SIMD one.
     *
     * @param callsPerNano how often the job calls the routine
     * @param install puts the SIMD routine in the scalar one's place
     */
    public SimdTrial(
            Routine scalar, Routine vector, double[][] sample, Lanes lanes, double callsPerNano, Runnable install) {
        this.scalar = scalar;
        this.vector = vector;
        this.sample = sample;
        this.install = install;
        allLanes = lanes.all();
        fastestScalar = Math.min(time(scalar, allLanes), time(scalar, allLanes));
        priority = callsPerNano * fastestScalar;
    }

    /** A number in proportion to the time that the job spends in the scalar routine. */
    double priority() {
        return priority;
    }

    boolean hasStarted() {
        return calls > 0;
    }

    long nanosRunning() {
        return hasStarted() ? System.nanoTime() - started : 0;
    }

    /** Whether more calls would hasten compilation, as opposed to only waiting for it. */
    boolean needsCalls() {
        int rounds = nanosRunning() < NANOS_BEFORE_SECOND_ROUND ? 1 : 2;
        return calls < rounds * CALLS_TO_TRIGGER_COMPILER;
    }

    /**
     * Runs for a moment, and installs the SIMD routine if it is faster. It has to beat the scalar routine's fastest time, so
     * that a busy machine cannot make it seem faster.
     *
     * @return whether the SIMD routine was installed
     */
    boolean takeTurn() {
        long turnStart = System.nanoTime();
        if (!hasStarted()) {
            started = turnStart;
        }
        fastestScalar = Math.min(fastestScalar, time(scalar, allLanes));
        do {
            calls += CALLS_PER_TIMING;
            // One lane takes the same code as all of them, in fewer of the slow calls that come before compilation.
            if (time(vector, ONE_LANE) < fastestScalar && time(vector, allLanes) < fastestScalar) {
                install.run();
                return true;
            }
        } while (needsCalls() && System.nanoTime() - turnStart < NANOS_PER_TURN);
        return false;
    }

    private long time(Routine routine, int active) {
        long start = System.nanoTime();
        for (int i = 0; i < CALLS_PER_TIMING; i++) {
            routine.run(sample, active);
        }
        return System.nanoTime() - start;
    }
}
