package dev.costate.ode;

import dev.costate.autodiff.Expr;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * An immutable dynamical model: named states with their rates, parameters, scenario values and logged signals. It can be
 * serialised and sent to another process that runs the same release. Only Costate implements this interface.
 */
public interface Model extends Serializable {
    /**
     * What a model tells of one {@link Trigger}.
     *
     * @param description what messages call it
     * @param isEvent whether a guard sets it off, and not a clock or a count of steps
     * @param targets the states that its {@link Trigger#set} changes
     */
    record TriggerSummary(String description, boolean isEvent, List<String> targets) {}

    static ModelBuilder builder(String name) {
        return new ModelBuilder(name);
    }

    String name();

    /** The scalars of all states, continuous and discrete. */
    List<String> stateNames();

    List<String> signalNames();

    /** The dimensions of a state or signal: none for a scalar, one for a vector or record, two for a matrix, and one more if it is logged several times. */
    List<Integer> shape(String name);

    /** The names of the scalars of a state or signal, matrices row by row. */
    List<String> elements(String name);

    /** Whether the name stands for a vector, a matrix, a record, or a signal that is logged several times. */
    boolean isStructured(String name);

    List<String> eventNames();

    /** The values that each scenario must supply. */
    List<String> scenarioNames();

    /** The scalar parameters, as declared. */
    List<Parameter> scalarParameters();

    List<Network> networks();

    /** The declared values, with Glorot-uniform weights drawn from the seed and zero biases. */
    Parameters parameters(long seed);

    /** The parameters for seed 0. */
    default Parameters parameters() {
        return parameters(0);
    }

    /** A formula over this model's names, for use in a cost. */
    Expr formula(String text);

    /** Every scalar that a formula can name, in order of declaration: the time, constants, variables and signals. */
    Map<String, Expr> expressions();

    /** The variable for the time. */
    Expr time();

    /** The variable for each of the {@link #stateNames}. */
    List<Expr> states();

    /** For each state, its value at the start, in terms of the time, the parameters and the scenario values. */
    List<Expr> initialValues();

    /** For each state, its time derivative. */
    List<Expr> rates();

    /** The variable for each of the {@link #scenarioNames}. */
    List<Expr> scenarioValues();

    /** The variable for each scalar parameter and each layer. Together they hold {@link Parameters#toArray}. */
    List<Expr> parameterVariables();

    /** The states that keep their values between the instants at which they are set. */
    List<String> discreteStateNames();

    /** The events, clocks and step callbacks, in order of declaration. */
    List<TriggerSummary> triggers();

    /**
     * Refuses a model that has no gradients or sensitivities.
     *
     * @throws ModelException if a trigger runs an {@link Action}
     */
    void requireDifferentiable();

    /**
     * The same equations with further scenario values. A name of a scalar parameter turns that parameter into a scenario
     * value, so that one ensemble can sweep it. A new name adds a variable, for use in a cost or an initial value.
     * Expressions of this model are valid in the result too.
     */
    Model withScenarioValues(List<String> names);

    /** The same equations with another initial value for each state. */
    Model withInitialValues(List<Expr> values);

    /**
     * The same equations for runs that may go on from an earlier one. Where the condition, an expression of the scenario
     * values, is not zero, the initial states already hold what the events at the start did, so these do not fire again.
     * Clocks still tick at the start.
     */
    Model continuingIf(Expr condition);
}
