package dev.costate.autodiff.internal.kernel;

import java.util.Arrays;
import java.util.function.Consumer;

/** Exercises a kernel's SIMD routines on a private sample until they are measured faster than the scalar ones. */
final class Race {
    /** Enough calls for HotSpot to queue a method for its optimising compiler. */
    private static final int CALLS_TO_TRIGGER_COMPILER = 6000;

    private static final long NANOS_PER_TURN = 2_000_000;
    private static final int CALLS_PER_TIMING = 4;

    private final Routine[] scalar;
    private final Routine[] vector;
    private final double[][] sample;
    private final int allLanes;
    private final Consumer<Routine[]> install;
    private final long[] fastestScalar;
    private final long[] fastestVector;
    private final int[] calls;
    private final long started = System.nanoTime();

    Race(Routine[] scalar, Routine[] vector, double[][] sample, Lanes lanes, Consumer<Routine[]> install) {
        allLanes = Lanes.first(lanes.count());
        this.scalar = scalar;
        this.vector = vector;
        this.sample = sample;
        this.install = install;
        fastestScalar = new long[scalar.length];
        fastestVector = new long[scalar.length];
        calls = new int[scalar.length];
        Arrays.fill(fastestScalar, Integer.MAX_VALUE);
        Arrays.fill(fastestVector, Integer.MAX_VALUE);
    }

    long nanosRunning() {
        return System.nanoTime() - started;
    }

    /** Whether more calls would hasten compilation, as opposed to only waiting for it. */
    boolean needsCalls() {
        for (int i = 0; i < calls.length; i++) {
            if (lags(i) && calls[i] < CALLS_TO_TRIGGER_COMPILER) {
                return true;
            }
        }
        return false;
    }

    /**
     * Runs for a moment, and installs the SIMD routines if they have won. Only the fastest timing of each routine counts,
     * so that a busy machine cannot mislead.
     */
    boolean takeTurn() {
        long scalarTotal = 0;
        long vectorTotal = 0;
        for (int i = 0; i < scalar.length; i++) {
            // Routines common to both paths may be users' code, which must not see made-up calls.
            if (scalar[i] == vector[i]) {
                continue;
            }
            fastestScalar[i] = Math.min(fastestScalar[i], time(scalar[i]));
            long end = System.nanoTime() + NANOS_PER_TURN;
            do {
                fastestVector[i] = Math.min(fastestVector[i], time(vector[i]));
                calls[i] += CALLS_PER_TIMING;
            } while (lags(i) && calls[i] < CALLS_TO_TRIGGER_COMPILER && System.nanoTime() < end);
            scalarTotal += fastestScalar[i];
            vectorTotal += fastestVector[i];
        }
        boolean won = vectorTotal <= scalarTotal;
        if (won) {
            install.accept(vector);
        }
        return won;
    }

    private boolean lags(int routine) {
        return scalar[routine] != vector[routine] && fastestVector[routine] >= fastestScalar[routine];
    }

    private long time(Routine routine) {
        long start = System.nanoTime();
        for (int i = 0; i < CALLS_PER_TIMING; i++) {
            routine.run(sample, allLanes);
        }
        return System.nanoTime() - start;
    }
}
