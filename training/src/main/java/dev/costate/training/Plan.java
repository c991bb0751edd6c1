package dev.costate.training;

import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import java.util.List;

/** What a {@link Planner} decided at one time. */
public final class Plan {
    private final Parameters parameters;
    private final double cost;
    private final int evaluations;
    private final Ending ending;
    private final Simulation simulation;

    Plan(Parameters parameters, double cost, int evaluations, Ending ending, Simulation simulation) {
        this.parameters = parameters;
        this.cost = cost;
        this.evaluations = evaluations;
        this.ending = ending;
        this.simulation = simulation;
    }

    /** The input that is planned for a time. */
    public double input(Profile profile, double time) {
        return profile.at(parameters, time);
    }

    public Parameters parameters() {
        return parameters;
    }

    /** The predicted cost over the horizon. */
    public double cost() {
        return cost;
    }

    /** The number of gradients that it took. */
    public int evaluations() {
        return evaluations;
    }

    /** Why the last stage ended, and whether it had converged. */
    public Ending ending() {
        return ending;
    }

    /** Simulates what the plan expects, for each scenario. */
    public List<Run> predict() {
        return simulation.run(parameters);
    }
}
