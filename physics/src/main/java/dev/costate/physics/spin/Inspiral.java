package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.physics.internal.Batch;
import dev.costate.physics.internal.Calculus;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** An immutable description of how to take binaries from one separation to others, inward or outward. Batches run in lanes. */
public final class Inspiral {
    private static final double ORBIT_TOLERANCE = 1e-12;
    private static final double AVERAGED_TOLERANCE = 1e-10;
    /** Theta1, theta2, deltaphi, r and the time. */
    private static final int WIDTH = 5;

    /** A binary on its way. The time since the start, in units of the total mass, is NaN once precession has been averaged over. */
    public record Point(Configuration binary, double time) {}

    /** Within this separation, the orbit-averaged equations are used. */
    private final double threshold;

    private final long seed;
    private final int threads;
    private final Batch batch;

    private Inspiral(double threshold, long seed, int threads, Batch batch) {
        this.threshold = threshold;
        this.seed = seed;
        this.threads = threads;
        this.batch = batch;
    }

    /** It follows each precession cycle, so its cost grows as r^1.5. */
    public static Inspiral orbitAveraged() {
        return hybrid(Double.POSITIVE_INFINITY);
    }

    /** It reaches any separation, infinity too, but forgets the phase of the cycle: angles at a finite separation are drawn at a random time. */
    public static Inspiral precessionAveraged() {
        return hybrid(Double.MIN_VALUE);
    }

    /** Averaged over precession beyond a separation, and only over the orbit within it. */
    public static Inspiral hybrid(double separation) {
        return new Inspiral(
                Spins.requireSeparation(separation), 0, Runtime.getRuntime().availableProcessors(), Batch.PLAIN);
    }

    /** For the phases that are drawn. Those of a binary depend only on this and on the binary. */
    public Inspiral seed(long seed) {
        return new Inspiral(threshold, seed, threads, batch);
    }

    public Inspiral threads(int count) {
        return new Inspiral(threshold, seed, count, batch);
    }

    /** Notes finished work in a file, and takes it up from there after an interruption. The file is deleted at the end. */
    public Inspiral checkpoint(Path file) {
        return new Inspiral(threshold, seed, threads, new Batch(file, batch.progress()));
    }

    /** Is told the share of the work that is done. */
    public Inspiral progress(DoubleConsumer listener) {
        return new Inspiral(threshold, seed, threads, new Batch(batch.checkpoint(), listener));
    }

    /** The binary at each of these separations in turn. @throws SolveException if it cannot get there */
    public List<Point> run(Configuration binary, double... separations) {
        List<Point> points = run(List.of(binary), separations).get(0);
        if (points.size() < separations.length) {
            throw new SolveException("the inspiral failed on the way to r = " + separations[points.size()]);
        }
        return points;
    }

    /** For each binary, its points. One that fails has fewer than there are separations. */
    public List<List<Point>> run(List<Configuration> binaries, double... separations) {
        return run(binaries, Collections.nCopies(binaries.size(), separations));
    }

    /** With each binary's own separations. */
    public List<List<Point>> run(List<Configuration> binaries, List<double[]> separations) {
        if (binaries.size() != separations.size()) {
            throw new ModelException(
                    binaries.size() + " binaries need as many lists of separations, not " + separations.size());
        }
        List<double[]> rows = IntStream.range(0, binaries.size())
                .mapToObj(i -> row(binaries.get(i), separations.get(i)))
                .toList();
        List<double[]> results = batch.run("inspiral " + threshold + " " + seed, rows, this::chunk);
        return IntStream.range(0, rows.size())
                .mapToObj(i -> IntStream.range(0, results.get(i).length / WIDTH)
                        .mapToObj(k -> point(binaries.get(i).spins(), results.get(i), k * WIDTH))
                        .toList())
                .toList();
    }

    /** The orbit-averaged motion of the three angular momenta in the frame that they are given in. The run's signals are r, time, L, S1 and S2. */
    public static Run vectors(double q, double[] orbital, double[] spin1, double[] spin2, double... separations) {
        Configuration start = Configuration.ofVectors(q, orbital, spin1, spin2);
        double from = 1 / Math.sqrt(start.r());
        double to = 1 / Math.sqrt(Spins.requireSeparation(separations[separations.length - 1]));
        ModelBuilder m = Model.builder("inspiral");
        double first = 1 / (1 + q);
        OrbitInspiral inspiral = OrbitInspiral.addTo(
                m,
                Approximant.PRECESSION,
                BlackHoles.of(
                        constant(first),
                        constant(1 - first),
                        Vec3.of(Vec.constants(spin1)).times(Math.pow(first, -2)),
                        Vec3.of(Vec.constants(spin2)).times(Math.pow(1 - first, -2))),
                Calculus.unit(Vec3.of(Vec.constants(orbital))),
                constant(from),
                constant(to));
        inspiral.addTime();
        m.log("r", inspiral.speed().pow(-2));
        m.log("L", inspiral.axis().times(constant(first * (1 - first)).over(inspiral.speed())));
        m.log("S1", inspiral.holes().first().spin().times(first * first));
        m.log("S2", inspiral.holes().second().spin().times((1 - first) * (1 - first)));
        return Simulation.of(m.build())
                .over(Span.of(0, 1))
                .solver(Solver.of(Method.vern9()).tolerances(ORBIT_TOLERANCE, ORBIT_TOLERANCE))
                .saving(Saving.at(Arrays.stream(separations)
                        .map(r -> Math.abs(r / start.r() - 1) < 1e-12 ? 0 : (1 / Math.sqrt(r) - from) / (to - from))
                        .toArray()))
                .run()
                .get(0);
    }

    private double[] row(Configuration binary, double[] separations) {
        if (Double.isInfinite(binary.r())
                || Arrays.stream(separations).map(Spins::requireSeparation).anyMatch(Double::isInfinite)) {
            if (Double.isInfinite(threshold) || binary.spins().q() == 1) {
                throw new ModelException(
                        Double.isInfinite(threshold)
                                ? "an orbit-averaged inspiral cannot reach infinity; average over precession too"
                                : "the tilts of equal masses are undefined at infinity");
            }
        }
        double[] row = Arrays.copyOf(
                new double[] {
                    binary.spins().q(),
                    binary.spins().chi1(),
                    binary.spins().chi2(),
                    binary.theta1(),
                    binary.theta2(),
                    binary.deltaphi(),
                    binary.r(),
                    0
                },
                3 + WIDTH + separations.length);
        System.arraycopy(separations, 0, row, 3 + WIDTH, separations.length);
        return row;
    }

    private static Point point(Spins spins, double[] values, int first) {
        return new Point(
                spins.at(values[first], values[first + 1], values[first + 2], values[first + 3]), values[first + 4]);
    }

    /** One binary's progress through its separations. */
    private final class Traveller {
        final double[] row;
        final DoubleStream.Builder visited = DoubleStream.builder();
        final SplittableRandom random;
        Point now;
        int next = 3 + WIDTH;

        Traveller(double[] row) {
            this.row = row;
            now = point(new Spins(row[0], row[1], row[2]), row, 3);
            random = new SplittableRandom(seed * 0x9E3779B97F4A7C15L + Arrays.hashCode(Arrays.copyOf(row, next)));
            arrive(now);
        }

        double target() {
            return (now.binary().r() > threshold && row[next] < threshold)
                            || (now.binary().r() < threshold && row[next] > threshold)
                    ? threshold
                    : row[next];
        }

        boolean followsCycles() {
            return Math.max(now.binary().r(), target()) <= threshold;
        }

        double[] leg() {
            double scale = followsCycles() ? 1 : 0.5 / now.binary().spins().orbitalMomentum(1);
            return Leg.row(
                    now.binary().columns(), scale / Math.sqrt(now.binary().r()), scale / Math.sqrt(target()));
        }

        void advance(double[] result) {
            Configuration from = now.binary();
            if (result[result.length - 1] == Leg.FAILED) {
                next = row.length;
            } else if (followsCycles()) {
                arrive(new Point(from.spins().at(result[0], result[1], result[2], target()), now.time() + result[3]));
            } else {
                arrive(new Point(
                        Double.isInfinite(target())
                                ? from.spins().at(result[5], result[6], 0, target())
                                : new PrecessionCycle(from.spins(), result, target(), from.theta1(), from.theta2())
                                        .sample(random),
                        Double.NaN));
            }
        }

        private void arrive(Point point) {
            now = point;
            for (; next < row.length && row[next] == now.binary().r(); next++) {
                visited.add(now.binary().theta1())
                        .add(now.binary().theta2())
                        .add(now.binary().deltaphi())
                        .add(now.binary().r())
                        .add(now.time());
            }
        }
    }

    private List<double[]> chunk(List<double[]> rows) {
        List<Traveller> all = rows.stream().map(Traveller::new).toList();
        for (boolean orbit = false;
                all.stream().anyMatch(traveller -> traveller.next < traveller.row.length);
                orbit = !orbit) {
            boolean followsCycles = orbit;
            List<Traveller> moving = all.stream()
                    .filter(traveller ->
                            traveller.next < traveller.row.length && traveller.followsCycles() == followsCycles)
                    .toList();
            if (!moving.isEmpty()) {
                Iterator<double[]> results = (orbit ? Legs.orbit(Approximant.PRECESSION) : Legs.averaged())
                        .run(
                                moving.stream().map(Traveller::leg).toList(),
                                orbit ? ORBIT_TOLERANCE : AVERAGED_TOLERANCE,
                                threads)
                        .iterator();
                moving.forEach(traveller -> traveller.advance(results.next()));
            }
        }
        return all.stream()
                .map(traveller -> traveller.visited.build().toArray())
                .toList();
    }
}
