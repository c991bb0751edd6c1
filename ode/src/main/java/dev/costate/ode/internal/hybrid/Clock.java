package dev.costate.ode.internal.hybrid;

import dev.costate.ode.ModelException;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.step.Snapshot;
import java.math.BigDecimal;

/**
 * One lane's place in a clock's ticks. Tick n is computed from n, so nothing drifts. Where the start, offset and period
 * are short decimals it is the double nearest to the decimal sum, so that 3 times 0.1 is 0.3.
 */
final class Clock {
    private static final double EXACT_INTEGERS = 0x1p53;

    private final Cause cause;
    private double direction;
    private double start = Double.NaN;

    /** A periodic tick is (first + n stride) / scale. */
    private double first;

    private double stride;
    private double scale;
    private long count;
    private double due;

    Clock(Cause cause) {
        this.cause = cause;
    }

    void reset(double newStart, double stop) {
        double newDirection = stop < newStart ? -1 : 1;
        if (cause instanceof Cause.Periodic clock) {
            if (clock.period() < 16 * Simultaneity.ofTicks(stop, newStart)) {
                throw new ModelException("a period of " + clock.period()
                        + " is too short to tell its ticks apart between t = " + newStart + " and " + stop);
            }
            if (newStart != start || newDirection != direction) {
                layOut(clock, newStart, newDirection);
            }
        }
        start = newStart;
        direction = newDirection;
        count = -1;
        do {
            advance();
        } while ((start - due) * direction > Simultaneity.ofTicks(due, start));
    }

    private void layOut(Cause.Periodic clock, double from, double sign) {
        BigDecimal origin = BigDecimal.valueOf(from)
                .add(BigDecimal.valueOf(sign * clock.offset()))
                .stripTrailingZeros();
        BigDecimal period = BigDecimal.valueOf(sign * clock.period()).stripTrailingZeros();
        int digits = Math.max(0, Math.max(origin.scale(), period.scale()));
        boolean decimal = digits <= 15 && Math.abs(origin.movePointRight(digits).doubleValue()) < EXACT_INTEGERS;
        first = origin.movePointRight(decimal ? digits : 0).doubleValue();
        stride = period.movePointRight(decimal ? digits : 0).doubleValue();
        scale = Math.pow(10, decimal ? digits : 0);
    }

    /** The time of the next tick, which is infinitely far if there is none. */
    double due() {
        return due;
    }

    void advance() {
        count++;
        if (cause instanceof Cause.Listed listed) {
            int size = listed.times().size();
            due = count >= size
                    ? direction * Double.POSITIVE_INFINITY
                    : listed.times().get((int) (direction > 0 ? count : size - 1 - count));
        } else {
            due = Math.fma((double) count, stride, first) / scale;
        }
    }

    void exchange(Snapshot snapshot) {
        count = snapshot.exchange(count);
        due = snapshot.exchange(due);
    }
}
