package dev.costate.physics.spin;

import dev.costate.ode.Cluster;
import dev.costate.ode.ModelException;
import dev.costate.ode.SolveException;
import dev.costate.physics.internal.Batch;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable description of how to evolve samples from their reference frequency, as LALSuite and PESummary do. Batches run in lanes, and a bad sample costs no other. */
public final class SpinEvolution {
    private static final double ISCO = 1 / Math.sqrt(6);
    /** PESummary does not evolve spins that are both this small. */
    private static final double NEGLIGIBLE_SPIN = 1e-3;

    private static final double TOLERANCE = 1e-8;
    private static final double HYBRID_TOLERANCE = 1e-9;

    /**
     * A sample with its new angles. At infinity, phi12 is NaN.
     *
     * @param note why it failed, or what to know about the result, or else empty
     */
    public record Result(Sample sample, boolean failed, String note) {}

    /** The tilts during a precession cycle. The mean is that of the cosine. */
    public record Tilts(Interval first, Interval second, double firstMean, double secondMean) {}

    private enum Kind {
        INFINITY,
        HYBRID,
        ISCO
    }

    private final Kind kind;
    private final double order;
    private final boolean withSpins;
    private final int threads;
    private final Batch batch;
    private @Nullable Cluster cluster;

    private SpinEvolution(Kind kind, double order, boolean withSpins, int threads, Batch batch) {
        this.kind = kind;
        this.order = order;
        this.withSpins = withSpins;
        this.threads = threads;
        this.batch = batch;
    }

    /** Averaged over precession, from the second-order orbital angular momentum without spin terms, as PESummary has it. */
    public static SpinEvolution toInfinity() {
        return of(Kind.INFINITY, 2, false);
    }

    /** By SpinTaylorT5 back to the speed 0.06 - 0.05 q^2, and averaged over precession from there. Choose it for accuracy; it costs a hundred times more. */
    public static SpinEvolution toInfinityHybrid() {
        return of(Kind.HYBRID, 1.5, true);
    }

    /** By SpinTaylorT5 to the speed 1/sqrt(6). Where the series break down before that, it keeps the last values and says so. */
    public static SpinEvolution toIsco() {
        return of(Kind.ISCO, 0, false);
    }

    /** What the precession average starts from: see {@link BlackHoles#orbitalAngularMomentum(Expr, double, boolean)}. LALSuite's default is order 2 with spins. */
    public SpinEvolution orbitalMomentum(double order, boolean withSpins) {
        return changed(order, withSpins, threads, batch);
    }

    public SpinEvolution threads(int count) {
        return changed(order, withSpins, count, batch);
    }

    /** As {@link Inspiral#checkpoint}. */
    public SpinEvolution checkpoint(Path file) {
        return changed(order, withSpins, threads, new Batch(file, batch.progress()));
    }

    /** Is told the share of the work that is done. */
    public SpinEvolution progress(DoubleConsumer listener) {
        return changed(order, withSpins, threads, new Batch(batch.checkpoint(), listener));
    }

    /** Shares a batch's chunks among other processes. The results keep their bits. */
    public SpinEvolution on(Cluster cluster) {
        SpinEvolution changed = changed(order, withSpins, threads, batch);
        changed.cluster = cluster;
        return changed;
    }

    /** The frequency is that of the gravitational wave, in Hz. */
    public Result run(Sample sample, double frequency) {
        return run(List.of(sample), frequency).get(0);
    }

    /** With one reference frequency for all, or one for each. */
    public List<Result> run(List<Sample> samples, double... frequencies) {
        if (frequencies.length != 1 && frequencies.length != samples.size()) {
            throw new ModelException(
                    samples.size() + " samples need one frequency or as many, not " + frequencies.length);
        }
        double[] speeds = IntStream.range(0, samples.size())
                .mapToDouble(i -> speed(samples.get(i), frequencies[i % frequencies.length]))
                .toArray();
        List<String> flaws = IntStream.range(0, samples.size())
                .mapToObj(i -> flaw(samples.get(i), speeds[i], kind != Kind.ISCO))
                .toList();
        List<double[]> rows = IntStream.range(0, samples.size())
                .filter(i -> flaws.get(i).isEmpty())
                .mapToObj(i -> Leg.row(samples.get(i).values(), speeds[i], 0))
                .toList();
        String task = kind + " " + order + " " + withSpins;
        Iterator<double[]> results = (cluster == null
                        ? batch.run(task, rows, this::chunk)
                        : batch.run(task, rows, cluster, worker(kind, order, withSpins)))
                .iterator();
        return IntStream.range(0, samples.size())
                .mapToObj(i -> flaws.get(i).isEmpty()
                        ? result(samples.get(i), speeds[i], results.next())
                        : failure(samples.get(i), flaws.get(i)))
                .toList();
    }

    /** The precession average out to a finite orbital angular momentum, for a total mass of 1. */
    public Tilts tiltsAt(Sample sample, double frequency, double orbitalMomentum) {
        double[] row = checkedRow(sample, frequency, 0.5 / orbitalMomentum);
        double[] result = Legs.tilts(order, withSpins, true)
                .run(List.<double[]>of(row), TOLERANCE / 100, 1)
                .get(0);
        if (result[7] == Leg.FAILED) {
            throw new SolveException("the evolution failed");
        }
        if (!(orbitalMomentum > 0.5 / result[6])) {
            throw new ModelException("the orbital angular momentum must exceed that at the start, " + 0.5 / result[6]
                    + ", and " + orbitalMomentum + " does not");
        }
        if (sample.a1() * sample.a2() == 0) {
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
                Legs.tilts(order, withSpins, false).precisely(checkedRow(sample, frequency, 0)));
    }

    private static SpinEvolution of(Kind kind, double order, boolean withSpins) {
        return new SpinEvolution(kind, order, withSpins, Runtime.getRuntime().availableProcessors(), Batch.PLAIN);
    }

    private SpinEvolution changed(double order, boolean withSpins, int threads, Batch batch) {
        SpinEvolution changed = new SpinEvolution(kind, order, withSpins, threads, batch);
        changed.cluster = cluster;
        return changed;
    }

    private static Cluster.Worker<double[][], double[][]> worker(Kind kind, double order, boolean withSpins) {
        return rows ->
                of(kind, order, withSpins).threads(1).chunk(List.of(rows)).toArray(double[][]::new);
    }

    private double[] checkedRow(Sample sample, double frequency, double end) {
        String flaw = kind != Kind.INFINITY
                ? "this needs the evolution toInfinity()"
                : flaw(sample, speed(sample, frequency), end == 0);
        if (!flaw.isEmpty()) {
            throw new ModelException(flaw);
        }
        return Leg.row(sample.values(), speed(sample, frequency), end);
    }

    private static double speed(Sample sample, double frequency) {
        return Math.cbrt(Math.PI * BlackHoles.SOLAR_SECONDS * (sample.mass1() + sample.mass2()) * frequency);
    }

    private static String flaw(Sample sample, double speed, boolean toInfinity) {
        String own = sample.flaw();
        return !own.isEmpty()
                ? own
                : !(speed > 0)
                        ? "the reference frequency must be positive"
                        : speed >= 1
                                ? "at the reference frequency the holes would orbit faster than light"
                                : toInfinity && sample.mass1() == sample.mass2()
                                        ? "the tilts of equal masses are undefined at infinity"
                                        : "";
    }

    private List<double[]> chunk(List<double[]> rows) {
        if (kind == Kind.ISCO) {
            return Legs.orbit(Approximant.SPIN_TAYLOR_T5)
                    .run(
                            rows.stream()
                                    .map(row -> Leg.row(
                                            row, row[7], Math.max(row[2], row[3]) <= NEGLIGIBLE_SPIN ? row[7] : ISCO))
                                    .toList(),
                            TOLERANCE,
                            threads);
        }
        if (kind == Kind.INFINITY) {
            return Legs.tilts(order, withSpins, false).run(rows, TOLERANCE, threads);
        }
        List<double[]> back = rows.stream()
                .map(row -> Leg.row(
                        row,
                        row[7],
                        Math.min(row[7], 0.06 - 0.05 * Math.pow(Math.min(row[0] / row[1], row[1] / row[0]), 2))))
                .toList();
        List<double[]> angles = Legs.orbit(Approximant.SPIN_TAYLOR_T5_CORRECTED).run(back, HYBRID_TOLERANCE, threads);
        IntPredicate failed = i -> angles.get(i)[4] == Leg.FAILED;
        Iterator<double[]> ends = Legs.tilts(order, withSpins, false)
                .run(
                        IntStream.range(0, rows.size())
                                .filter(failed.negate())
                                .mapToObj(i -> {
                                    double[] row = Leg.row(rows.get(i), back.get(i)[8], 0);
                                    System.arraycopy(angles.get(i), 0, row, 4, 3);
                                    return row;
                                })
                                .toList(),
                        TOLERANCE,
                        threads)
                .iterator();
        return IntStream.range(0, rows.size())
                .mapToObj(i -> failed.test(i) ? angles.get(i) : ends.next())
                .toList();
    }

    private Result result(Sample sample, double speed, double[] values) {
        double ending = values[values.length - 1];
        if (ending == Leg.FAILED) {
            return failure(sample, "the evolution failed");
        }
        double between = kind != Kind.ISCO
                ? Double.NaN
                : sample.a1() * sample.a2() == 0 ? sample.phi12() : values[2] < 0 ? values[2] + 2 * Math.PI : values[2];
        // A lone spin keeps its tilt.
        boolean lone = sample.a1() * sample.a2() == 0;
        return new Result(
                sample.withAngles(lone ? sample.tilt1() : values[0], lone ? sample.tilt2() : values[1], between),
                false,
                ending == Leg.STOPPED
                        ? "the post-Newtonian series broke down short of ISCO, so these are the last values"
                        : speed > ISCO ? "the reference frequency is above that of ISCO" : "");
    }

    private static Result failure(Sample sample, String note) {
        return new Result(sample.withAngles(Double.NaN, Double.NaN, Double.NaN), true, note);
    }
}
