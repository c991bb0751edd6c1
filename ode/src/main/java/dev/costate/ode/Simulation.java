package dev.costate.ode;

import dev.costate.autodiff.KernelMode;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.solve.Ensemble;
import dev.costate.ode.internal.solve.Pacer;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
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
        Simulation changed = copy();
        changed.scenarios = scenarios;
        changed.span = span;
        return changed;
    }

    public Simulation solver(Solver solver) {
        solver.requireSuits(model);
        Simulation changed = copy();
        changed.solver = solver;
        return changed;
    }

    public Simulation saving(Saving saving) {
        Simulation changed = copy();
        changed.saving = saving;
        return changed;
    }

    /** The results have the same bits for any count. */
    public Simulation threads(int threads) {
        if (threads < 1) {
            throw new ModelException("the number of threads must be at least 1, not " + threads);
        }
        Simulation changed = copy();
        changed.threads = threads;
        return changed;
    }

    public Simulation kernelMode(KernelMode kernelMode) {
        Simulation changed = copy();
        changed.kernelMode = kernelMode;
        return changed;
    }

    /** Seeds {@link Moment#random}. The default is 0. */
    public Simulation seed(long seed) {
        Simulation changed = copy();
        changed.seed = seed;
        return changed;
    }

    /**
     * Lets simulated time pass no faster than this many units in a second, by waiting after each step and before the updates
     * at its end. Choose it to drive an animation or a device from a clock's action. It changes no result.
     */
    public Simulation realTime(double rate) {
        if (!(rate > 0 && Double.isFinite(rate))) {
            throw new ModelException("the real-time rate must be a positive number, not " + rate);
        }
        Simulation changed = copy();
        changed.realTimeRate = rate;
        return changed;
    }

    /** Lets another thread pause or stop {@link #run}. The control stays behind when the simulation is serialised. */
    public Simulation control(RemoteControl control) {
        Simulation changed = copy();
        changed.control = control;
        return changed;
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
        Simulation changed = copy();
        changed.cluster = cluster;
        return changed;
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
        return Ensemble.simulate(
                this,
                parameters,
                () -> realTimeRate > 0 || control != null
                        ? new Pacer(realTimeRate, control, control == null ? elapsed -> {} : control::report)
                        : null);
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

    private Simulation copy() {
        Simulation copy = new Simulation(model);
        copy.scenarios = scenarios;
        copy.span = span;
        copy.solver = solver;
        copy.saving = saving;
        copy.threads = threads;
        copy.kernelMode = kernelMode;
        copy.seed = seed;
        copy.realTimeRate = realTimeRate;
        copy.control = control;
        copy.cluster = cluster;
        return copy;
    }
}
