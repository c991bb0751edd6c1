package dev.costate.physics.spin;

import dev.costate.ode.Cluster;
import dev.costate.ode.ModelException;
import dev.costate.ode.SolveException;
import dev.costate.physics.internal.Batch;
import dev.costate.physics.spin.internal.batch.InspiralProblem;
import dev.costate.physics.spin.internal.batch.InspiralSolver;
import dev.costate.physics.spin.internal.batch.InspiralSolvers;
import dev.costate.physics.spin.internal.batch.SampleEvolution;
import dev.costate.physics.spin.internal.batch.SampleEvolution.Kind;
import dev.costate.physics.spin.internal.dynamics.KeplersLaw;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of how to evolve samples from their reference frequency, as LALSuite and PESummary do.
 * Batches run in lanes, and a bad sample costs no other.
 */
public final class SpinEvolution {
    /**
     * A sample with its new angles. At infinity, phi12 is NaN.
     *
     * @param note why it failed, or what to know about the result, or else empty
     */
    public record Result(Sample sample, boolean failed, String note) {}

    /** The tilts during a precession cycle. The mean is that of the cosine. */
    public record Tilts(Interval first, Interval second, double firstMean, double secondMean) {}

    private SampleEvolution evolution;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Batch batch = Batch.PLAIN;
    private @Nullable Cluster cluster;

    private SpinEvolution(Kind kind, double order, boolean withSpins) {
        evolution = new SampleEvolution(kind, order, withSpins);
    }

    private SpinEvolution(SpinEvolution original) {
        evolution = original.evolution;
        threads = original.threads;
        batch = original.batch;
        cluster = original.cluster;
    }

    /**
     * Averages over precession, from the second-order orbital angular momentum without spin terms, as PESummary has it.
     */
    public static SpinEvolution toInfinity() {
        return new SpinEvolution(Kind.INFINITY, 2, false);
    }

    /**
     * Evolves by SpinTaylorT5 back to the speed 0.06 - 0.05 q^2, and averaged over precession from there. Choose it for
     * accuracy; it costs a hundred times more.
     */
    public static SpinEvolution toInfinityHybrid() {
        return new SpinEvolution(Kind.HYBRID, 1.5, true);
    }

    /**
     * Evolves by SpinTaylorT5 to the speed 1/sqrt(6). Where the series break down before that, it keeps the last values
     * and says so.
     */
    public static SpinEvolution toIsco() {
        return new SpinEvolution(Kind.ISCO, 0, false);
    }

    /**
     * What the precession average starts from: see
     * {@link BlackHoles#orbitalAngularMomentum(dev.costate.autodiff.Expr, double, boolean)}. LALSuite's default is
     * order 2 with spins.
     */
    public SpinEvolution orbitalMomentum(double order, boolean withSpins) {
        return changed(copy -> copy.evolution = new SampleEvolution(evolution.kind(), order, withSpins));
    }

    public SpinEvolution threads(int count) {
        return changed(copy -> copy.threads = count);
    }

    /**
     * Notes finished work in a file, and takes it up from there after an interruption. The file is deleted at the end.
     */
    public SpinEvolution checkpoint(Path file) {
        return changed(copy -> copy.batch = new Batch(file, batch.progress()));
    }

    /** Tells a listener the share of the work that is done. */
    public SpinEvolution progress(DoubleConsumer listener) {
        return changed(copy -> copy.batch = new Batch(batch.checkpoint(), listener));
    }

    /** Shares a batch's chunks among other processes. The results keep their bits. */
    public SpinEvolution on(Cluster cluster) {
        return changed(copy -> copy.cluster = cluster);
    }

    /** Evolves one sample from a gravitational-wave frequency in Hz. */
    public Result run(Sample sample, double frequency) {
        return run(List.of(sample), frequency).get(0);
    }

    /** Evolves samples with one reference frequency for all, or one for each. */
    public List<Result> run(List<Sample> samples, double... frequencies) {
        if (frequencies.length != 1 && frequencies.length != samples.size()) {
            throw new ModelException(
                    samples.size() + " samples need one frequency or as many, not " + frequencies.length);
        }
        double[] speeds = new double[samples.size()];
        String[] flaws = new String[samples.size()];
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < samples.size(); i++) {
            Sample sample = samples.get(i);
            speeds[i] = speed(sample, frequencies[i % frequencies.length]);
            flaws[i] = flaw(sample, speeds[i], evolution.kind() != Kind.ISCO);
            if (flaws[i].isEmpty()) {
                rows.add(new InspiralProblem(sample.values(), speeds[i], 0).row());
            }
        }
        Iterator<double[]> solutions = solve(rows).iterator();
        List<Result> results = new ArrayList<>(samples.size());
        for (int i = 0; i < samples.size(); i++) {
            Sample sample = samples.get(i);
            results.add(flaws[i].isEmpty() ? result(sample, speeds[i], solutions.next()) : failure(sample, flaws[i]));
        }
        return Collections.unmodifiableList(results);
    }

    /** The precession average out to a finite orbital angular momentum, for a total mass of 1. */
    public Tilts tiltsAt(Sample sample, double frequency, double orbitalMomentum) {
        InspiralProblem problem = checkedProblem(sample, frequency, 0.5 / orbitalMomentum);
        double[] result = InspiralSolvers.tiltsWithBounds(evolution.order(), evolution.withSpins())
                .solve(List.of(problem), SampleEvolution.TOLERANCE / 100, 1)
                .get(0);
        if (InspiralSolver.failed(result)) {
            throw new SolveException("the evolution failed");
        }
        double atStart = 0.5 / result[6];
        if (!(orbitalMomentum > atStart)) {
            throw new ModelException("the orbital angular momentum must exceed that at the start, " + atStart + ", and "
                    + orbitalMomentum + " does not");
        }
        if (keepsItsAngles(sample)) {
            return new Tilts(
                    new Interval(sample.tilt1(), sample.tilt1()),
                    new Interval(sample.tilt2(), sample.tilt2()),
                    sample.tilt1(),
                    sample.tilt2());
        }
        return new Tilts(new Interval(result[2], result[3]), new Interval(result[4], result[5]), result[0], result[1]);
    }

    /** The precession average to infinity, in double-double arithmetic. {@link #run} falls back on it by itself. */
    public Result runPrecisely(Sample sample, double frequency) {
        return result(
                sample,
                speed(sample, frequency),
                InspiralSolvers.tiltsAtInfinity(evolution.order(), evolution.withSpins())
                        .solvePrecisely(checkedProblem(sample, frequency, 0)));
    }

    private SpinEvolution changed(Consumer<SpinEvolution> change) {
        SpinEvolution copy = new SpinEvolution(this);
        change.accept(copy);
        return copy;
    }

    private List<double[]> solve(List<double[]> rows) {
        return cluster == null
                ? batch.run(evolution.task(), rows, chunk -> evolution.solve(chunk, threads))
                : batch.run(evolution.task(), rows, cluster, evolution.worker());
    }

    /** The precession average of one sample, up to a value of 1/(2L). A flaw of the sample is an error. */
    private InspiralProblem checkedProblem(Sample sample, double frequency, double end) {
        if (evolution.kind() != Kind.INFINITY) {
            throw new ModelException("this needs the evolution toInfinity()");
        }
        double speed = speed(sample, frequency);
        String flaw = flaw(sample, speed, end == 0);
        if (!flaw.isEmpty()) {
            throw new ModelException(flaw);
        }
        return new InspiralProblem(sample.values(), speed, end);
    }

    private static double speed(Sample sample, double frequency) {
        return KeplersLaw.speed(sample.mass1() + sample.mass2(), frequency);
    }

    /** Why a sample cannot be evolved from this speed, or else empty. */
    private static String flaw(Sample sample, double speed, boolean toInfinity) {
        String own = sample.flaw();
        if (!own.isEmpty()) {
            return own;
        }
        if (!(speed > 0)) {
            return "the reference frequency must be positive";
        }
        if (speed >= 1) {
            return "at the reference frequency the holes would orbit faster than light";
        }
        return toInfinity && sample.mass1() == sample.mass2() ? Spins.EQUAL_MASSES_AT_INFINITY : "";
    }

    private Result result(Sample sample, double speed, double[] solution) {
        if (InspiralSolver.failed(solution)) {
            return failure(sample, "the evolution failed");
        }
        boolean atIsco = evolution.kind() == Kind.ISCO;
        Sample evolved;
        if (keepsItsAngles(sample)) {
            evolved = sample.withAngles(sample.tilt1(), sample.tilt2(), atIsco ? sample.phi12() : Double.NaN);
        } else {
            evolved = sample.withAngles(solution[0], solution[1], atIsco ? nonNegative(solution[2]) : Double.NaN);
        }
        return new Result(evolved, false, note(speed, solution));
    }

    /** A lone spin precesses at a constant tilt. */
    private static boolean keepsItsAngles(Sample sample) {
        return sample.a1() * sample.a2() == 0;
    }

    private static double nonNegative(double angle) {
        return angle < 0 ? angle + 2 * Math.PI : angle;
    }

    private static String note(double speed, double[] solution) {
        if (InspiralSolver.stopped(solution)) {
            return "the post-Newtonian series broke down short of ISCO, so these are the last values";
        }
        return speed > SampleEvolution.ISCO_SPEED ? "the reference frequency is above that of ISCO" : "";
    }

    private static Result failure(Sample sample, String note) {
        return new Result(sample.withAngles(Double.NaN, Double.NaN, Double.NaN), true, note);
    }
}
