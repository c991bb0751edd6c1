package dev.costate.training.internal.residual;

import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.training.internal.data.Dataset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A fitted model's values: at the observations, and densely enough to draw. */
public final class FittedCurves {
    private static final int POINTS_DRAWN = 600;

    private final Predictor predictor;
    private final Unknowns unknowns;
    private final double[] x;
    /** The run of each segment. */
    private final List<Run> runs;

    public FittedCurves(Predictor predictor, Unknowns unknowns, double[] x) {
        this.predictor = predictor;
        this.unknowns = unknowns;
        this.x = x;
        runs = predictor.solve(unknowns.segments.stream()
                .map(segment -> new Predictor.Shot(segment, x, segment.times()))
                .toList());
    }

    /** The curves of the model at fixed parameters. */
    public static FittedCurves of(Simulation template, Parameters parameters, List<Dataset> data, double start) {
        var none = new Unknowns(template.model(), List.of(), data, start, List.of(), 1);
        return new FittedCurves(new Predictor(template, parameters, none, data), none, new double[0]);
    }

    /** The value for each observation of all experiments, in order. It is NaN for one that a failed run does not reach. */
    public double[] atObservations() {
        return IntStream.range(0, runs.size())
                .mapToObj(k -> unknowns.segments.get(k).predictions(runs.get(k)))
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    /** For each experiment, the run that its data end in. */
    public List<Run> lastRuns() {
        return IntStream.range(0, runs.size())
                .filter(k -> unknowns.segments.get(k).isLast())
                .<Run>mapToObj(runs::get)
                .toList();
    }

    /** One experiment's segments in order, each saved at evenly spaced times. */
    public List<Run> dense(int experiment) {
        List<ShootingSegment> own = unknowns.segments.stream()
                .filter(segment -> segment.experiment() == experiment)
                .toList();
        int intervals = Math.max(10, POINTS_DRAWN / own.size());
        return predictor.solve(own.stream()
                .map(segment -> new Predictor.Shot(segment, x, evenlySpaced(segment, intervals)))
                .toList());
    }

    private static double[] evenlySpaced(ShootingSegment segment, int intervals) {
        double length = segment.stop() - segment.start();
        double[] times = new double[intervals + 1];
        // Rounding must not put the last time beyond the stop.
        Arrays.setAll(times, i -> Math.min(segment.stop(), segment.start() + length * i / intervals));
        return times;
    }
}
