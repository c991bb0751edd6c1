package dev.costate.training.internal.leastsquares;

import java.util.stream.IntStream;

/** The space that a fit searches: the bounds of the unknowns, and the size against which a change of each is measured. */
public final class FeasibleRegion {
    public final double[] lower;
    public final double[] upper;

    private final double[] guess;

    public FeasibleRegion(double[] lower, double[] upper, double[] guess) {
        this.lower = lower;
        this.upper = upper;
        this.guess = guess;
    }

    /** The guess keeps the size of an unknown from vanishing as it nears zero. */
    public double size(double[] x, int i) {
        double size = Math.max(Math.abs(x[i]), Math.abs(guess[i]));
        return size > 0 ? size : 1;
    }

    /** The largest change that a step makes to an unknown, as a share of its size. */
    double relativeLength(double[] x, double[] step) {
        return IntStream.range(0, x.length)
                .mapToDouble(i -> Math.abs(step[i]) / size(x, i))
                .max()
                .orElse(0);
    }

    /** The end of a step, clipped to the bounds. A bound that the step just reaches is met exactly. */
    double[] move(double[] x, double[] step) {
        return IntStream.range(0, x.length)
                .mapToDouble(i -> move(x, i, step[i]))
                .toArray();
    }

    double move(double[] x, int i, double step) {
        if (step <= lower[i] - x[i]) {
            return lower[i];
        }
        return step >= upper[i] - x[i] ? upper[i] : x[i] + step;
    }

    /** Whether the way downhill leads an unknown straight out of a bound, which is then in the active set. */
    boolean isActive(double[] x, int i, double gradient) {
        return (x[i] <= lower[i] && gradient >= 0) || (x[i] >= upper[i] && gradient <= 0);
    }
}
