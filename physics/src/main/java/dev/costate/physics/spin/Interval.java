package dev.costate.physics.spin;

import dev.costate.ode.ModelException;
import java.util.function.DoublePredicate;

/** The values from one limit to another, both included. */
public record Interval(double lower, double upper) {
    /** Whether a value lies between the limits, or within rounding of either. */
    public boolean contains(double value) {
        double slack = 1e-12 * (1 + Math.abs(value));
        return value >= lower - slack && value <= upper + slack;
    }

    Interval within(Interval other) {
        return new Interval(Math.max(lower, other.lower), Math.min(upper, other.upper));
    }

    /**
     * Finds by bisection where a test that holds toward the lower limit stops holding. Hipparchus's solvers would
     * refuse a test that never changes, for which this gives a limit.
     */
    double boundary(DoublePredicate holds) {
        double low = lower;
        double high = upper;
        for (int halving = 0; halving < 64; halving++) {
            double middle = (low + high) / 2;
            if (holds.test(middle)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return (low + high) / 2;
    }

    /** The value, moved onto a limit if rounding put it beyond. One that is further out is an error. */
    double require(String name, double value) {
        if (!contains(value)) {
            throw new ModelException(name + " must lie from " + lower + " to " + upper + " here, not at " + value);
        }
        return Math.max(lower, Math.min(upper, value));
    }
}
