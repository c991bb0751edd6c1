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
import dev.costate.physics.spin.internal.batch.InspiralPath;
import dev.costate.physics.spin.internal.batch.InspiralProblem;
import dev.costate.physics.spin.internal.batch.InspiralSolvers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/**
 * An immutable description of how to take binaries from one separation to others, inward or outward. Batches run in
 * lanes.
 */
public final class Inspiral {
    private static final double ORBIT_TOLERANCE = 1e-12;
    private static final double AVERAGED_TOLERANCE = 1e-10;

    /**
     * A binary on its way. The time since the start, in units of the total mass, is NaN once precession has been
     * averaged over.
     */
    public record Point(Configuration binary, double time) {}

    /** Within this separation, the orbit-averaged equations are used. */
    private final double threshold;

    private long seed;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Batch batch = Batch.PLAIN;

    private Inspiral(double threshold) {
        this.threshold = threshold;
    }

    private Inspiral(Inspiral original) {
        threshold = original.threshold;
        seed = original.seed;
        threads = original.threads;
        batch = original.batch;
    }

    /** An inspiral that follows each precession cycle, so its cost grows as r^1.5. */
    public static Inspiral orbitAveraged() {
        return hybrid(Double.POSITIVE_INFINITY);
    }

    /**
     * An inspiral that reaches any separation, infinity too, but forgets the phase of the cycle: angles at a finite
     * separation are drawn at a random time.
     */
    public static Inspiral precessionAveraged() {
        return hybrid(Double.MIN_VALUE);
    }

    /** An inspiral that is averaged over precession beyond a separation, and only over the orbit within it. */
    public static Inspiral hybrid(double separation) {
        return new Inspiral(Spins.requireSeparation(separation));
    }

    /** Seeds the phases that are drawn. A binary's phases depend only on the seed and on that binary. */
    public Inspiral seed(long seed) {
        return changed(copy -> copy.seed = seed);
    }

    public Inspiral threads(int count) {
        return changed(copy -> copy.threads = count);
    }

    /**
     * Notes finished work in a file, and takes it up from there after an interruption. The file is deleted at the end.
     */
    public Inspiral checkpoint(Path file) {
        return changed(copy -> copy.batch = new Batch(file, batch.progress()));
    }

    /** Tells a listener the share of the work that is done. */
    public Inspiral progress(DoubleConsumer listener) {
        return changed(copy -> copy.batch = new Batch(batch.checkpoint(), listener));
    }

    /**
     * The binary at each of these separations in turn.
     *
     * @throws SolveException if it cannot get there
     */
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

    /** The points of each binary at its own list of separations. */
    public List<List<Point>> run(List<Configuration> binaries, List<double[]> separations) {
        if (binaries.size() != separations.size()) {
            throw new ModelException(
                    binaries.size() + " binaries need as many lists of separations, not " + separations.size());
        }
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < binaries.size(); i++) {
            requireReachable(binaries.get(i), separations.get(i));
            rows.add(InspiralPath.row(binaries.get(i), separations.get(i)));
        }
        List<double[]> visited = batch.run("inspiral " + threshold + " " + seed, rows, this::solve);
        return IntStream.range(0, rows.size())
                .mapToObj(i -> InspiralPath.points(binaries.get(i).spins(), visited.get(i)))
                .toList();
    }

    /**
     * The orbit-averaged motion of the three angular momenta in the frame that they are given in. The run's signals are
     * r, time, L, S1 and S2.
     */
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

    private Inspiral changed(Consumer<Inspiral> change) {
        Inspiral copy = new Inspiral(this);
        change.accept(copy);
        return copy;
    }

    private void requireReachable(Configuration binary, double[] separations) {
        boolean infinite = Double.isInfinite(binary.r())
                || Arrays.stream(separations).map(Spins::requireSeparation).anyMatch(Double::isInfinite);
        if (infinite && Double.isInfinite(threshold)) {
            throw new ModelException("an orbit-averaged inspiral cannot reach infinity; average over precession too");
        }
        if (infinite && binary.spins().q() == 1) {
            throw new ModelException(Spins.EQUAL_MASSES_AT_INFINITY);
        }
    }

    /** Takes all binaries to their last separations, by turns under each kind of average, so that they share lanes. */
    private List<double[]> solve(List<double[]> rows) {
        List<InspiralPath> paths = rows.stream()
                .map(row -> new InspiralPath(row, threshold, seed, PrecessionCycle::new))
                .toList();
        boolean orbitAveraged = false;
        while (!paths.stream().allMatch(InspiralPath::isFinished)) {
            advance(paths, orbitAveraged);
            orbitAveraged = !orbitAveraged;
        }
        return paths.stream().map(InspiralPath::visited).toList();
    }

    /** Solves the next part of each path that needs this kind of average. */
    private void advance(List<InspiralPath> paths, boolean orbitAveraged) {
        List<InspiralPath> moving = paths.stream()
                .filter(path -> !path.isFinished() && path.isOrbitAveraged() == orbitAveraged)
                .toList();
        if (moving.isEmpty()) {
            return;
        }
        List<InspiralProblem> problems =
                moving.stream().map(InspiralPath::nextProblem).toList();
        List<double[]> solutions = orbitAveraged
                ? InspiralSolvers.orbitAveraged(Approximant.PRECESSION).solve(problems, ORBIT_TOLERANCE, threads)
                : InspiralSolvers.precessionAveraged().solve(problems, AVERAGED_TOLERANCE, threads);
        for (int i = 0; i < moving.size(); i++) {
            moving.get(i).advance(solutions.get(i));
        }
    }
}
