package dev.costate.training.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Line searches along quasi-Newton directions. A parameter that the gradient presses against a bound stays there. */
public final class QuasiNewtonSearch implements Search {
    private static final int JUDGED_ITERATIONS = 10;

    private final Landscape landscape;
    private final Box box;
    private final Curvature curvature;
    private final double tolerance;
    /** What the latest iterations gained, in a ring. */
    private double[] gains = DoubleStream.generate(() -> Double.POSITIVE_INFINITY)
            .limit(JUDGED_ITERATIONS)
            .toArray();

    public QuasiNewtonSearch(Landscape landscape, Box box, Curvature curvature, double tolerance) {
        this.tolerance = tolerance;
        this.landscape = landscape;
        this.box = box;
        this.curvature = curvature;
    }

    @Override
    public @Nullable Point step(Point current, int done) {
        double[] downhill = withoutHeld(current, Vectors.times(-1, current.gradient()));
        double steepness = Vectors.norm(downhill);
        if (steepness == 0 || Arrays.stream(gains).sum() < JUDGED_ITERATIONS * tolerance * Math.abs(current.cost())) {
            return null;
        }
        Point next = null;
        if (!curvature.isEmpty()) {
            next = new LineSearch(landscape, box, current, feasible(current, curvature.apply(downhill))).find(1);
        }
        if (next == null) {
            // The estimate may be what misleads, so steepest descent gets a try before the search ends.
            curvature.clear();
            LineSearch descent = new LineSearch(landscape, box, current, Vectors.times(1 / steepness, downhill));
            next = descent.find(Math.min(1, steepness));
            descent.requireAnyEvaluated();
        }
        if (next != null && next.diverged() < current.diverged()) {
            curvature.clear();
            Arrays.fill(gains, Double.POSITIVE_INFINITY);
        } else if (next != null) {
            gains[done % JUDGED_ITERATIONS] = current.cost() - next.cost();
            double[] step = Vectors.plus(next.x(), -1, current.x());
            double[] change = withoutHeld(current, Vectors.plus(next.gradient(), -1, current.gradient()));
            if (Vectors.dot(step, change) > 1e-10 * Vectors.norm(step) * Vectors.norm(change)) {
                curvature.update(step, change);
            }
        }
        return next;
    }

    @Override
    public List<double[]> memory() {
        return Stream.concat(Stream.<double[]>of(gains), curvature.contents().stream())
                .toList();
    }

    @Override
    public void recall(List<double[]> memory) {
        gains = memory.get(0);
        curvature.restore(memory.subList(1, memory.size()));
    }

    private double[] withoutHeld(Point point, double[] vector) {
        Arrays.setAll(vector, i -> box.blocks(point.x(), i, -point.gradient()[i]) ? 0 : vector[i]);
        return vector;
    }

    private double[] feasible(Point point, double[] direction) {
        Arrays.setAll(direction, i -> box.blocks(point.x(), i, direction[i]) ? 0 : direction[i]);
        return withoutHeld(point, direction);
    }
}
