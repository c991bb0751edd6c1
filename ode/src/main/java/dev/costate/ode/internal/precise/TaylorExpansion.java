package dev.costate.ode.internal.precise;

import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * A system's Taylor series about one time. Their variable is the time since then in units of a power of two, which
 * keeps the coefficients in range. The constant coefficients of the time and the rows are the present state of the run.
 */
final class TaylorExpansion {
    /** A step is this many binary orders below the series' radius: the logarithm of e squared, with a margin. */
    private static final double STEP_BELOW_RADIUS = 2.95;

    /** The unit is kept if the step lies within this many binary orders of it. */
    private static final double ORDERS_TOLERATED = 4;

    /** The most binary orders by which one rescaling lengthens the unit, and by which a step may exceed it. */
    private static final double MOST_GROWTH = 8;

    /** The most binary orders by which one rescaling shortens the unit. */
    private static final double MOST_SHRINKAGE = 64;

    /** The binary orders by which the unit is shortened when the coefficients have overflowed. */
    private static final double SHRINKAGE_ON_OVERFLOW = 8;

    private static final int MOST_RESCALINGS = 200;

    final TaylorTape tape;
    final TaylorTape.Series time;
    final List<TaylorTape.Series> rows = new ArrayList<>();
    final List<TaylorTape.Series> rootFunctions;

    /** The signed time that 1 of the series' variable stands for. */
    Real unit;

    private final List<TaylorTape.Series> rates;
    private final int order;

    TaylorExpansion(
            SmoothSystem system, NumberFactory numbers, double[] parameters, ToDoubleFunction<String> scenario) {
        Definition model = system.model;
        // At a step of the radius over e squared, each order gains a factor of e squared in accuracy.
        order = (int) Math.ceil(numbers.bits() * Math.log(2) / 2) + 3;
        tape = new TaylorTape(numbers, order);
        for (ParameterLayout.Slot slot : model.layout().slots()) {
            int end = slot.offset() + slot.variable().width();
            tape.fix(slot.variable(), Arrays.copyOfRange(parameters, slot.offset(), end));
        }
        for (int i = 0; i < model.scenarioNames().size(); i++) {
            tape.fix(
                    model.scenarioValues().get(i),
                    scenario.applyAsDouble(model.scenarioNames().get(i)));
        }
        time = tape.input(model.time(), true);
        for (int row = 0; row < system.states.size(); row++) {
            rows.add(tape.input(system.states.get(row), system.isContinuous(row)));
        }
        rates = tape.record(system.rates);
        rootFunctions = tape.record(system.rootExpressions());
        unit = tape.integers[1];
    }

    /**
     * Expands about the present time and rows. It returns the longest accurate step in units, or NaN if the rates have
     * no series there.
     *
     * @param remaining the signed time to the next tick or the stop, which gives the unit its sign and limits its size
     */
    double expand(Real remaining) {
        Real direction = remaining.signum() < 0 ? tape.integers[1].negate() : tape.integers[1];
        double logLimit = Math.ceil(remaining.log2());
        double logUnit = Math.min(logLimit, Math.rint(unit.log2()));
        for (int rescalings = 0; rescalings < MOST_RESCALINGS; rescalings++) {
            unit = direction.scalb((int) logUnit);
            computeCoefficients();
            if (rows.stream().anyMatch(row -> row.coefficients[1].isNaN())) {
                return Double.NaN;
            }
            // Far from the unit, the last coefficients may have overflowed or vanished, so the step is not trusted
            // there.
            double logStep = Math.min(leastLogRadius(rows), leastLogRadius(rootFunctions)) - STEP_BELOW_RADIUS;
            double change = changeOfUnit(logStep, logLimit - logUnit);
            if (Math.abs(change) <= ORDERS_TOLERATED) {
                return Math.pow(2, Math.min(logStep, MOST_GROWTH));
            }
            logUnit += change;
        }
        return Double.NaN;
    }

    /** Each coefficient of a row follows from the one before it in the row's rate. */
    private void computeCoefficients() {
        time.coefficients[1] = unit;
        tape.sweep(0);
        for (int k = 1; k <= order; k++) {
            for (int row = 0; row < rows.size(); row++) {
                rows.get(row).coefficients[k] =
                        rates.get(row).coefficients[k - 1].times(unit).over(tape.integers[k]);
            }
            tape.sweep(k);
        }
    }

    private static double leastLogRadius(List<TaylorTape.Series> all) {
        double least = Double.POSITIVE_INFINITY;
        for (TaylorTape.Series series : all) {
            least = Math.min(least, new TaylorPolynomial(series.coefficients).logRadius());
        }
        return least;
    }

    /** The binary orders by which to change the unit towards the step, if it has room to grow by so many. */
    private static double changeOfUnit(double logStep, double room) {
        if (Double.isNaN(logStep)) {
            return -SHRINKAGE_ON_OVERFLOW;
        }
        double limited = Math.max(-MOST_SHRINKAGE, Math.min(MOST_GROWTH, Math.rint(logStep)));
        return Math.min(room, limited);
    }
}
