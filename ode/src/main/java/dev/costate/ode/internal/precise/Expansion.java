package dev.costate.ode.internal.precise;

import dev.costate.autodiff.internal.Node;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.hybrid.Watch;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A system's Taylor series about one time. Its variable is the time since then in units of a power of two, which keeps the coefficients in range. */
final class Expansion {
    /** A step is this many binary orders below the series' radius: the logarithm of e squared, with a margin. */
    private static final double STEP_BELOW_RADIUS = 2.95;

    private static final int MOST_RESCALINGS = 200;

    final Tape tape;
    final Tape.Term time;
    final List<Tape.Term> rows = new ArrayList<>();
    final List<Tape.Term> arguments;
    /** The signed time that 1 of the series' variable stands for. */
    Real unit;

    private final List<Tape.Term> rates;
    private final int order;

    Expansion(SmoothSystem system, Numbers numbers, double[] parameters, ToDoubleFunction<String> scenario) {
        Definition model = system.model;
        order = (int) Math.ceil(numbers.bits() * Math.log(2) / 2) + 3;
        tape = new Tape(numbers, order);
        for (ParameterLayout.Slot slot : model.layout().slots()) {
            tape.fix(
                    slot.variable(),
                    Arrays.copyOfRange(
                            parameters,
                            slot.offset(),
                            slot.offset() + slot.variable().width()));
        }
        IntStream.range(0, model.scenarioNames().size())
                .forEach(i -> tape.fix(
                        model.scenarioValues().get(i),
                        scenario.applyAsDouble(model.scenarioNames().get(i))));
        time = tape.input(model.time(), true);
        IntStream.range(0, system.states.size())
                .forEach(row -> rows.add(tape.input(
                        system.states.get(row), !Node.of(system.rates.get(row)).is(0))));
        rates = tape.terms(system.rates);
        arguments = tape.terms(system.watches.stream().map(Watch::argument).toList());
        unit = tape.integers[1];
    }

    /** Expands about the present time and rows, and returns the longest accurate step in units, or NaN if the rates have no series there. */
    double expand(Real remaining) {
        double limit = Math.ceil(remaining.log2());
        double logUnit = Math.min(limit, Math.rint(unit.log2()));
        for (int rescalings = 0; rescalings < MOST_RESCALINGS; rescalings++) {
            unit = (remaining.signum() < 0 ? tape.integers[1].negate() : tape.integers[1]).scalb((int) logUnit);
            time.coefficients[1] = unit;
            for (int k = 0; k <= order; k++) {
                for (int row = 0; k > 0 && row < rows.size(); row++) {
                    rows.get(row).coefficients[k] =
                            rates.get(row).coefficients[k - 1].times(unit).over(tape.integers[k]);
                }
                tape.sweep(k);
            }
            double logStep = Stream.concat(rows.stream(), arguments.stream())
                            .mapToDouble(term -> new Polynomial(term.coefficients).logRadius())
                            .reduce(Double.POSITIVE_INFINITY, Math::min)
                    - STEP_BELOW_RADIUS;
            if (rows.stream().anyMatch(row -> row.coefficients[1].isNaN())) {
                break;
            }
            // Far from the unit, the last coefficients may have overflowed or vanished.
            double change = Double.isNaN(logStep)
                    ? -8
                    : Math.min(limit - logUnit, Math.max(-64, Math.min(8, Math.rint(logStep))));
            if (Math.abs(change) <= 4) {
                return Math.pow(2, Math.min(logStep, 8));
            }
            logUnit += change;
        }
        return Double.NaN;
    }
}
