package dev.costate.training;

import static dev.costate.autodiff.Functions.variable;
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
import dev.costate.ode.internal.model.Definition;
import dev.costate.training.internal.Box;
import dev.costate.training.internal.EnsembleCost;
import dev.costate.training.internal.Point;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Optimises a model's {@link Profile}s over a horizon, and again from each new state. It compiles once, so keep it for the
 * whole loop. The model's other parameters stay as they are, and with several scenarios the plan serves their mean.
 */
public final class Planner {
    private static final String INITIAL = "(initial) ";

    private final Simulation original;
    private final Objective objective;
    private final List<Profile> profiles;
    private final List<Stage> stages;
    private final Parameters guess;

    private Planner(
            Simulation original, Objective objective, List<Profile> profiles, List<Stage> stages, Parameters guess) {
        this.original = original;
        this.objective = objective;
        this.profiles = profiles;
        this.stages = stages;
        this.guess = guess;
    }

    /** The simulation's span is the first plan's horizon, and gives the length of the later ones. By default each takes up to 100 iterations of L-BFGS. */
    public static Planner of(Simulation simulation, Cost cost, Profile... profiles) {
        if (profiles.length == 0) {
            throw new ModelException("a planner needs at least one profile");
        }
        Definition model = Definition.of(simulation.model());
        Expr given = variable("given");
        Map<String, Expr> lifted = new LinkedHashMap<>(Map.of(INITIAL, given));
        List<Expr> initials = new ArrayList<>();
        for (String state : model.stateNames()) {
            Expr value = variable(state);
            lifted.put(INITIAL + state, value);
            initials.add(where(given, value, model.initials().get(initials.size())));
        }
        Simulation general = Simulation.of(model.varied(initials, lifted))
                .over(scenarios(simulation, null), simulation.span())
                .solver(simulation.solver())
                .saving(simulation.saving())
                .threads(simulation.threads())
                .kernelMode(simulation.kernelMode());

        return new Planner(
                simulation,
                Objective.of(general, cost),
                List.of(profiles),
                List.of(Lbfgs.iterations(100)),
                model.parameters());
    }

    /** The optimisers of every plan. */
    public Planner stages(Stage... newStages) {
        return new Planner(original, objective, profiles, List.of(newStages), guess);
    }

    /** Takes the first guess and the other parameters from these. */
    public Planner from(Parameters parameters) {
        return new Planner(original, objective, profiles, stages, parameters);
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

    private Plan optimise(Parameters start, Scenarios scenarios, Span span) {
        Objective now = objective.over(scenarios, span);
        Simulation simulation = now.simulation();
        Model model = simulation.model();
        Box box = Box.of(model, start)
                .only(
                        model,
                        profiles.stream()
                                .flatMap(profile -> profile.knots().stream())
                                .toList(),
                        start.toArray());
        var cost = new EnsembleCost(now, 1);
        Course course = null;
        for (Stage stage : stages.isEmpty() ? List.of(Lbfgs.iterations(0)) : stages) {
            var next = new Course(stage, simulation, cost, box, new boolean[box.size()], 0);
            if (course == null) {
                next.begin(next.evaluate(start.toArray()));
            } else {
                next.beginAfter(course);
            }
            course = next;
            course.finish();
        }
        Point best = Objects.requireNonNull(course).best;
        return new Plan(Parameters.of(model, best.x()), best.cost(), cost.evaluations(), simulation);
    }
}
