package dev.costate.ode.internal.precise;

import dev.costate.autodiff.Expr;
import dev.costate.common.Suggestions;
import dev.costate.ode.ModelException;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.system.LocationPolicy;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * One scenario, solved by Taylor series whose order suits the precision. Each step keeps its error below the rounding.
 */
public final class TaylorRun implements PreciseRun {
    private static final long DEFAULT_BUDGET = 1_000_000;

    /** A step that changes no more than this many of the time's last bits counts as no progress. */
    private static final int BITS_OF_LEAST_STEP = 8;

    /** The length that the series allow for a step is only an estimate, and is rounded to this many bits. */
    private static final int BITS_OF_STEP_ESTIMATE = 16;

    private final NumberFactory numbers;
    private final TaylorExpansion expansion;
    private final PreciseEventHandler handler;

    /** The names of the outputs: the time, the states and the signals. */
    private final List<String> names = new ArrayList<>(List.of("t"));

    private final List<TaylorTape.Series> outputs;

    /** The save times that the run has yet to reach. */
    private final Deque<Real> saveTimes = new ArrayDeque<>();

    /** For each saved time, the value of each output. */
    private final List<List<Real>> saved = new ArrayList<>();

    private final List<Real> finalValues;
    private long steps;

    /** Solves one scenario. The span is two constant expressions, or empty for the simulation's own. */
    public TaylorRun(
            Simulation simulation, int run, double[] parameters, int bits, boolean isDoubleDouble, List<Expr> span) {
        Definition model = Definition.of(simulation.model());
        SmoothSystem system = SmoothSystem.of(model, List.of(), model.rules(), LocationPolicy.SERIES);
        numbers = new NumberFactory(bits, isDoubleDouble);
        expansion = new TaylorExpansion(
                system, numbers, parameters, name -> simulation.scenarios().value(run, name));
        List<Real> ends = endsOfSpan(simulation, run, span);
        Real start = ends.get(0);
        Real stop = ends.get(1);

        names.addAll(model.stateNames());
        names.addAll(model.signalNames());
        List<Expr> expressions = new ArrayList<>(List.of(model.time()));
        expressions.addAll(model.states());
        expressions.addAll(model.signals());
        outputs = expansion.tape.record(expressions);

        setInitialState(model, start);
        listSaveTimes(simulation, start, stop);
        int direction = stop.toBig().doubleValue() < start.toBig().doubleValue() ? -1 : 1;
        handler = new PreciseEventHandler(system, numbers, expansion, start, direction);
        solve(stop, simulation);

        finalValues = evaluateOutputs();
        if (handler.status == Status.STOPPED
                && simulation.saving().savesStop()
                && !simulation.saving().savesEachStep()) {
            saved.add(finalValues);
        }
    }

    private List<Real> endsOfSpan(Simulation simulation, int run, List<Expr> span) {
        if (span.isEmpty()) {
            return List.of(
                    numbers.of(simulation.span().start(simulation.scenarios(), run)),
                    numbers.of(simulation.span().stop(simulation.scenarios(), run)));
        }
        return expansion.tape.record(span).stream()
                .map(TaylorTape.Series::value)
                .toList();
    }

    private void setInitialState(Definition model, Real start) {
        List<TaylorTape.Series> initials = expansion.tape.record(model.initialValues());
        expansion.time.coefficients[0] = start;
        expansion.tape.sweep(0);
        for (int row = 0; row < initials.size(); row++) {
            expansion.rows.get(row).coefficients[0] = initials.get(row).value();
        }
    }

    /** Save times are doubles. One that is the double nearest to an end of the span stands for that end exactly. */
    private void listSaveTimes(Simulation simulation, Real start, Real stop) {
        double from = start.toBig().doubleValue();
        double to = stop.toBig().doubleValue();
        for (double time : simulation.saving().times(from, to)) {
            if (time == to) {
                saveTimes.add(stop);
            } else if (time == from) {
                saveTimes.add(start);
            } else {
                saveTimes.add(numbers.of(time));
            }
        }
    }

    private void solve(Real stop, Simulation simulation) {
        long budget = simulation.solver().maxSteps() > 0 ? simulation.solver().maxSteps() : DEFAULT_BUDGET;
        while (true) {
            handler.handleInstant();
            Real now = expansion.time.value();
            saveAtEndOfStep(now, simulation.saving().savesEachStep());
            if (handler.reason != null || stop.isEqualTo(now)) {
                return;
            }

            Real target = handler.nextTimeEvent(stop);
            double longest = expansion.expand(target.minus(now));
            if (!makesProgress(longest, now)) {
                handler.end(Status.FAILED, "blow-up, or rates that have no Taylor series,");
                return;
            }
            steps++;
            if (steps > budget) {
                handler.end(Status.FAILED, "the budget of " + budget + " steps ran out");
                return;
            }
            step(now, target, longest);
        }
    }

    private void saveAtEndOfStep(Real now, boolean savesEachStep) {
        while (!saveTimes.isEmpty() && saveTimes.element().isEqualTo(now)) {
            saved.add(evaluateOutputs());
            saveTimes.remove();
        }
        if (savesEachStep) {
            Real lastSavedTime = saved.get(saved.size() - 1).get(0);
            if (!lastSavedTime.isEqualTo(now)) {
                saved.add(evaluateOutputs());
            }
        }
    }

    /** Whether a step of so many units moves the time by more than its rounding. One that is NaN does not. */
    private boolean makesProgress(double units, Real now) {
        double logStep = Math.log(units) / Math.log(2) + expansion.unit.log2();
        return logStep > now.log2() + BITS_OF_LEAST_STEP - numbers.bits();
    }

    /**
     * Goes to the first of the target, a crossing and the end of the longest step, and saves the outputs on the way.
     */
    private void step(Real now, Real target, double longest) {
        Real unit = expansion.unit;
        Real toTarget = target.minus(now).over(unit);
        // The step is what the sum really adds to the time, so that the time's rounding does not build up.
        Real estimate = numbers.of(BigFloat.of(longest, BITS_OF_STEP_ESTIMATE));
        Real allowed = now.plus(estimate.times(unit)).minus(now).over(unit);
        Real taken = handler.truncate(allowed.isLessThan(toTarget) ? allowed : toTarget);
        Real end = taken.isEqualTo(toTarget) ? target : now.plus(taken.times(unit));

        // Moving the rows overwrites their constant coefficients, so the polynomials are copies.
        List<TaylorPolynomial> rows = expansion.rows.stream()
                .map(row -> new TaylorPolynomial(row.coefficients.clone()))
                .toList();
        while (hasSaveTimeBefore(end)) {
            Real time = saveTimes.remove();
            moveTo(time, rows, time.minus(now).over(unit));
            saved.add(evaluateOutputs());
        }
        moveTo(end, rows, taken);
    }

    private boolean hasSaveTimeBefore(Real end) {
        return !saveTimes.isEmpty() && end.minus(saveTimes.element()).signum() * expansion.unit.signum() > 0;
    }

    /** Sets the time, and gives each row the value of its polynomial at the place in the step that the time has. */
    private void moveTo(Real time, List<TaylorPolynomial> rows, Real place) {
        expansion.time.coefficients[0] = time;
        for (int row = 0; row < rows.size(); row++) {
            expansion.rows.get(row).coefficients[0] = rows.get(row).at(place);
        }
    }

    private List<Real> evaluateOutputs() {
        expansion.tape.sweep(0);
        return outputs.stream().map(TaylorTape.Series::value).toList();
    }

    @Override
    public Status status() {
        return handler.status;
    }

    @Override
    public String message() {
        return handler.reason == null ? "" : handler.reason;
    }

    @Override
    public List<String> warnings() {
        return handler.warnings.toList();
    }

    @Override
    public long steps() {
        return steps;
    }

    @Override
    public List<Optional<BigDecimal>> signal(String name) {
        int index = indexOf(name);
        return saved.stream().map(row -> decimal(row.get(index))).toList();
    }

    @Override
    public Optional<BigDecimal> finalValue(String name) {
        return decimal(finalValues.get(indexOf(name)));
    }

    @Override
    public List<Firing> events() {
        return List.copyOf(handler.firings);
    }

    private Optional<BigDecimal> decimal(Real value) {
        return value.isNaN() ? Optional.empty() : Optional.of(value.toBig().toDecimal(numbers.bits()));
    }

    private int indexOf(String name) {
        if (!names.contains(name)) {
            throw new ModelException(Suggestions.unknown("state or signal", name, names));
        }
        return names.indexOf(name);
    }
}
