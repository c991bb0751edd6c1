package dev.costate.ode.internal.precise;

import dev.costate.ode.PreciseRun;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.system.GuardAtStart;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.system.RunWarnings;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Locates and carries out the switches and events of one run in extended precision, and runs its clocks. */
final class PreciseEventHandler {
    /** The run fails after this many crossings in a row with vanishing gaps between them. */
    private static final int MOST_IN_A_ROW = 100;

    /** Crossings whose places in a step differ only in this many of their last bits are one instant. */
    private static final int SIMULTANEITY_BITS = 16;

    final List<PreciseRun.Firing> firings = new ArrayList<>();
    final RunWarnings warnings = new RunWarnings();

    Status status = Status.OK;

    /** Why the run ends early, or null. */
    @Nullable
    String reason;

    private final SmoothSystem system;
    private final List<RootFunction> functions;
    private final NumberFactory numbers;
    private final TaylorExpansion expansion;
    private final PreciseClocks clocks;
    private final Real start;
    private final int direction;

    /** By rule: its stop condition, and then the value for each target. */
    private final List<List<TaylorTape.Series>> results;

    /** By root function, the region that it is in. */
    private final double[] regions;

    /** By root function, the place in the last step at which it leaves its region, or null if it does not. */
    private final @Nullable Real[] exits;

    /** By root function, the region that it enters at its exit. */
    private final double[] entered;

    /** By root function, the side towards which its last crossing fired its event, or 0 if that did not fire. */
    private final double[] firedToward;

    /** How many crossings in a row have come after a vanishing gap. */
    private int inARow;

    private double logLongestGap = Double.NEGATIVE_INFINITY;
    private Real lastCrossing;

    /** The expansion must hold the state at the start. The direction is 1 for a run forwards in time, and else -1. */
    PreciseEventHandler(
            SmoothSystem system, NumberFactory numbers, TaylorExpansion expansion, Real start, int direction) {
        this.system = system;
        this.numbers = numbers;
        this.expansion = expansion;
        this.start = start;
        this.direction = direction;
        functions = system.rootFunctions;
        clocks = new PreciseClocks(system.rules, numbers, start, direction);
        lastCrossing = start;
        results = system.rules.stream()
                .map(rule -> expansion.tape.record(rule.results()))
                .toList();
        regions = new double[functions.size()];
        exits = new Real[regions.length];
        entered = new double[regions.length];
        firedToward = new double[regions.length];

        // Every value counts as having jumped from NaN, which gives each root function its first region.
        placeJumped(Collections.nCopies(regions.length, numbers.of(Double.NaN)));
        for (int function = 0; function < regions.length; function++) {
            if (functions.get(function).isEvent()) {
                startEvent(function);
            }
        }
    }

    /** Makes an event due if the start is its set time, or else notes why its not firing may surprise. */
    private void startEvent(int function) {
        var guard = new GuardAtStart(system, function);
        List<TaylorTape.Series> slope = expansion.tape.record(guard.slopeOfSetTime());
        expansion.tape.sweep(0);
        double heading = slope.isEmpty() ? 0 : slope.get(0).value().signum() * direction;
        if (regions[function] == 0 && guard.firesFromZero(heading)) {
            regions[function] = -heading;
            entered[function] = heading;
            exits[function] = numbers.of(0);
        } else {
            warnings.noteStart(system.eventRule(function).name(), guard, regions[function], heading);
        }
    }

    /** The next tick of any clock, or the stop if none comes before it. */
    Real nextTimeEvent(Real stop) {
        return clocks.next(stop);
    }

    /** How much of a step of the present series comes before its first crossing. The crossings there become due. */
    Real truncate(Real step) {
        Real first = step;
        for (int function = 0; function < regions.length; function++) {
            exits[function] = null;
            findExit(function, -1, step);
            findExit(function, 1, step);
            Real exit = exits[function];
            if (exit != null && exit.isLessThan(first)) {
                first = exit;
            }
        }
        double logTolerance = first.log2() + SIMULTANEITY_BITS - numbers.bits();
        for (int function = 0; function < regions.length; function++) {
            Real exit = exits[function];
            boolean isDue = exit != null && exit.minus(first).log2() <= logTolerance;
            if (!isDue) {
                exits[function] = null;
            }
        }
        return first;
    }

    /**
     * Enters a root function's exit by its lower edge (side -1) or its upper edge (side 1), unless it has an earlier
     * one.
     */
    private void findExit(int function, int side, Real step) {
        double edge = functions.get(function).edge(regions[function] + (side > 0 ? 1 : 0));
        if (!Double.isFinite(edge)) {
            return;
        }
        Real exit = depth(function, edge, side).firstNegative(step, expansion.tape.integers, numbers.bits());
        Real known = exits[function];
        if (exit != null && (known == null || exit.isLessThan(known))) {
            exits[function] = exit;
            entered[function] = functions.get(function).isSigned() ? side : regions[function] + side;
        }
    }

    /** The series of how far inside an edge a root function lies. */
    private TaylorPolynomial depth(int function, double edge, int side) {
        Real[] depth = expansion.rootFunctions.get(function).coefficients.clone();
        depth[0] = depth[0].minus(numbers.of(edge));
        if (side > 0) {
            Arrays.setAll(depth, k -> depth[k].negate());
        }
        // Rounding may have left it just outside, and a guard that has fired is exactly on the edge.
        boolean isOnEdge = regions[function] == 0 && functions.get(function).isSigned();
        if (depth[0].signum() < 0 || isOnEdge) {
            depth[0] = numbers.of(0);
        }
        return new TaylorPolynomial(depth);
    }

    /** Carries out all that is due at the time that the rows have been moved to: crossings first, and then clocks. */
    void handleInstant() {
        Real now = expansion.time.value();
        for (int function = 0; function < regions.length; function++) {
            if (exits[function] != null) {
                cross(function, now);
                exits[function] = null;
            }
        }
        for (int rule = 0; rule < system.rules.size(); rule++) {
            if (clocks.takeTick(rule, now)) {
                apply(rule);
            }
        }
    }

    private void cross(int function, Real now) {
        boolean isEvent = functions.get(function).isEvent();
        if (countCrossing(function, now)) {
            end(
                    Status.FAILED,
                    (isEvent ? "Zeno behaviour of " : "chattering of ") + system.describeRootFunction(function));
        } else if (isEvent) {
            crossGuard(function, now);
        } else {
            List<Real> before = evaluateRootFunctions();
            assign(function, entered[function]);
            placeJumped(before);
        }
    }

    /** Counts a crossing, and says whether it shows that time cannot advance. */
    private boolean countCrossing(int function, Real now) {
        double logGap = now.minus(lastCrossing).log2();
        logLongestGap = Math.max(logLongestGap, logGap);
        inARow = logGap > logLongestGap - numbers.bits() / 2.0 ? 0 : inARow + 1;
        lastCrossing = now;

        // A guard that its event left at rest goes on through zero at once, as a ball would through the floor.
        boolean sinks = regions[function] == 0
                && firedToward[function] == entered[function]
                && inARow > 0
                && expansion.rootFunctions.get(function).coefficients[1].isZero();
        return inARow > MOST_IN_A_ROW || sinks;
    }

    private void crossGuard(int function, Real now) {
        String name = system.eventRule(function).name();
        double side = entered[function];
        boolean fires =
                regions[function] * side < 0 && system.eventCause(function).firesToward(side);
        if (regions[function] == 0 && now.isEqualTo(start) && firedToward[function] == 0) {
            warnings.noteStart(name, new GuardAtStart(system, function), 0, side);
        }
        firedToward[function] = fires ? side : 0;
        // A guard that has fired rests on its edge, and the next series shows which side it goes on to.
        assign(function, fires ? 0 : side);
        if (fires) {
            warnings.noteFiring(name);
            firings.add(new PreciseRun.Firing(name, now.toBig().toDecimal(numbers.bits())));
            apply(functions.get(function).rule());
        }
    }

    private void apply(int index) {
        Rule rule = system.rules.get(index);
        List<Real> before = evaluateRootFunctions();
        List<Real> values =
                results.get(index).stream().map(TaylorTape.Series::value).toList();
        for (int i = 0; i < rule.targets().size(); i++) {
            int row = system.states.indexOf(rule.targets().get(i));
            expansion.rows.get(row).coefficients[0] = values.get(1 + i);
        }
        boolean stops = !values.get(0).isZero();
        if (stops) {
            end(Status.STOPPED, "stopped by " + rule.description());
        }
        placeJumped(before);
    }

    /** Brings the values on the whole tape up to date with the rows, and returns those of the root functions. */
    private List<Real> evaluateRootFunctions() {
        expansion.tape.sweep(0);
        return expansion.rootFunctions.stream().map(TaylorTape.Series::value).toList();
    }

    /**
     * Puts each root function whose value has jumped into its new region. One pass is enough, since a switch comes
     * after those that it depends on.
     */
    private void placeJumped(List<Real> before) {
        for (int function = 0; function < regions.length; function++) {
            expansion.tape.sweep(0);
            Real value = expansion.rootFunctions.get(function).value();
            if (!value.isEqualTo(before.get(function))) {
                exits[function] = null;
                boolean isSigned = functions.get(function).isSigned();
                assign(
                        function,
                        isSigned ? value.signum() : value.toBig().floor().doubleValue());
            }
        }
    }

    private void assign(int function, double region) {
        regions[function] = region;
        if (!functions.get(function).isEvent()) {
            expansion.rows.get(functions.get(function).modeRow()).coefficients[0] = numbers.of(region);
        }
    }

    /** Ends the run at the present time, unless it has ended already. */
    void end(Status how, String why) {
        if (reason == null) {
            status = how;
            reason = why + " at t = " + expansion.time.value().toBig().doubleValue();
        }
    }
}
