package dev.costate.ode;

import dev.costate.autodiff.KernelMode;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.solve.Ensemble;
import dev.costate.ode.internal.solve.Pacer;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An immutable description of what to solve. Each method that takes an argument returns a changed copy. */
public final class Simulation implements Serializable {
    private final Model model;
    private Scenarios scenarios = Scenarios.single();
    private @Nullable Span span;
    private Solver solver = Solver.tsit5();
    private Saving saving = Saving.steps().dense();
    private int threads = Runtime.getRuntime().availableProcessors();
    private KernelMode kernelMode = KernelMode.AUTO;

    private long seed;
    private double realTimeRate;
    private transient @Nullable RemoteControl control;
    private transient @Nullable Cluster cluster;

    private Simulation(Model model) {
        this.model = model;
    }

    private Simulation(Simulation original) {
        model = original.model;
        scenarios = original.scenarios;
        span = original.span;
        solver = original.solver;
        saving = original.saving;
        threads = original.threads;
        kernelMode = original.kernelMode;
        seed = original.seed;
        realTimeRate = original.realTimeRate;
        control = original.control;
        cluster = original.cluster;
    }

    /** By default it uses Tsit5 and all cores, and keeps every step with its interpolant. It still needs a span. */
    public static Simulation of(Model model) {
        return new Simulation(model);
    }

    /** A single run. */
    public Simulation over(Span span) {
        return over(Scenarios.single(), span);
    }

    /** One run for each scenario. */
    public Simulation over(Scenarios scenarios, Span span) {
        for (String name : model.scenarioNames()) {
            if (!scenarios.names().contains(name)) {
                throw new ModelException("the model needs the scenario value '" + name + "', but the scenarios give "
                        + (scenarios.names().isEmpty() ? "none" : String.join(", ", scenarios.names())));
            }
        }
        return changed(copy -> {
            copy.scenarios = scenarios;
            copy.span = span;
        });
    }

    public Simulation solver(Solver solver) {
        solver.requireSuits(model);
        return changed(copy -> copy.solver = solver);
    }

    public Simulation saving(Saving saving) {
        return changed(copy -> copy.saving = saving);
    }

    /** The results have the same bits for any count. */
    public Simulation threads(int threads) {
        if (threads < 1) {
            throw new ModelException("the number of threads must be at least 1, not " + threads);
        }
        return changed(copy -> copy.threads = threads);
    }

    public Simulation kernelMode(KernelMode kernelMode) {
        return changed(copy -> copy.kernelMode = kernelMode);
    }

    /** Seeds {@link Moment#random}. The default is 0. */
    public Simulation seed(long seed) {
        return changed(copy -> copy.seed = seed);
    }

    /**
     * Lets simulated time pass no faster than this many units in a second, by waiting after each step and before the updates
     * at its end. Choose it to drive an animation or a device from a clock's action. It changes no result.
     */
    public Simulation realTime(double rate) {
        if (!(rate > 0 && Double.isFinite(rate))) {
            throw new ModelException("the real-time rate must be a positive number, not " + rate);
        }
        return changed(copy -> copy.realTimeRate = rate);
    }

    /** Lets another thread pause or stop {@link #run}. The control stays behind when the simulation is serialised. */
    public Simulation control(RemoteControl control) {
        return changed(copy -> copy.control = control);
    }

    /**
     * Shares the scenarios among other processes, for {@link #run} and for costs, gradients and training on this
     * simulation. The results keep their bits. The caller closes the cluster.
     */
    public Simulation on(Cluster cluster) {
        for (Rule rule : Definition.of(model).rules()) {
            if (!rule.actions().isEmpty()) {
                throw new ModelException(rule.description() + " runs Java code, which cannot be moved to a cluster");
            }
        }
        return changed(copy -> copy.cluster = cluster);
    }

    public Optional<Cluster> cluster() {
        return Optional.ofNullable(cluster);
    }

    /** Solves at the model's own parameters. */
    public List<Run> run() {
        return run(model.parameters());
    }

    /** Solves every scenario. A run that fails says so in its status, and does not affect the others. */
    public List<Run> run(Parameters parameters) {
        return Ensemble.simulate(this, parameters, this::newPacer);
    }

    /**
     * Solves every scenario in this process, and saves each run at its own times, as {@link Saving#at} would. Choose it to
     * compare runs with measurements that were taken at different times.
     *
     * @param times for each scenario, times within its span
     */
    public List<Run> runAt(Parameters parameters, List<double[]> times) {
        return Ensemble.simulateAt(this, parameters, times, this::newPacer);
    }

    /**
     * For each scenario, the times to save that are known before its run. Runs over the same span share one array.
     *
     * @throws ModelException if one lies outside its span
     */
    public List<double[]> saveTimes() {
        Map<List<Double>, double[]> bySpan = new HashMap<>();
        double[][] times = new double[scenarios.size()][];
        for (int run = 0; run < times.length; run++) {
            double start = span().start(scenarios, run);
            double stop = span().stop(scenarios, run);
            times[run] = bySpan.computeIfAbsent(List.of(start, stop), unused -> saving.times(start, stop));
        }
        return List.of(times);
    }

    public Model model() {
        return model;
    }

    public Scenarios scenarios() {
        return scenarios;
    }

    public Span span() {
        if (span == null) {
            throw new ModelException("no span of time is given; call over(...) first");
        }
        return span;
    }

    public Solver solver() {
        return solver;
    }

    public Saving saving() {
        return saving;
    }

    public int threads() {
        return threads;
    }

    public KernelMode kernelMode() {
        return kernelMode;
    }

    public long seed() {
        return seed;
    }

    private @Nullable Pacer newPacer() {
        if (control != null) {
            return new Pacer(realTimeRate, control, control::report);
        }
        return realTimeRate > 0 ? new Pacer(realTimeRate, null, elapsed -> {}) : null;
    }

    private Simulation changed(Consumer<Simulation> change) {
        Simulation copy = new Simulation(this);
        change.accept(copy);
        return copy;
    }
}
