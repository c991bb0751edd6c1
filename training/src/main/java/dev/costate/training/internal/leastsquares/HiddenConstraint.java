package dev.costate.training.internal.leastsquares;

import dev.costate.training.internal.optimise.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A surface in the space of the unknowns beyond which the model fails, or its cost jumps up. Nobody has declared it, so it is
 * found by trying points, and derivative-free optimisation calls it a hidden constraint.
 *
 * <p>All lengths here are shares of the unknowns' sizes.
 */
final class HiddenConstraint {
    /** The normal is measured from a point this far inside the surface. */
    private static final double SETBACK = 1e-6;

    private static final double NEAREST = 1e-9;
    private static final double FARTHEST = 1e-3;
    private static final int BISECTIONS = 16;
    private static final int PULLS = 16;

    /** One unknown moving one way from the point of measurement, with distances that are known to lie inside and outside. */
    private static final class Ray {
        final int unknown;
        final int sign;
        double inside = NEAREST;
        double outside = FARTHEST;

        Ray(int unknown, int sign) {
            this.unknown = unknown;
            this.sign = sign;
        }

        double middle() {
            return Math.sqrt(inside * outside);
        }
    }

    private final FeasibleRegion region;
    private final Function<List<double[]>, List<GaussNewtonModel>> evaluator;
    private final GaussNewtonModel current;
    /** How much the cost rises across the surface. It is infinite where the model fails. */
    private final double jump;

    /** The outward normal. It is zero if the surface could not be found again. */
    final double[] normal;

    /** The surface lies between two points that are very close. */
    HiddenConstraint(
            FeasibleRegion region,
            Function<List<double[]>, List<GaussNewtonModel>> evaluator,
            GaussNewtonModel current,
            GaussNewtonModel beyond) {
        this.region = region;
        this.evaluator = evaluator;
        this.current = current;
        jump = beyond.failure == null ? beyond.cost - current.cost : Double.POSITIVE_INFINITY;
        double[] outwards = Vectors.plus(beyond.x, -1, current.x);
        normal = measureNormal(
                region.move(current.x, Vectors.times(-SETBACK / region.relativeLength(current.x, outwards), outwards)));
    }

    /**
     * A surface that curves cuts off a step along it. This is the nearest point found by going back from the step's end, against
     * the normal and by no more than the step's length, or null if there is none.
     */
    @Nullable
    GaussNewtonModel pullBack(GaussNewtonModel from, GaussNewtonModel end) {
        double[] inwards = IntStream.range(0, normal.length)
                .mapToDouble(i -> -normal[i] * Math.pow(region.size(current.x, i), 2))
                .toArray();
        double longest = region.relativeLength(current.x, Vectors.plus(end.x, -1, from.x))
                / region.relativeLength(current.x, inwards);
        List<double[]> points = IntStream.range(0, PULLS)
                .mapToObj(k -> region.move(end.x, Vectors.times(Math.scalb(longest, k + 1 - PULLS), inwards)))
                .toList();
        return evaluator.apply(points).stream()
                .filter(point -> !isViolatedAt(from, point))
                .findFirst()
                .orElse(null);
    }

    /** Whether a point fails, or costs more than the model at another point expects, by much of the jump. */
    boolean isViolatedAt(GaussNewtonModel from, GaussNewtonModel point) {
        return point.failure != null
                || point.cost - from.cost + from.reduction(Vectors.plus(point.x, -1, from.x)) > jump / 2;
    }

    /** Each element of a plane's normal is inversely proportional to the distance at which that axis meets the plane. */
    private double[] measureNormal(double[] origin) {
        List<Ray> all = new ArrayList<>();
        for (int i = 0; i < origin.length; i++) {
            all.add(new Ray(i, 1));
            all.add(new Ray(i, -1));
        }
        List<GaussNewtonModel> ends = evaluator.apply(
                all.stream().map(ray -> along(origin, ray, FARTHEST)).toList());
        List<Ray> meeting = IntStream.range(0, all.size())
                .filter(k -> isViolatedAt(current, ends.get(k)))
                .mapToObj(all::get)
                .toList();
        for (int round = 0; round < BISECTIONS && !meeting.isEmpty(); round++) {
            List<GaussNewtonModel> middles = evaluator.apply(meeting.stream()
                    .map(ray -> along(origin, ray, ray.middle()))
                    .toList());
            for (int k = 0; k < meeting.size(); k++) {
                Ray ray = meeting.get(k);
                if (isViolatedAt(current, middles.get(k))) {
                    ray.outside = ray.middle();
                } else {
                    ray.inside = ray.middle();
                }
            }
        }
        double[] found = new double[origin.length];
        meeting.forEach(ray -> found[ray.unknown] += ray.sign / (ray.middle() * region.size(current.x, ray.unknown)));
        return found;
    }

    private double[] along(double[] origin, Ray ray, double distance) {
        double[] x = origin.clone();
        x[ray.unknown] = region.move(origin, ray.unknown, ray.sign * distance * region.size(current.x, ray.unknown));
        return x;
    }
}
