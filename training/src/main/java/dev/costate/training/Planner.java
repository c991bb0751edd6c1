package dev.costate.training;

import static dev.costate.autodiff.Functions.where;

import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Objective;
import dev.costate.autodiff.Expr;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.training.internal.evaluation.EnsembleCost;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.optimise.ParameterBounds;
import dev.costate.training.internal.stage.StageRun;
import dev.costate.training.internal.stage.StageSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Optimises a model's {@link Profile}s over a horizon, and again from each new state. It compiles once, so keep it for the
 * whole loop. The model's other parameters stay as they are, and with several scenarios the plan serves their mean.
 */
public final class Planner {
    /** The scenario value that is 1 where a state is given. With a state's name after it, it holds that state's value. */
    private static final String INITIAL = "(initial) ";

    private final Simulation original;
    /** The simulation of a model that can start from any state. */
    private final Simulation restartable;

    private final EnsembleCost compiled;
    private final List<Profile> profiles;
    private List<Stage> stages = List.of(Lbfgs.iterations(Stage.DEFAULT_ITERATIONS));
    private Parameters guess;

    private Planner(Simulation simulation, Cost cost, List<Profile> profiles) {
        this.profiles = profiles;
        original = simulation;
        restartable = Simulation.of(restartable(simulation.model()))
                .over(scenarios(simulation, null), simulation.span())
                .solver(simulation.solver())
                .saving(simulation.saving())
                .threads(simulation.threads())
                .kernelMode(simulation.kernelMode());
        compiled = new EnsembleCost(Objective.of(restartable, cost), 1);
        guess = simulation.model().parameters();
    }

    private Planner(Planner other) {
        original = other.original;
        restartable = other.restartable;
        compiled = other.compiled;
        profiles = other.profiles;
        stages = other.stages;
        guess = other.guess;
    }

    /** The simulation's span is the first plan's horizon, and gives the length of the later ones. By default each takes up to 100 iterations of L-BFGS. */
    public static Planner of(Simulation simulation, Cost cost, Profile... profiles) {
        if (profiles.length == 0) {
            throw new ModelException("a planner needs at least one profile");
        }
        return new Planner(simulation, cost, List.of(profiles));
    }

    /** The optimisers of every plan. */
    public Planner stages(Stage... newStages) {
        return changed(copy -> copy.stages = List.of(newStages));
    }

    /** Takes the first guess and the other parameters from these. */
    public Planner from(Parameters parameters) {
        return changed(copy -> copy.guess = parameters);
    }

    /**
     * Plans from the model's own initial state.
     *
     * @throws dev.costate.ode.SolveException if the first guess cannot be solved
     */
    public Plan plan() {
        Parameters start = guess;
        for (Profile profile : profiles) {
            start = profile.beginningAt(start, original.span().start(original.scenarios(), 0));
        }
        return optimise(start, scenarios(original, null), original.span());
    }

    /** Plans from a time and a state, which gives a value for each state's name, starting from what is left of an earlier plan. */
    public Plan replan(Plan earlier, double time, ToDoubleFunction<String> state) {
        Parameters start = earlier.parameters();
        for (Profile profile : profiles) {
            start = profile.movedTo(start, time);
        }
        double horizon =
                original.span().stop(original.scenarios(), 0) - original.span().start(original.scenarios(), 0);
        return optimise(start, scenarios(original, state), Span.of(time, time + horizon));
    }

    private static Scenarios scenarios(Simulation simulation, @Nullable ToDoubleFunction<String> state) {
        Scenarios scenarios = simulation.scenarios().times(INITIAL, state == null ? 0 : 1);
        for (String name : simulation.model().stateNames()) {
            scenarios = scenarios.times(INITIAL + name, state == null ? 0 : state.applyAsDouble(name));
        }
        return scenarios;
    }

    private static Model restartable(Model model) {
        List<String> names = new ArrayList<>(List.of(INITIAL));
        model.stateNames().forEach(state -> names.add(INITIAL + state));
        Model extended = model.withScenarioValues(names);
        Map<String, Expr> variables = extended.expressions();
        Expr isGiven = Objects.requireNonNull(variables.get(INITIAL));
        List<Expr> initialValues = new ArrayList<>();
        for (int i = 0; i < model.stateNames().size(); i++) {
            Expr given = Objects.requireNonNull(
                    variables.get(INITIAL + model.stateNames().get(i)));
            initialValues.add(where(isGiven, given, model.initialValues().get(i)));
        }
        return extended.withInitialValues(initialValues).continuingIf(isGiven);
    }

    private Plan optimise(Parameters start, Scenarios scenarios, Span span) {
        Simulation simulation = restartable.over(scenarios, span);
        Model model = simulation.model();
        int[] knots = profiles.stream()
                .flatMap(profile -> profile.knots().stream())
                .mapToInt(start::indexOf)
                .toArray();
        ParameterBounds bounds = ParameterBounds.of(model, start).withOnlyFree(knots);
        boolean[] noneDrawn = new boolean[bounds.size()];
        var cost = new EnsembleCost(compiled);
        List<StageSettings> settings = Stages.settings(stages);

        var run = new StageRun(settings.get(0), simulation, cost, bounds, noneDrawn, 0);
        run.startAt(run.evaluate(start.toArray()));
        run.runToEnd();
        for (StageSettings later : settings.subList(1, settings.size())) {
            var next = new StageRun(later, simulation, cost, bounds, noneDrawn, 0);
            next.startFromBestOf(run);
            next.runToEnd();
            run = next;
        }
        Iterate best = run.result();
        return new Plan(Parameters.of(model, best.x()), best.cost(), cost.evaluations(), run.ending(), simulation);
    }

    private Planner changed(Consumer<Planner> change) {
        Planner copy = new Planner(this);
        change.accept(copy);
        return copy;
    }
}
