package dev.costate.training.internal.residual;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.adjoint.SensitivityRun;
import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.ode.Run;
import dev.costate.ode.Solver;
import dev.costate.ode.Status;
import dev.costate.training.internal.data.Observation;
import dev.costate.training.internal.leastsquares.GaussNewtonModel;
import dev.costate.training.internal.optimise.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Evaluates a fit's residuals and their derivatives: those of the observations, and the gaps between segments. */
public final class Residuals {
    /** All the residuals in the order of a {@link GaussNewtonModel}'s, or why there are none. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    record ResidualValues(double[] all, @Nullable String failure) {}

    private final Unknowns unknowns;
    private final Predictor predictor;
    private final Evaluator loss;
    /** For each input, a power of two near its size. */
    private final double[] scales;
    /** The spread of the weighted observations. A gap as large as its state counts as a residual this large. */
    private final double spread;

    public Residuals(Unknowns unknowns, Predictor predictor, UnaryOperator<Expr> lossOf, double[] guess) {
        this.unknowns = unknowns;
        this.predictor = predictor;
        Expr residual = variable("residual");
        Expr cost = lossOf.apply(residual);
        // This weight turns the gradient of a robust loss into that of a square (iteratively reweighted least squares).
        Expr weight = where(
                residual.equalTo(0),
                constant(1),
                Derivatives.gradient(cost, List.of(residual)).get(0).over(residual.times(2)));
        loss = Evaluator.of(List.of(residual), List.of(cost, weight));
        scales = new double[predictor.inputs.size()];
        Arrays.setAll(scales, input -> scaleOf(input, guess));
        spread = size(unknowns.observations().mapToDouble(Observation::weightedValue));
    }

    private double scaleOf(int input, double[] guess) {
        return size(unknowns.segments.stream()
                .mapToInt(segment -> indices(segment)[input])
                .filter(index -> index >= 0)
                .mapToDouble(index -> guess[index]));
    }

    /** A power of two near the mean size of the values, or 1 if they are all but zero. */
    private static double size(DoubleStream values) {
        double size = values.map(Math::abs).average().orElse(0);
        return size >= Double.MIN_NORMAL ? Math.scalb(1.0, Math.getExponent(size)) : 1;
    }

    /** For each input its unknown in this segment, or -1; and one more place, for the unknown across a gap. */
    private int[] indices(ShootingSegment segment) {
        int inputs = predictor.inputs.size();
        int[] indices = new int[inputs + 1];
        for (int input = 0; input < inputs; input++) {
            boolean isParameter = input < unknowns.parameters.size();
            indices[input] = isParameter ? input : segment.unknowns().getOrDefault(predictor.inputs.get(input), -1);
        }
        indices[inputs] = -1;
        return indices;
    }

    /** The Gauss-Newton model at each point. All their runs are one ensemble. */
    public List<GaussNewtonModel> at(List<double[]> points, double gapWeight) {
        int segments = unknowns.segments.size();
        List<Predictor.Shot> shots = new ArrayList<>();
        points.forEach(x -> shots.addAll(shots(x)));
        List<SensitivityRun> runs = predictor.solveWithSensitivities(shots, scales);
        List<GaussNewtonModel> models = new ArrayList<>();
        for (int i = 0; i < points.size(); i++) {
            models.add(model(points.get(i), runs.subList(i * segments, (i + 1) * segments), gapWeight));
        }
        if (models.get(0).failure == null) {
            long mostSteps = 0;
            for (SensitivityRun run : runs.subList(0, segments)) {
                mostSteps = Math.max(mostSteps, run.run().steps());
            }
            predictor.budgetBy(mostSteps);
        }
        return models;
    }

    private List<Predictor.Shot> shots(double[] x) {
        return unknowns.segments.stream()
                .map(segment -> new Predictor.Shot(segment, x, segment.times()))
                .toList();
    }

    private GaussNewtonModel model(double[] x, List<SensitivityRun> runs, double gapWeight) {
        var model = new GaussNewtonModel(x);
        for (int k = 0; k < runs.size(); k++) {
            ShootingSegment segment = unknowns.segments.get(k);
            model.failure = failure(segment, runs.get(k).run());
            if (model.failure == null) {
                addObservations(model, segment, runs.get(k));
            }
            if (model.failure != null) {
                return model;
            }
            if (!segment.isLast()) {
                addGaps(model, segment, unknowns.segments.get(k + 1), runs.get(k), gapWeight);
            }
        }
        if (model.overflows()) {
            model.failure = "the residuals or their derivatives overflow";
        }
        return model;
    }

    private void addObservations(GaussNewtonModel model, ShootingSegment segment, SensitivityRun run) {
        int[] indices = indices(segment);
        Map<String, double[][]> columnsByOutput = new HashMap<>();
        for (int row = 0; row < segment.observations().size(); row++) {
            Observation seen = segment.observations().get(row);
            double[][] columns =
                    columnsByOutput.computeIfAbsent(seen.output(), output -> columns(segment, run, output));
            double residual = (columns[0][row] - seen.value()) * seen.weight();
            double[] derivatives = new double[indices.length];
            boolean isFinite = Double.isFinite(residual);
            for (int input = 0; input < scales.length; input++) {
                derivatives[input] = indices[input] < 0 ? 0 : columns[1 + input][row] * seen.weight();
                isFinite &= Double.isFinite(derivatives[input]);
            }
            if (!isFinite) {
                model.failure = "'" + seen.output() + "' or its derivative is not finite at t = " + seen.time();
                return;
            }
            double[] costAndWeight = loss.apply(residual);
            model.add(residual, costAndWeight[0], costAndWeight[1], indices, derivatives);
            model.squares += residual * residual;
            model.weightedSquares += costAndWeight[1] * residual * residual;
        }
    }

    /** An output at the observations, and then its derivative with respect to each input. */
    private double[][] columns(ShootingSegment segment, SensitivityRun run, String output) {
        double[][] columns = new double[1 + scales.length][];
        columns[0] = segment.column(run.run(), output);
        for (int input = 0; input < scales.length; input++) {
            columns[1 + input] = segment.derivativeColumn(run, output, predictor.inputs.get(input));
        }
        return columns;
    }

    /** Adds a residual for each state, which is the gap between the end of a segment and the start of the next. */
    private void addGaps(
            GaussNewtonModel model,
            ShootingSegment segment,
            ShootingSegment next,
            SensitivityRun run,
            double gapWeight) {
        int[] indices = indices(segment);
        next.unknowns().forEach((state, unknown) -> {
            double weight = weightOfGap(state, gapWeight);
            double[] derivatives = new double[indices.length];
            for (int input = 0; input < scales.length; input++) {
                derivatives[input] = run.finalDerivative(state, predictor.inputs.get(input)) * weight;
            }
            derivatives[scales.length] = -weight;
            int[] across = indices.clone();
            across[scales.length] = unknown;
            double gap = (run.run().finalValue(state) - model.x[unknown]) * weight;
            model.add(gap, gap * gap, 1, across, derivatives);
        });
    }

    /** The residuals without their derivatives, by any solver. */
    ResidualValues values(double[] x, double gapWeight, Solver solver) {
        List<ShootingSegment> segments = unknowns.segments;
        List<Run> runs = predictor.solve(shots(x), solver);
        DoubleStream.Builder all = DoubleStream.builder();
        for (int k = 0; k < segments.size(); k++) {
            ShootingSegment segment = segments.get(k);
            Run run = runs.get(k);
            String failure = failure(segment, run);
            if (failure != null) {
                return new ResidualValues(new double[0], failure);
            }
            double[] fitted = segment.predictions(run);
            for (int row = 0; row < fitted.length; row++) {
                Observation seen = segment.observations().get(row);
                all.add((fitted[row] - seen.value()) * seen.weight());
            }
            if (!segment.isLast()) {
                segments.get(k + 1)
                        .unknowns()
                        .forEach((state, next) ->
                                all.add((run.finalValue(state) - x[next]) * weightOfGap(state, gapWeight)));
            }
        }
        double[] found = all.build().toArray();
        return new ResidualValues(
                found, Arrays.stream(found).allMatch(Double::isFinite) ? null : "a fitted value is not finite");
    }

    /** The norm of a vector with an element for each residual, without the elements of the gaps. */
    double normOfObservations(double[] all) {
        DoubleStream.Builder own = DoubleStream.builder();
        int row = 0;
        for (int k = 0; k < unknowns.segments.size(); k++) {
            ShootingSegment segment = unknowns.segments.get(k);
            int end = row + segment.observations().size();
            Arrays.stream(all, row, end).forEach(own);
            row = segment.isLast()
                    ? end
                    : end + unknowns.segments.get(k + 1).unknowns().size();
        }
        return Vectors.norm(own.build().toArray());
    }

    private static @Nullable String failure(ShootingSegment segment, Run run) {
        boolean covers = run.status() == Status.OK || (run.status() == Status.STOPPED && segment.isLast());
        return covers ? null : "experiment " + segment.experiment() + " ends before its data do: " + run.message();
    }

    private double weightOfGap(String state, double gapWeight) {
        return gapWeight * spread / scales[predictor.inputs.indexOf(state)];
    }
}
