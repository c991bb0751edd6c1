package dev.costate.ode.internal.hybrid.time;

import dev.costate.ode.ModelException;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.step.Snapshot;
import java.math.BigDecimal;
import java.util.List;

/**
 * One lane's place in a clock's ticks. Tick n is computed from n, so nothing drifts. Where the start, offset and period
 * are short decimals it is the double nearest to the decimal sum, so that 3 times 0.1 is 0.3.
 */
final class TickCounter {
    private static final double EXACT_INTEGERS = 0x1p53;
    private static final int MOST_DECIMAL_PLACES = 15;

    /** The shortest period that is accepted, in units of the rounding of a tick's time. */
    private static final int SHORTEST_PERIOD = 16;

    private final Cause cause;
    private double direction;
    private double start = Double.NaN;

    /** A periodic tick is (first + n stride) / scale. */
    private double first;

    private double stride;
    private double scale;
    private long count;
    private double due;

    TickCounter(Cause cause) {
        this.cause = cause;
    }

    /** Goes to the first tick that is not before the start of a run. */
    void reset(double newStart, double stop) {
        double newDirection = stop < newStart ? -1 : 1;
        if (cause instanceof Cause.Periodic clock) {
            if (clock.period() < SHORTEST_PERIOD * Simultaneity.ofTicks(stop, newStart)) {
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

    /**
     * Scales the first tick and the period to whole numbers if they are short decimals, which makes their sums exact.
     */
    private void layOut(Cause.Periodic clock, double from, double sign) {
        BigDecimal origin = BigDecimal.valueOf(from)
                .add(BigDecimal.valueOf(sign * clock.offset()))
                .stripTrailingZeros();
        BigDecimal period = BigDecimal.valueOf(sign * clock.period()).stripTrailingZeros();
        int digits = Math.max(0, Math.max(origin.scale(), period.scale()));
        boolean decimal = digits <= MOST_DECIMAL_PLACES
                && Math.abs(origin.movePointRight(digits).doubleValue()) < EXACT_INTEGERS;
        int shift = decimal ? digits : 0;
        first = origin.movePointRight(shift).doubleValue();
        stride = period.movePointRight(shift).doubleValue();
        scale = Math.pow(10, shift);
    }

    /** The time of the next tick, which is infinitely far if there is none. */
    double due() {
        return due;
    }

    void advance() {
        count++;
        if (cause instanceof Cause.Listed listed) {
            due = listedTick(listed.times());
        } else {
            due = Math.fma((double) count, stride, first) / scale;
        }
    }

    private double listedTick(List<Double> times) {
        if (count >= times.size()) {
            return direction * Double.POSITIVE_INFINITY;
        }
        return times.get((int) (direction > 0 ? count : times.size() - 1 - count));
    }

    void exchange(Snapshot snapshot) {
        count = snapshot.exchange(count);
        due = snapshot.exchange(due);
    }
}
