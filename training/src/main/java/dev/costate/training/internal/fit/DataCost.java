package dev.costate.training.internal.fit;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.internal.table.Rows;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.ode.internal.model.Definition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A fit's sum of losses as a cost at the observation times, for the adjoint. Each experiment is a scenario. */
public final class DataCost {
    private static final String INDEX = "(experiment)";
    private static final String STOP = "(stop time)";

    public final Simulation simulation;
    public final Cost cost;

    public DataCost(Simulation template, List<Dataset> data, double start, UnaryOperator<Expr> loss) {
        Definition original = Definition.of(template.model());
        Expr index = variable(INDEX);
        Definition model = original.varied(original.initials(), Map.of(INDEX, index));
        // Times that differ only by rounding are one tick of a clock, so they are made one time here.
        double slack = 64
                * Math.ulp(Math.max(
                        Math.abs(start),
                        data.stream()
                                .mapToDouble(set -> Math.abs(set.end()))
                                .max()
                                .orElseThrow()));
        double[] all = data.stream()
                .flatMap(set -> set.observations().stream())
                .mapToDouble(Observation::time)
                .distinct()
                .sorted()
                .toArray();
        double[] times = IntStream.range(0, all.length)
                .filter(i -> i == all.length - 1 || all[i + 1] - all[i] > slack)
                .mapToDouble(i -> all[i])
                .toArray();
        Expr cell = Lookup.of(
                        Interpolation.HOLD,
                        times,
                        IntStream.range(0, times.length).asDoubleStream().toArray())
                .apply(model.time().plus(slack / 2));
        Expr row = index.times(times.length).plus(cell);
        Map<String, Expr> scope = model.scope().toMap();
        Expr sum = constant(0);
        for (String output : data.stream()
                .flatMap(set -> set.observations().stream())
                .map(Observation::output)
                .distinct()
                .toList()) {
            for (double[][] layer : layers(data, times, output)) {
                Expr entry = new Rows(layer).apply(row);
                sum = sum.plus(where(
                        entry.get(1),
                        loss.apply(Objects.requireNonNull(scope.get(output))
                                .minus(entry.get(0))
                                .times(entry.get(1))),
                        constant(0)));
            }
        }
        cost = Cost.at(times, sum.times(data.size()));
        Scenarios scenarios = Scenarios.of(
                        INDEX, IntStream.range(0, data.size()).asDoubleStream().toArray())
                .with(
                        STOP,
                        data.stream()
                                .mapToDouble(set -> times[cellOf(times, set.end())])
                                .toArray());
        for (String name : original.scenarioNames()) {
            scenarios = scenarios.with(
                    name,
                    data.stream()
                            .mapToDouble(set ->
                                    Objects.requireNonNull(set.conditions().get(name)))
                            .toArray());
        }
        simulation = Simulation.of(model)
                .over(scenarios, Span.of(start, STOP))
                .solver(template.solver())
                .saving(Saving.ends())
                .threads(template.threads())
                .kernelMode(template.kernelMode());
    }

    /** Tables of the value and the weight for each experiment and time. A repeated measurement goes into a further one. */
    private static List<double[][]> layers(List<Dataset> data, double[] times, String output) {
        List<double[][]> layers = new ArrayList<>();
        int[] filled = new int[Math.multiplyExact(data.size(), times.length)];
        double[] missing = {0, 0};
        for (int experiment = 0; experiment < data.size(); experiment++) {
            for (Observation seen : data.get(experiment).observations()) {
                int row = experiment * times.length + cellOf(times, seen.time());
                if (seen.output().equals(output)) {
                    if (filled[row] == layers.size()) {
                        layers.add(Collections.nCopies(filled.length, missing).toArray(double[][]::new));
                    }
                    layers.get(filled[row]++)[row] = new double[] {seen.value(), seen.weight()};
                }
            }
        }
        return layers;
    }

    private static int cellOf(double[] times, double time) {
        int found = Arrays.binarySearch(times, time);
        return found >= 0 ? found : -found - 1;
    }
}
