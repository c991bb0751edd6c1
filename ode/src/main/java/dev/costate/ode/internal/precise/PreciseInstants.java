package dev.costate.ode.internal.precise;

import dev.costate.ode.Direction;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.hybrid.Watch;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The switches, events and clocks of one run in extended precision. */
final class PreciseInstants {
    private static final int MOST_STANDSTILLS = 100;

    final List<PreciseRun.Firing> firings = new ArrayList<>();
    /** Why the run ends early, or null. */
    @Nullable
    String reason;

    Status status = Status.OK;

    private final SmoothSystem system;
    private final Numbers numbers;
    private final Expansion series;
    private final List<List<Tape.Term>> results;
    private final Real start;
    private final int direction;
    /** By watch: its cell, where in the present step it leaves that and for which, and the way in which it last fired. */
    private final double[] cells;

    private final @Nullable Real[] exits;
    private final double[] entered;
    private final double[] fired;
    /** By rule, how often its clock has ticked. */
    private final int[] ticks;

    private int standstills;
    private double longestGap = Double.NEGATIVE_INFINITY;
    private Real lastCrossing;

    PreciseInstants(SmoothSystem system, Numbers numbers, Expansion series, Real start, int direction) {
        this.system = system;
        this.numbers = numbers;
        this.series = series;
        this.start = start;
        this.direction = direction;
        lastCrossing = start;
        results = system.rules.stream()
                .map(rule -> series.tape.terms(rule.results()))
                .toList();
        cells = new double[system.watches.size()];
        exits = new Real[cells.length];
        entered = new double[cells.length];
        fired = new double[cells.length];
        ticks = new int[system.rules.size()];
        followUp(Collections.nCopies(cells.length, numbers.of(Double.NaN)));
        for (int rule = 0; rule < ticks.length; rule++) {
            while (due(rule) != null && isBefore(Objects.requireNonNull(due(rule)), start)) {
                ticks[rule]++;
            }
        }
    }

    private boolean isBefore(Real time, Real other) {
        Real lead = other.minus(time);
        return lead.signum() * direction > 0 && lead.log2() > Math.max(time.log2(), start.log2()) + 4 - numbers.bits();
    }

    private @Nullable Real due(int rule) {
        Cause cause = system.rules.get(rule).cause();
        if (cause instanceof Cause.Periodic clock) {
            return start.plus(numbers.of(clock.period())
                    .times(numbers.of(ticks[rule]))
                    .plus(numbers.of(clock.offset()))
                    .times(numbers.of(direction)));
        }
        return cause instanceof Cause.Listed listed
                        && ticks[rule] < listed.times().size()
                ? numbers.of(listed.times()
                        .get(direction > 0 ? ticks[rule] : listed.times().size() - 1 - ticks[rule]))
                : null;
    }

    /** The next tick, or else the stop. */
    Real next(Real stop) {
        return IntStream.range(0, ticks.length)
                .mapToObj(this::due)
                .filter(Objects::nonNull)
                .reduce(stop, (first, time) -> isBefore(time, first) ? time : first);
    }

    /** How much of a step of the present series comes before its first crossing. */
    Real cut(Real step) {
        Real first = step;
        for (int w = 0; w < cells.length; w++) {
            exits[w] = null;
            for (int side = -1; side <= 1; side += 2) {
                double edge = system.watches.get(w).edge(cells[w] + (side > 0 ? 1 : 0));
                Real exit = Double.isFinite(edge)
                        ? depth(w, edge, side).firstNegative(step, series.tape.integers, numbers.bits())
                        : null;
                Real known = exits[w];
                if (exit != null && (known == null || exit.minus(known).signum() < 0)) {
                    exits[w] = exit;
                    entered[w] = system.watches.get(w).isSigned() ? side : cells[w] + side;
                    first = exit.minus(first).signum() < 0 ? exit : first;
                }
            }
        }
        for (int w = 0; w < cells.length; w++) {
            Real exit = exits[w];
            exits[w] = exit != null && exit.minus(first).log2() <= first.log2() + 16 - numbers.bits() ? exit : null;
        }
        return first;
    }

    /** How far inside an edge a watch lies. Rounding may have left it just outside, and a guard that has fired is on it. */
    private Polynomial depth(int w, double edge, int side) {
        Real[] depth = series.arguments.get(w).coefficients.clone();
        depth[0] = depth[0].minus(numbers.of(edge));
        Arrays.setAll(depth, k -> side > 0 ? depth[k].negate() : depth[k]);
        depth[0] =
                depth[0].signum() < 0 || (cells[w] == 0 && system.watches.get(w).isSigned()) ? numbers.of(0) : depth[0];
        return new Polynomial(depth);
    }

    /** Carries out all that is due at the time that the rows have been moved to. */
    void happen() {
        Real now = series.time.value();
        for (int w = 0; w < cells.length; w++) {
            if (exits[w] != null) {
                cross(w, now);
            }
        }
        for (int rule = 0; rule < ticks.length; rule++) {
            Real due = due(rule);
            if (due != null && !isBefore(now, due)) {
                ticks[rule]++;
                apply(rule);
            }
        }
    }

    private void cross(int w, Real now) {
        Watch watch = system.watches.get(w);
        double gap = now.minus(lastCrossing).log2();
        longestGap = Math.max(longestGap, gap);
        standstills = gap > longestGap - numbers.bits() / 2.0 ? 0 : standstills + 1;
        lastCrossing = now;
        boolean sinks = cells[w] == 0
                && fired[w] == entered[w]
                && standstills > 0
                && series.arguments.get(w).coefficients[1].isZero();
        if (standstills > MOST_STANDSTILLS || sinks) {
            end(Status.FAILED, (watch.isEvent() ? "Zeno behaviour of " : "chattering of ") + system.describeWatch(w));
            return;
        }
        boolean fires = watch.isEvent()
                && cells[w] * entered[w] < 0
                && ((Cause.Crossing) system.rules.get(watch.rule()).cause()).direction()
                        != (entered[w] > 0 ? Direction.DOWN : Direction.UP);
        fired[w] = fires ? entered[w] : 0;
        series.tape.sweep(0);
        List<Real> before = values();
        // A guard that has fired rests on its edge, and the next series shows which side it goes on to.
        assign(w, fires ? 0 : entered[w]);
        if (!watch.isEvent()) {
            followUp(before);
        } else if (fires) {
            firings.add(new PreciseRun.Firing(
                    system.rules.get(watch.rule()).name(), now.toBig().toDecimal(numbers.bits())));
            apply(watch.rule());
        }
    }

    private void apply(int index) {
        Rule rule = system.rules.get(index);
        series.tape.sweep(0);
        List<Real> before = values();
        List<Real> values = results.get(index).stream().map(Tape.Term::value).toList();
        for (int i = 0; i < rule.targets().size(); i++) {
            series.rows.get(system.states.indexOf(rule.targets().get(i))).coefficients[0] = values.get(1 + i);
        }
        if (!values.get(0).isZero()) {
            end(Status.STOPPED, "stopped by " + rule.description());
        }
        followUp(before);
    }

    private List<Real> values() {
        return series.arguments.stream().map(Tape.Term::value).toList();
    }

    /** Puts each watch whose argument has jumped into its new cell. A switch comes after those that it depends on. */
    private void followUp(List<Real> before) {
        for (int w = 0; w < cells.length; w++) {
            series.tape.sweep(0);
            Real value = series.arguments.get(w).value();
            if (!value.minus(before.get(w)).isZero()) {
                exits[w] = null;
                assign(
                        w,
                        system.watches.get(w).isSigned()
                                ? value.signum()
                                : value.toBig().floor().doubleValue());
            }
        }
    }

    private void assign(int w, double cell) {
        cells[w] = cell;
        if (!system.watches.get(w).isEvent()) {
            series.rows.get(system.watches.get(w).modeRow()).coefficients[0] = numbers.of(cell);
        }
    }

    void end(Status how, String why) {
        if (reason == null) {
            status = how;
            reason = why + " at t = " + series.time.value().toBig().doubleValue();
        }
    }
}
