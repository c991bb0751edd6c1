package dev.costate.physics.spin.internal.batch;

import dev.costate.physics.spin.Configuration;
import dev.costate.physics.spin.Inspiral;
import dev.costate.physics.spin.PrecessionCycle;
import dev.costate.physics.spin.Spins;
import dev.costate.physics.spin.internal.dynamics.SpinProjection;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One binary's progress through its list of separations. The way is cut at each of them, and at the threshold within
 * which the orbit-averaged equations are used. Resume files depend on the layout of its rows and of its points.
 */
public final class InspiralPath {
    /** A point is stored as theta1, theta2, deltaphi, r and the time. */
    private static final int POINT_SIZE = 5;

    /** A row holds q, chi1 and chi2, then the starting point, and then the separations. */
    private static final int START = 3;

    private static final int SEPARATIONS = START + POINT_SIZE;

    /** The golden ratio in 64 bits, which spreads neighbouring seeds far apart. */
    private static final long SEED_SPREAD = 0x9E3779B97F4A7C15L;

    /** Makes the cycle through a, b, p1, p2 and c of a {@link SpinProjection}, at a separation. */
    public interface CycleFactory {
        PrecessionCycle of(Spins spins, double[] projection, double r, double tilt1, double tilt2);
    }

    private final double[] row;
    private final double threshold;
    private final CycleFactory cycles;
    private final SplittableRandom random;
    private final DoubleStream.Builder visited = DoubleStream.builder();
    private Inspiral.Point now;

    /** The index in the row of the next separation to visit. */
    private int next = SEPARATIONS;

    public InspiralPath(double[] row, double threshold, long seed, CycleFactory cycles) {
        this.row = row;
        this.threshold = threshold;
        this.cycles = cycles;
        random = new SplittableRandom(seed * SEED_SPREAD + Arrays.hashCode(Arrays.copyOf(row, SEPARATIONS)));
        now = point(new Spins(row[0], row[1], row[2]), row, START);
        noteArrival();
    }

    public static double[] row(Configuration binary, double[] separations) {
        Spins spins = binary.spins();
        double[] start = {
            spins.q(), spins.chi1(), spins.chi2(), binary.theta1(), binary.theta2(), binary.deltaphi(), binary.r(), 0
        };
        double[] row = Arrays.copyOf(start, SEPARATIONS + separations.length);
        System.arraycopy(separations, 0, row, SEPARATIONS, separations.length);
        return row;
    }

    /** Unpacks what {@link #visited} gave. */
    public static List<Inspiral.Point> points(Spins spins, double[] visited) {
        return IntStream.range(0, visited.length / POINT_SIZE)
                .mapToObj(index -> point(spins, visited, index * POINT_SIZE))
                .toList();
    }

    /** The points at the separations that were reached, one after the other. Call it once, at the end. */
    public double[] visited() {
        return visited.build().toArray();
    }

    /** Whether it has reached its last separation, or has failed. */
    public boolean isFinished() {
        return next == row.length;
    }

    /** Whether the next part of the way lies within the threshold. */
    public boolean isOrbitAveraged() {
        return Math.max(now.binary().r(), target()) <= threshold;
    }

    /** The next part of the way: between orbital speeds if it is orbit-averaged, and else between values of 1/(2L). */
    public InspiralProblem nextProblem() {
        Configuration binary = now.binary();
        double scale = isOrbitAveraged() ? 1 : 0.5 / binary.spins().orbitalMomentum(1);
        return new InspiralProblem(
                InspiralProblem.columns(binary), scale / Math.sqrt(binary.r()), scale / Math.sqrt(target()));
    }

    /** Moves on by the solution of {@link #nextProblem}. */
    public void advance(double[] solution) {
        if (InspiralSolver.failed(solution)) {
            next = row.length;
            return;
        }
        Configuration from = now.binary();
        Spins spins = from.spins();
        double r = target();
        if (isOrbitAveraged()) {
            now = new Inspiral.Point(spins.at(solution[0], solution[1], solution[2], r), now.time() + solution[3]);
        } else if (Double.isInfinite(r)) {
            now = new Inspiral.Point(spins.at(solution[5], solution[6], 0, r), Double.NaN);
        } else {
            PrecessionCycle cycle = cycles.of(spins, solution, r, from.theta1(), from.theta2());
            now = new Inspiral.Point(cycle.sample(random), Double.NaN);
        }
        noteArrival();
    }

    /** The next separation, or the threshold if that lies on the way. */
    private double target() {
        double r = now.binary().r();
        boolean crosses = Math.min(r, row[next]) < threshold && threshold < Math.max(r, row[next]);
        return crosses ? threshold : row[next];
    }

    /** Notes the present point once for each time that its separation is asked for next. */
    private void noteArrival() {
        Configuration binary = now.binary();
        while (next < row.length && row[next] == binary.r()) {
            visited.add(binary.theta1())
                    .add(binary.theta2())
                    .add(binary.deltaphi())
                    .add(binary.r())
                    .add(now.time());
            next++;
        }
    }

    private static Inspiral.Point point(Spins spins, double[] values, int first) {
        return new Inspiral.Point(
                spins.at(values[first], values[first + 1], values[first + 2], values[first + 3]), values[first + 4]);
    }
}
