package dev.costate.ode.internal.precise;

import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Rule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The time events of one run in extended precision. Tick n of a clock is computed from n, so nothing drifts. */
final class PreciseClocks {
    /** Times that differ only in this many of their last bits are one instant. */
    private static final int ROUNDING_BITS = 4;

    private final List<Rule> rules;
    private final NumberFactory numbers;
    private final Real start;
    private final int direction;

    /** By rule, how many ticks of its clock have passed. */
    private final int[] ticks;

    PreciseClocks(List<Rule> rules, NumberFactory numbers, Real start, int direction) {
        this.rules = rules;
        this.numbers = numbers;
        this.start = start;
        this.direction = direction;
        ticks = new int[rules.size()];
        for (int rule = 0; rule < ticks.length; rule++) {
            while (ticksBeforeStart(rule)) {
                ticks[rule]++;
            }
        }
    }

    private boolean ticksBeforeStart(int rule) {
        Real due = nextTick(rule);
        return due != null && isBefore(due, start);
    }

    /** The next tick of any clock, or the stop if none comes before it. */
    Real next(Real stop) {
        Real first = stop;
        for (int rule = 0; rule < ticks.length; rule++) {
            Real due = nextTick(rule);
            if (due != null && isBefore(due, first)) {
                first = due;
            }
        }
        return first;
    }

    /** If a rule has a clock that is due at this time, moves it on and says so. */
    boolean takeTick(int rule, Real now) {
        Real due = nextTick(rule);
        if (due == null || isBefore(now, due)) {
            return false;
        }
        ticks[rule]++;
        return true;
    }

    /** The time of a rule's next tick, or null if it has no clock or no tick left. */
    private @Nullable Real nextTick(int rule) {
        Cause cause = rules.get(rule).cause();
        int tick = ticks[rule];
        if (cause instanceof Cause.Periodic clock) {
            Real elapsed = numbers.of(clock.period()).times(numbers.of(tick)).plus(numbers.of(clock.offset()));
            return start.plus(elapsed.times(numbers.of(direction)));
        }
        if (cause instanceof Cause.Listed listed && tick < listed.times().size()) {
            List<Double> times = listed.times();
            return numbers.of(times.get(direction > 0 ? tick : times.size() - 1 - tick));
        }
        return null;
    }

    /** Whether the run reaches one time before another, by more than rounding. */
    private boolean isBefore(Real time, Real other) {
        Real lead = other.minus(time);
        double logRounding = Math.max(time.log2(), start.log2()) + ROUNDING_BITS - numbers.bits();
        return lead.signum() * direction > 0 && lead.log2() > logRounding;
    }
}
