package dev.costate.adjoint;

import dev.costate.autodiff.internal.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.hybrid.Tangents;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.solve.Ensemble;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * How a model's states, signals and event times change with some of its inputs, by forward sensitivities. They are under
 * error control, and follow events, resets, clocks and switches. At a jump they are those of the values after it.
 */
public final class Sensitivity implements Serializable {
    private final Simulation simulation;
    private final List<String> inputs;
    private final List<Double> scales;

    private Sensitivity(Simulation simulation, List<String> inputs, List<Double> scales) {
        this.simulation = simulation;
        this.inputs = inputs;
        this.scales = scales;
    }

    /** Each input is a scalar parameter, a scenario value, or a state, which stands for its initial value. */
    public static Sensitivity of(Simulation simulation, String... inputs) {
        Definition model = Definition.of(simulation.model());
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
                throw new ModelException(Spelling.unknown("parameter, scenario value or state", input, known));
            }
        }
        List<String> distinct = Arrays.stream(inputs).distinct().toList();
        return new Sensitivity(simulation, distinct, Collections.nCopies(distinct.size(), 1.0));
    }

    /** Holds the derivatives times this typical size of an input to the tolerances. Choose it for an input that is far from 1. */
    public Sensitivity scale(String input, double typicalSize) {
        if (!(typicalSize > 0 && Double.isFinite(typicalSize))) {
            throw new ModelException(
                    "the typical size of '" + input + "' must be a positive number, not " + typicalSize);
        }
        List<Double> changed = new ArrayList<>(scales);
        changed.set(indexOf(input), Math.scalb(1.0, Math.getExponent(typicalSize)));
        return new Sensitivity(simulation, inputs, List.copyOf(changed));
    }

    /** Solves at the model's own parameters. */
    public List<SensitivityRun> run() {
        return run(simulation.model().parameters());
    }

    /** Solves every scenario. A run that fails says so in its status. */
    public List<SensitivityRun> run(Parameters parameters) {
        Definition model = Definition.of(simulation.model());
        double[] shared = DoubleStream.concat(
                        Arrays.stream(model.layout().valuesOf(parameters)),
                        scales.stream().mapToDouble(Double::doubleValue))
                .toArray();
        return Ensemble.simulate(
                        simulation,
                        inputs,
                        () -> Tangents.ofInputs(model, inputs),
                        shared,
                        Ensemble.saveTimes(simulation))
                .stream()
                .map(run -> new SensitivityRun(this, run))
                .toList();
    }

    int indexOf(String input) {
        int index = inputs.indexOf(input);
        if (index < 0) {
            throw new ModelException(Spelling.unknown("input", input, inputs));
        }
        return index;
    }

    double scaleOf(String input) {
        return scales.get(indexOf(input));
    }
}
