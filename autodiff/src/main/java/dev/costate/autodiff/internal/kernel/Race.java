package dev.costate.autodiff.internal.kernel;

/** Exercises one SIMD routine on a private sample until it is measured faster than its scalar twin. */
final class Race {
    /** Enough calls for HotSpot to queue a method for its optimising compiler. */
    private static final int CALLS_TO_TRIGGER_COMPILER = 5200;

    /** A busy HotSpot starts to profile a method late, and counts its calls from then. */
    private static final long NANOS_BEFORE_SECOND_ROUND = 700_000_000;

    private static final long NANOS_PER_TURN = 2_000_000;
    private static final int CALLS_PER_TIMING = 4;

    private final Routine scalar;
    private final Routine vector;
    private final double[][] sample;
    private final int allLanes;
    private final Runnable install;
    private final double prize;
    private long fastestScalar;
    private int calls;
    private long started;

    Race(Routine scalar, Routine vector, double[][] sample, Lanes lanes, double callsPerNano, Runnable install) {
        this.scalar = scalar;
        this.vector = vector;
        this.sample = sample;
        this.install = install;
        allLanes = Lanes.first(lanes.count());
        fastestScalar = Math.min(time(scalar, allLanes), time(scalar, allLanes));
        prize = callsPerNano * fastestScalar;
    }

    /** In proportion to the time that the job spends in the scalar routine. */
    double prize() {
        return prize;
    }

    boolean hasStarted() {
        return calls > 0;
    }

    long nanosRunning() {
        return hasStarted() ? System.nanoTime() - started : 0;
    }

    /** Whether more calls would hasten compilation, as opposed to only waiting for it. */
    boolean needsCalls() {
        return calls < (nanosRunning() < NANOS_BEFORE_SECOND_ROUND ? 1 : 2) * CALLS_TO_TRIGGER_COMPILER;
    }

    /**
     * Runs for a moment, and installs the SIMD routine if it has won. It races the scalar routine's fastest time, so that a
     * busy machine cannot hand it the win.
     */
    boolean takeTurn() {
        long now = System.nanoTime();
        started = hasStarted() ? started : now;
        fastestScalar = Math.min(fastestScalar, time(scalar, allLanes));
        do {
            // One lane takes the same code as all of them, in fewer of the slow calls that come before compilation.
            calls += CALLS_PER_TIMING;
            if (time(vector, 1) < fastestScalar && time(vector, allLanes) < fastestScalar) {
                install.run();
                return true;
            }
        } while (needsCalls() && System.nanoTime() - now < NANOS_PER_TURN);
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
