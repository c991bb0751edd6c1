package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.physics.fewbody.internal.motion.AveragedMotion;
import dev.costate.physics.fewbody.internal.motion.DirectMotion;
import dev.costate.physics.fewbody.internal.motion.EquationsOfMotion;
import dev.costate.physics.fewbody.internal.motion.StateRegistry;
import dev.costate.physics.fewbody.internal.motion.SystemSignals;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An immutable description of a run of a system. Each method that takes an argument returns a changed copy. */
public final class Evolution {
    /** A state's absolute tolerance is the relative one times this share of its size at the start. */
    private static final double FLOOR = 0.01;

    /** A time, from the system's start time and its shortest and longest periods. */
    private interface Timing {
        double of(double start, DoubleSupplier shortest, DoubleSupplier longest);
    }

    /** What to save, from the times at which the run starts and ends. */
    private interface SavingForSpan {
        Saving of(double start, double end);
    }

    private record Prepared(FewBody system, Simulation simulation) {}

    private final Function<ModelBuilder, FewBody> description;
    private String name = "system";
    private List<Force> forces = List.of(Forces.newtonian());
    private List<Condition> conditions = List.of(Conditions.collision());
    private Scenarios scenarios = Scenarios.single();
    private Timing stop = (start, shortest, longest) -> start + longest.getAsDouble();
    private Timing step = (start, shortest, longest) -> 0;
    private SavingForSpan saving = (start, end) -> Saving.steps().dense();
    private UnaryOperator<Solver> tuning = solver -> solver;
    private @Nullable Method method;
    private double tolerance = 1e-13;
    private boolean averaged;
    private volatile @Nullable Prepared prepared;

    private Evolution(Function<ModelBuilder, FewBody> description) {
        this.description = description;
    }

    /**
     * A run of a system. By default it runs for the longest period under Newtonian gravity, stops at a collision, and
     * keeps every step.
     */
    public static Evolution of(FewBody system) {
        return of(model -> system);
    }

    /** A run of a system that uses the parameters, scenario values or time of the model that it is given. */
    public static Evolution of(Function<ModelBuilder, FewBody> system) {
        return new Evolution(system);
    }

    public Evolution named(String name) {
        return changed(copy -> copy.name = name);
    }

    /** Replaces all forces, so {@link Forces#newtonian} is usually among these. */
    public Evolution forces(Force... forces) {
        return changed(copy -> copy.forces = List.of(forces));
    }

    /** Replaces all conditions, the collision included. */
    public Evolution conditions(Condition... conditions) {
        return changed(copy -> copy.conditions = List.of(conditions));
    }

    /** Makes one run for each scenario, in lanes. Periods and tolerances are taken from the first. */
    public Evolution over(Scenarios scenarios) {
        return changed(copy -> copy.scenarios = scenarios);
    }

    public Evolution until(double time) {
        return changed(copy -> copy.stop = (start, shortest, longest) -> time);
    }

    /** Runs for a multiple of the longest period. */
    public Evolution periods(double count) {
        return changed(copy -> copy.stop = (start, shortest, longest) -> start + count * longest.getAsDouble());
    }

    /**
     * Chooses the method. The default is {@code rkn12} where the forces depend on positions alone, and else
     * {@code vern9}.
     */
    public Evolution method(Method method) {
        return changed(copy -> copy.method = method);
    }

    /** The relative error of a step. The default is 1e-13. */
    public Evolution tolerance(double tolerance) {
        return changed(copy -> copy.tolerance = tolerance);
    }

    public Evolution fixedStep(double time) {
        Calculus.positive("the step", constant(time));
        return changed(copy -> copy.step = (start, shortest, longest) -> time);
    }

    /** A fixed step as a share of the shortest period. */
    public Evolution fixedStepInPeriods(double share) {
        Calculus.positive("the step", constant(share));
        return changed(copy -> copy.step = (start, shortest, longest) -> share * shortest.getAsDouble());
    }

    /** Any further change to the solver, such as a first step or a budget of steps or wall time. */
    public Evolution solver(UnaryOperator<Solver> change) {
        return changed(copy -> copy.tuning = solver -> change.apply(tuning.apply(solver)));
    }

    public Evolution saving(Saving saving) {
        return changed(copy -> copy.saving = (start, end) -> saving);
    }

    /** Saves this many evenly spaced points, both ends included. */
    public Evolution savingPoints(int count) {
        if (count < 2) {
            throw new ModelException("the saved points include both ends, so there must be 2 or more, not " + count);
        }
        return changed(copy -> copy.saving =
                (start, end) -> start == end ? Saving.ends() : Saving.every(Math.abs(end - start) / (count - 1)));
    }

    /**
     * Averages a binary over its orbit, to first order in the forces beyond Newton's. Choose it for spans of very many
     * orbits.
     */
    public Evolution averaged() {
        return changed(copy -> copy.averaged = true);
    }

    public FewBody system() {
        return prepare().system();
    }

    /**
     * Whether the energy should stay the same, so that {@code energyError} is an error. It need not with radiation,
     * friction, a driving force or bodies that change; then there is the signed signal {@code energyChange}.
     */
    public boolean conservesEnergy() {
        return !simulation().model().signalNames().contains(SystemSignals.ENERGY_CHANGE);
    }

    /**
     * The run as a simulation of an ordinary model: for gradients, fits, extended precision, or a choice of threads.
     */
    public Simulation simulation() {
        return prepare().simulation();
    }

    /** Solves the first scenario, or the only one. */
    public Solution run() {
        return solution(simulation()
                .over(scenarios.select(0), simulation().span())
                .run()
                .get(0));
    }

    /** Reads a run of {@link #simulation} by body and orbit. */
    public Solution solution(Run run) {
        return new Solution(system(), simulation().model(), run);
    }

    private Prepared prepare() {
        Prepared known = prepared;
        if (known == null) {
            ModelBuilder builder = Model.builder(name);
            FewBody system = description.apply(builder);
            EquationsOfMotion motion = averaged
                    ? new AveragedMotion(system.initial, builder, forces, Bodies::new)
                    : DirectMotion.declare(system.initial, builder, forces, Bodies::new);
            conditions.forEach(condition -> condition.watch(motion.now()));
            known = new Prepared(system, simulate(system, builder.build(), motion));
            prepared = known;
        }
        return known;
    }

    private Simulation simulate(FewBody system, Model model, EquationsOfMotion motion) {
        double start = system.startTime();
        DoubleSupplier shortest = () -> periods(system, model, motion).getMin();
        DoubleSupplier longest = () -> periods(system, model, motion).getMax();
        double end = stop.of(start, shortest, longest);
        Simulation simulation = Simulation.of(model).over(scenarios, Span.of(start, end));
        Solver solver = adaptiveSolver(model, motion);
        double fixed = step.of(start, shortest, longest);
        return simulation
                .solver(tuning.apply(fixed > 0 ? solver.fixedStep(fixed) : solver))
                .saving(saving.of(start, end));
    }

    /** Each state's absolute tolerance follows its typical size, so that the units do not matter. */
    private Solver adaptiveSolver(Model model, EquationsOfMotion motion) {
        Solver solver = Solver.of(method != null ? method : defaultMethod(motion))
                .tolerances(tolerance, tolerance)
                .maxSteps(Long.MAX_VALUE);
        StateRegistry states = motion.states();
        Vec sizes = states.atStart(Vec.of(List.copyOf(states.scales.values())));
        double[] scales = Calculus.nominal(sizes.toList(), model, scenarios);
        int index = 0;
        for (String state : states.scales.keySet()) {
            double scale = scales[index++];
            solver = solver.tolerances(state, tolerance, Double.isFinite(scale) ? tolerance * FLOOR * scale : 0);
        }
        return solver;
    }

    private static Method defaultMethod(EquationsOfMotion motion) {
        return motion.isSecondOrder() ? Method.rkn12() : Method.vern9();
    }

    /** The periods of the bound orbits at the start. */
    private DoubleSummaryStatistics periods(FewBody system, Model model, EquationsOfMotion motion) {
        List<Expr> periodsOrZeros = new ArrayList<>();
        for (Pair pair : motion.now().pairs(system.isArbitrary ? Coupling.FULL : Coupling.HIERARCHICAL)) {
            Elements orbit = pair.elements();
            Expr isBound = orbit.inverseAxis().times(orbit.position().norm()).greaterThan(1e-12);
            periodsOrZeros.add(where(isBound, orbit.period(), constant(0)));
        }
        Vec periods = motion.states().atStart(Vec.of(periodsOrZeros));
        var bound = Arrays.stream(Calculus.nominal(periods.toList(), model, scenarios))
                .filter(period -> period > 0)
                .summaryStatistics();
        if (bound.getCount() == 0) {
            throw new ModelException(
                    "nothing in the system is bound, so it has no period; give the duration and the step as times");
        }
        return bound;
    }

    private Evolution changed(Consumer<Evolution> change) {
        Evolution copy = new Evolution(description);
        copy.name = name;
        copy.forces = forces;
        copy.conditions = conditions;
        copy.scenarios = scenarios;
        copy.stop = stop;
        copy.step = step;
        copy.saving = saving;
        copy.tuning = tuning;
        copy.method = method;
        copy.tolerance = tolerance;
        copy.averaged = averaged;
        change.accept(copy);
        return copy;
    }
}
