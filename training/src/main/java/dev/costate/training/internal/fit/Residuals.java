package dev.costate.training.internal.fit;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.Tangents;
import dev.costate.ode.internal.solve.SolvedRun;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Evaluates a fit's residuals and their derivatives: those of the observations, and the gaps between segments. */
final class Residuals {
    private final Unknowns unknowns;
    private final Predictor predictor;
    private final Evaluator loss;
    /** For each input, a power of two near its size. */
    private final double[] scales;
    /** The spread of the weighted observations. A gap as large as its state counts as a residual this large. */
    private final double spread;

    private boolean budgeted;

    Residuals(Unknowns unknowns, Predictor predictor, UnaryOperator<Expr> lossOf, double[] guess) {
        this.unknowns = unknowns;
        this.predictor = predictor;
        Expr residual = variable("residual");
        Expr cost = lossOf.apply(residual);
        Expr weight = where(
                residual.equalTo(0),
                constant(1),
                Derivatives.gradient(cost, List.of(residual)).get(0).over(residual.times(2)));
        loss = Evaluator.of(List.of(residual), List.of(cost, weight));
        scales = IntStream.range(0, predictor.inputs.size())
                .mapToDouble(input -> size(unknowns.segments.stream()
                        .mapToInt(segment -> indices(segment)[input])
                        .filter(index -> index >= 0)
                        .mapToDouble(index -> guess[index])))
                .toArray();
        spread = size(unknowns.segments.stream()
                .flatMap(segment -> segment.observations().stream())
                .mapToDouble(seen -> seen.value() * seen.weight()));
    }

    private static double size(DoubleStream values) {
        double size = values.map(Math::abs).average().orElse(0);
        return size >= Double.MIN_NORMAL ? Math.scalb(1.0, Math.getExponent(size)) : 1;
    }

    /** For each input its unknown in this segment, or -1; and one more place, for the unknown across a gap. */
    private int[] indices(Segment segment) {
        return IntStream.rangeClosed(0, predictor.inputs.size())
                .map(input -> input < unknowns.parameters.size()
                        ? input
                        : input == predictor.inputs.size()
                                ? -1
                                : segment.unknowns().getOrDefault(predictor.inputs.get(input), -1))
                .toArray();
    }

    List<Quadratic> at(List<double[]> points, double gapWeight) {
        List<Segment> segments = unknowns.segments;
        List<SolvedRun> runs = predictor.slopes(
                points.stream()
                        .flatMap(x -> segments.stream().map(segment -> new Predictor.Shot(segment, x, segment.times())))
                        .toList(),
                scales);
        List<Quadratic> models = new ArrayList<>();
        for (double[] x : points) {
            var model = new Quadratic(x);
            for (int k = 0; k < segments.size() && model.failure == null; k++) {
                add(model, k, runs.get(models.size() * segments.size() + k), gapWeight);
            }
            if (model.failure == null
                    && !Double.isFinite(model.cost
                            + IntStream.range(0, x.length)
                                    .mapToDouble(i -> model.curvature[i][i])
                                    .sum())) {
                model.failure = "the residuals or their derivatives overflow";
            }
            models.add(model);
        }
        if (!budgeted && models.get(0).failure == null) {
            predictor.budgetBy(runs.subList(0, segments.size()).stream()
                    .mapToLong(Run::steps)
                    .max()
                    .orElse(0));
            budgeted = true;
        }
        return models;
    }

    private void add(Quadratic model, int k, SolvedRun run, double gapWeight) {
        Segment segment = unknowns.segments.get(k);
        if (run.status() == Status.FAILED
                || run.times().length < segment.observations().size()
                || !(segment.isLast() || run.status() == Status.OK)) {
            model.failure = "experiment " + segment.experiment() + " ends before its data do: " + run.message();
            return;
        }
        int[] indices = indices(segment);
        double[] derivatives = new double[indices.length];
        Map<String, double[][]> columns = new HashMap<>();
        for (int row = 0; row < segment.observations().size(); row++) {
            Observation seen = segment.observations().get(row);
            double[][] column = columns.computeIfAbsent(
                    seen.output(), output -> names(output).map(run::signal).toArray(double[][]::new));
            double residual = (column[0][row] - seen.value()) * seen.weight();
            double probe = 0 * residual;
            for (int input = 0; input < scales.length; input++) {
                derivatives[input] = indices[input] < 0 ? 0 : column[1 + input][row] * seen.weight() / scales[input];
                probe += 0 * derivatives[input];
            }
            if (Double.isNaN(probe)) {
                model.failure = "'" + seen.output() + "' or its derivative is not finite at t = " + seen.time();
                return;
            }
            double[] costAndWeight = loss.apply(residual);
            model.add(residual, costAndWeight[0], costAndWeight[1], indices, derivatives);
            model.weightedSquares += costAndWeight[1] * residual * residual;
        }
        if (!segment.isLast()) {
            unknowns.segments.get(k + 1).unknowns().forEach((state, next) -> {
                double weight = gapWeight * spread / scales[predictor.inputs.indexOf(state)];
                double[] end = names(state).mapToDouble(run::finalValue).toArray();
                Arrays.setAll(
                        derivatives,
                        input -> input == scales.length ? -weight : end[1 + input] * weight / scales[input]);
                indices[scales.length] = next;
                double gap = (end[0] - model.x[next]) * weight;
                model.add(gap, gap * gap, 1, indices, derivatives);
            });
        }
    }

    private Stream<String> names(String output) {
        return Stream.concat(Stream.of(output), predictor.inputs.stream().map(input -> Tangents.name(output, input)));
    }
}
