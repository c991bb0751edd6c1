package dev.costate.training.internal.fit;

import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.solve.SolvedRun;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A fitted model's values: at the observations, and densely enough to draw. */
public final class Curves {
    private static final int POINTS_DRAWN = 600;

    private final Predictor predictor;
    private final Unknowns unknowns;
    private final double[] x;

    Curves(Predictor predictor, Unknowns unknowns, double[] x) {
        this.predictor = predictor;
        this.unknowns = unknowns;
        this.x = x;
    }

    /** Those of the model at fixed parameters. */
    public static Curves of(Simulation template, Parameters parameters, List<Dataset> data, double start) {
        var none = new Unknowns(Definition.of(template.model()), List.of(), data, start, List.of(), 1);
        return new Curves(new Predictor(template, parameters, none, data), none, new double[0]);
    }

    /** For the observations of all experiments, in order. It is NaN for one that the run does not reach. */
    public double[] atObservations() {
        List<SolvedRun> runs = predictor.values(unknowns.segments.stream()
                .map(segment -> new Predictor.Shot(segment, x, segment.times()))
                .toList());
        DoubleStream.Builder values = DoubleStream.builder();
        for (int k = 0; k < runs.size(); k++) {
            Map<String, double[]> columns = new HashMap<>();
            List<Observation> observations = unknowns.segments.get(k).observations();
            for (int row = 0; row < observations.size(); row++) {
                double[] column = columns.computeIfAbsent(observations.get(row).output(), runs.get(k)::signal);
                values.add(row < column.length ? column[row] : Double.NaN);
            }
        }
        return values.build().toArray();
    }

    /** One experiment's segments in order, each saved at evenly spaced times. */
    public List<SolvedRun> dense(int experiment) {
        List<Segment> own = unknowns.segments.stream()
                .filter(segment -> segment.experiment() == experiment)
                .toList();
        int intervals = Math.max(10, POINTS_DRAWN / own.size());
        return predictor.values(own.stream()
                .map(segment -> new Predictor.Shot(
                        segment,
                        x,
                        IntStream.rangeClosed(0, intervals)
                                .mapToDouble(i -> Math.min(
                                        segment.stop(),
                                        segment.start() + (segment.stop() - segment.start()) * i / intervals))
                                .toArray()))
                .toList());
    }
}
