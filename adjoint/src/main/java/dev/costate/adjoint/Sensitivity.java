package dev.costate.adjoint;

import dev.costate.common.Suggestions;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.hybrid.system.Tangents;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.solve.Ensemble;
import dev.costate.ode.internal.solve.SolvedRun;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * How a model's states, signals and event times change with some of its inputs, by forward sensitivities. They are under
 * error control, and follow events, resets, clocks and switches. At a jump they are those of the values after it.
 */
public final class Sensitivity implements Serializable {
    private final Simulation simulation;
    private final List<String> inputs;
    /** For each input, a power of two, so that scaling by it rounds nothing. */
    private List<Double> scales;

    private Sensitivity(Simulation simulation, List<String> inputs) {
        this.simulation = simulation;
        this.inputs = inputs;
        scales = Collections.nCopies(inputs.size(), 1.0);
    }

    private Sensitivity(Sensitivity original) {
        simulation = original.simulation;
        inputs = original.inputs;
        scales = original.scales;
    }

    /** Each input is a scalar parameter, a scenario value, or a state, which stands for its initial value. */
    public static Sensitivity of(Simulation simulation, String... inputs) {
        Model model = simulation.model();
        model.requireDifferentiable();
        List<String> known = new ArrayList<>(
                model.scalarParameters().stream().map(Parameter::name).toList());
        known.addAll(model.scenarioNames());
        known.addAll(model.stateNames());
        if (inputs.length == 0) {
            throw new ModelException("sensitivities need at least one input, from " + known);
        }
        for (String input : inputs) {
            if (!known.contains(input)) {
                throw new ModelException(Suggestions.unknown("parameter, scenario value or state", input, known));
            }
        }
        return new Sensitivity(simulation, Arrays.stream(inputs).distinct().toList());
    }

    /** Holds the derivatives times this typical size of an input to the tolerances. Choose it for an input that is far from 1. */
    public Sensitivity scale(String input, double typicalSize) {
        if (!(typicalSize > 0 && Double.isFinite(typicalSize))) {
            throw new ModelException(
                    "the typical size of '" + input + "' must be a positive number, not " + typicalSize);
        }
        List<Double> newScales = new ArrayList<>(scales);
        newScales.set(indexOf(input), Math.scalb(1.0, Math.getExponent(typicalSize)));
        return changed(copy -> copy.scales = List.copyOf(newScales));
    }

    /** Solves at the model's own parameters. */
    public List<SensitivityRun> run() {
        return run(simulation.model().parameters());
    }

    /** Solves every scenario. A run that fails says so in its status. */
    public List<SensitivityRun> run(Parameters parameters) {
        return solve(parameters, null);
    }

    /**
     * Solves every scenario, and saves each run at its own times. Choose it for the Jacobian of a fit to measurements.
     *
     * @param times for each scenario, times within its span
     */
    public List<SensitivityRun> runAt(Parameters parameters, List<double[]> times) {
        return solve(parameters, times);
    }

    private List<SensitivityRun> solve(Parameters parameters, @Nullable List<double[]> times) {
        Definition model = Definition.of(simulation.model());
        double[] shared = DoubleStream.concat(
                        Arrays.stream(model.layout().valuesOf(parameters)),
                        scales.stream().mapToDouble(Double::doubleValue))
                .toArray();
        List<SolvedRun> runs = Ensemble.simulateSystem(
                simulation, inputs, () -> Tangents.ofInputs(model, simulation.solver(), inputs), shared, times);
        return runs.stream().map(run -> new SensitivityRun(this, run)).toList();
    }

    int indexOf(String input) {
        int index = inputs.indexOf(input);
        if (index < 0) {
            throw new ModelException(Suggestions.unknown("input", input, inputs));
        }
        return index;
    }

    double scaleOf(String input) {
        return scales.get(indexOf(input));
    }

    private Sensitivity changed(Consumer<Sensitivity> change) {
        Sensitivity copy = new Sensitivity(this);
        change.accept(copy);
        return copy;
    }
}
