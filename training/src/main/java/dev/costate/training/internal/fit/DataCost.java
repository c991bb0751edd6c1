package dev.costate.training.internal.fit;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.ode.Model;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.training.internal.data.Dataset;
import dev.costate.training.internal.data.Observation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A fit's sum of losses as a cost at the observation times, for the adjoint. Each experiment is a scenario. */
final class DataCost {
    private static final String INDEX = "(experiment)";
    private static final String STOP = "(stop time)";

    final Simulation simulation;
    final Cost cost;

    DataCost(Simulation template, List<Dataset> data, double start, UnaryOperator<Expr> loss) {
        Model model = template.model().withScenarioValues(List.of(INDEX));
        double latest =
                data.stream().mapToDouble(set -> Math.abs(set.end())).max().orElseThrow();
        double slack = 64 * Math.ulp(Math.max(Math.abs(start), latest));
        List<Observation> all =
                data.stream().flatMap(set -> set.observations().stream()).toList();
        double[] times = distinctTimes(all, slack);

        Map<String, Expr> expressions = model.expressions();
        Expr timeIndex = Lookup.of(Interpolation.HOLD, times, counting(times.length))
                .apply(model.time().plus(slack / 2));
        Expr row = Objects.requireNonNull(expressions.get(INDEX))
                .times(times.length)
                .plus(timeIndex);
        Expr sum = constant(0);
        for (String output : Observation.outputsOf(all)) {
            Expr fitted = Objects.requireNonNull(expressions.get(output));
            for (double[][] table : tables(data, times, output)) {
                Expr entry = new ObservationTable(table).apply(row);
                Expr weight = entry.get(1);
                Expr residual = fitted.minus(entry.get(0)).times(weight);
                sum = sum.plus(where(weight, loss.apply(residual), constant(0)));
            }
        }
        // An objective is the mean over its scenarios, and a fit needs their sum.
        cost = Cost.at(times, sum.times(data.size()));
        simulation = Simulation.of(model)
                .over(scenarios(template.model(), data, times), Span.of(start, STOP))
                .solver(template.solver())
                .saving(Saving.ends())
                .threads(template.threads())
                .kernelMode(template.kernelMode());
    }

    /** Times that differ only by rounding are one tick of a clock, so of each such cluster only the last is kept. */
    private static double[] distinctTimes(List<Observation> observations, double slack) {
        double[] all = observations.stream()
                .mapToDouble(Observation::time)
                .distinct()
                .sorted()
                .toArray();
        return IntStream.range(0, all.length)
                .filter(i -> i == all.length - 1 || all[i + 1] - all[i] > slack)
                .mapToDouble(i -> all[i])
                .toArray();
    }

    private static Scenarios scenarios(Model model, List<Dataset> data, double[] times) {
        double[] stops = data.stream()
                .mapToDouble(set -> times[cellOf(times, set.end())])
                .toArray();
        Scenarios scenarios = Scenarios.of(INDEX, counting(data.size())).with(STOP, stops);
        for (String name : model.scenarioNames()) {
            scenarios = scenarios.with(
                    name, data.stream().mapToDouble(set -> set.condition(name)).toArray());
        }
        return scenarios;
    }

    private static double[] counting(int count) {
        return IntStream.range(0, count).asDoubleStream().toArray();
    }

    /** Tables of the value and the weight for each experiment and time. A repeated measurement goes into a further one. */
    private static List<double[][]> tables(List<Dataset> data, double[] times, String output) {
        List<double[][]> tables = new ArrayList<>();
        int[] filled = new int[Math.multiplyExact(data.size(), times.length)];
        double[] missing = {0, 0};
        for (int experiment = 0; experiment < data.size(); experiment++) {
            for (Observation seen : data.get(experiment).observations()) {
                int row = experiment * times.length + cellOf(times, seen.time());
                if (seen.output().equals(output)) {
                    if (filled[row] == tables.size()) {
                        tables.add(Collections.nCopies(filled.length, missing).toArray(double[][]::new));
                    }
                    tables.get(filled[row]++)[row] = new double[] {seen.value(), seen.weight()};
                }
            }
        }
        return tables;
    }

    private static int cellOf(double[] times, double time) {
        int found = Arrays.binarySearch(times, time);
        return found >= 0 ? found : -found - 1;
    }
}
