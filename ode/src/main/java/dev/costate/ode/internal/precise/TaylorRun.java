package dev.costate.ode.internal.precise;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One scenario, solved by Taylor series whose order suits the precision. Their steps keep the error of each below the rounding. */
public final class TaylorRun implements PreciseRun {
    private static final long DEFAULT_BUDGET = 1_000_000;

    private final Numbers numbers;
    private final Expansion series;
    private final PreciseInstants instants;
    /** The time, the states and the signals. */
    private final List<String> names = new ArrayList<>(List.of("t"));

    private final List<Tape.Term> outputs = new ArrayList<>();
    private final List<List<Real>> saved = new ArrayList<>();
    private final Deque<Real> wanted = new ArrayDeque<>();
    private final List<Real> last;
    private long steps;

    /** The span is two constant expressions, or empty for the simulation's own. */
    public TaylorRun(
            Simulation simulation, int run, double[] parameters, int bits, boolean isDoubleDouble, List<Expr> span) {
        Definition model = Definition.of(simulation.model());
        SmoothSystem system = SmoothSystem.of(model, List.of(), model.rules(), true);
        numbers = new Numbers(bits, isDoubleDouble);
        series = new Expansion(
                system, numbers, parameters, name -> simulation.scenarios().value(run, name));
        List<Real> ends = span.isEmpty()
                ? List.of(
                        numbers.of(simulation.span().start(simulation.scenarios(), run)),
                        numbers.of(simulation.span().stop(simulation.scenarios(), run)))
                : series.tape.terms(span).stream().map(Tape.Term::value).toList();
        names.addAll(model.stateNames());
        names.addAll(model.signalNames());
        outputs.addAll(series.tape.terms(Stream.of(List.of(model.time()), model.states(), model.signals())
                .flatMap(List::stream)
                .toList()));
        List<Tape.Term> initials = series.tape.terms(model.initials());
        series.time.coefficients[0] = ends.get(0);
        series.tape.sweep(0);
        IntStream.range(0, initials.size())
                .forEach(row ->
                        series.rows.get(row).coefficients[0] = initials.get(row).value());
        double from = ends.get(0).toBig().doubleValue();
        double to = ends.get(1).toBig().doubleValue();
        Arrays.stream(simulation.saving().times(from, to))
                .forEach(time -> wanted.add(time == to ? ends.get(1) : time == from ? ends.get(0) : numbers.of(time)));
        instants = new PreciseInstants(system, numbers, series, ends.get(0), to < from ? -1 : 1);
        solve(ends.get(1), simulation);
        last = snapshot();
        if (instants.status == Status.STOPPED
                && simulation.saving().savesStop()
                && !simulation.saving().savesEachStep()) {
            saved.add(last);
        }
    }

    private void solve(Real stop, Simulation simulation) {
        long budget = simulation.solver().maxSteps() > 0 ? simulation.solver().maxSteps() : DEFAULT_BUDGET;
        while (true) {
            instants.happen();
            Real now = series.time.value();
            for (; !wanted.isEmpty() && wanted.element().minus(now).isZero(); wanted.remove()) {
                saved.add(snapshot());
            }
            if (simulation.saving().savesEachStep()
                    && !saved.get(saved.size() - 1).get(0).minus(now).isZero()) {
                saved.add(snapshot());
            }
            if (instants.reason != null || stop.minus(now).isZero()) {
                return;
            }
            Real target = instants.next(stop);
            double longest = series.expand(target.minus(now));
            if (!(Math.log(longest) / Math.log(2) + series.unit.log2() > now.log2() + 8 - numbers.bits())
                    || ++steps > budget) {
                instants.end(
                        Status.FAILED,
                        steps > budget
                                ? "the budget of " + budget + " steps ran out"
                                : "blow-up, or rates that have no Taylor series,");
                return;
            }
            step(now, target, longest);
        }
    }

    private void step(Real now, Real target, double longest) {
        Real whole = target.minus(now).over(series.unit);
        // The step is what the sum really adds to the time, so that the time's rounding does not build up.
        Real reach = now.plus(numbers.of(BigFloat.of(longest, 16)).times(series.unit))
                .minus(now)
                .over(series.unit);
        Real tried = reach.minus(whole).signum() < 0 ? reach : whole;
        Real taken = instants.cut(tried);
        Real end = taken.minus(whole).isZero() ? target : now.plus(taken.times(series.unit));
        List<Polynomial> rows = series.rows.stream()
                .map(row -> new Polynomial(row.coefficients.clone()))
                .toList();
        for (; !wanted.isEmpty() && end.minus(wanted.element()).signum() * series.unit.signum() > 0; wanted.remove()) {
            move(rows, wanted.element().minus(now).over(series.unit), wanted.element());
            saved.add(snapshot());
        }
        move(rows, taken, end);
    }

    private void move(List<Polynomial> rows, Real place, Real time) {
        series.time.coefficients[0] = time;
        IntStream.range(0, rows.size())
                .forEach(row ->
                        series.rows.get(row).coefficients[0] = rows.get(row).at(place));
    }

    private List<Real> snapshot() {
        series.tape.sweep(0);
        return outputs.stream().map(Tape.Term::value).toList();
    }

    @Override
    public Status status() {
        return instants.status;
    }

    @Override
    public String message() {
        return instants.reason == null ? "" : instants.reason;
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
        return decimal(last.get(indexOf(name)));
    }

    @Override
    public List<Firing> events() {
        return List.copyOf(instants.firings);
    }

    private Optional<BigDecimal> decimal(Real value) {
        return value.isNaN() ? Optional.empty() : Optional.of(value.toBig().toDecimal(numbers.bits()));
    }

    private int indexOf(String name) {
        if (!names.contains(name)) {
            throw new ModelException(Spelling.unknown("state or signal", name, names));
        }
        return names.indexOf(name);
    }
}
