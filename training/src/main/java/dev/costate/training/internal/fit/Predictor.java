package dev.costate.training.internal.fit;

import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.ode.Parameters;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.hybrid.Tangents;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.solve.Ensemble;
import dev.costate.ode.internal.solve.SolvedRun;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Solves segments for values of the unknowns. The unknowns are scenario values, so different guesses share the SIMD lanes. */
final class Predictor {
    private static final String START = "(start time)";
    private static final String STOP = "(stop time)";

    /** One run to make. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    record Shot(Segment segment, double[] x, double[] times) {}

    /** The fitted parameters, and then the states that may be unknown. */
    final List<String> inputs;

    private final Simulation template;
    private final Definition model;
    private final Unknowns unknowns;
    private final List<Dataset> data;
    private final double[] otherParameters;
    private Solver solver;

    Predictor(Simulation template, Parameters values, Unknowns unknowns, List<Dataset> data) {
        this.template = template;
        this.unknowns = unknowns;
        this.data = data;
        solver = template.solver();
        Definition original = Definition.of(template.model());
        Map<String, Expr> scope = original.scope().toMap();
        Map<String, Expr> lifted = new LinkedHashMap<>();
        unknowns.parameters.forEach(parameter -> lifted.put(parameter.name(), scope.get(parameter.name())));
        inputs = Stream.concat(lifted.keySet().stream(), unknowns.states.stream())
                .toList();
        List<Expr> initials = new ArrayList<>(original.initials());
        for (String state : unknowns.states) {
            Expr given = variable("given");
            Expr value = variable("value");
            lifted.put("(is given) " + state, given);
            lifted.put("(given) " + state, value);
            int row = original.stateNames().indexOf(state);
            initials.set(row, where(given, value, initials.get(row)));
        }
        model = original.varied(initials, lifted);
        double[] all = original.layout().valuesOf(values);
        otherParameters = model.layout().names().stream()
                .map(original.layout()::entry)
                .flatMapToDouble(entry -> Arrays.stream(all, entry.offset(), entry.offset() + entry.size()))
                .toArray();
    }

    /** A wild guess can make the model stiff. It is given up once it takes far more steps than a sound one did. */
    void budgetBy(long soundSteps) {
        solver = template.solver().maxSteps() > 0 ? solver : solver.maxSteps(Math.max(10_000, 100 * soundSteps));
    }

    List<SolvedRun> values(List<Shot> shots) {
        return Ensemble.simulate(
                simulation(shots),
                "values",
                () -> SmoothSystem.of(model),
                otherParameters,
                run -> shots.get(run).times());
    }

    /** With the derivatives with respect to each input, times its scale. */
    List<SolvedRun> slopes(List<Shot> shots, double[] scales) {
        double[] shared = DoubleStream.concat(Arrays.stream(otherParameters), Arrays.stream(scales))
                .toArray();
        return Ensemble.simulate(
                simulation(shots),
                inputs,
                () -> Tangents.ofInputs(model, inputs),
                shared,
                run -> shots.get(run).times());
    }

    private Simulation simulation(List<Shot> shots) {
        List<String> names = Stream.concat(model.scenarioNames().stream(), Stream.of(START, STOP))
                .toList();
        return Simulation.of(model)
                .over(
                        Scenarios.table(names, shots.stream().map(this::row).toArray(double[][]::new)),
                        Span.of(START, STOP))
                .solver(solver)
                .saving(Saving.at())
                .threads(template.threads())
                .kernelMode(template.kernelMode());
    }

    private double[] row(Shot shot) {
        Segment segment = shot.segment();
        DoubleStream.Builder row = DoubleStream.builder();
        template.model()
                .scenarioNames()
                .forEach(name -> row.add(Objects.requireNonNull(
                        data.get(segment.experiment()).conditions().get(name))));
        Arrays.stream(shot.x(), 0, unknowns.parameters.size()).forEach(row);
        for (String state : unknowns.states) {
            Integer index = segment.unknowns().get(state);
            row.add(index == null ? 0 : 1).add(index == null ? 0 : shot.x()[index]);
        }
        return row.add(segment.start()).add(segment.stop()).build().toArray();
    }
}
