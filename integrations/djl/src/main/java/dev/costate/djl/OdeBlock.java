package dev.costate.djl;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.AbstractBlock;
import ai.djl.nn.Parameter;
import ai.djl.training.ParameterStore;
import ai.djl.util.PairList;
import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.Objective;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A layer that solves a model: each row of its input is a start, and that row of its output is the state at the end.
 * Its one parameter holds all the model's. Train it with a {@link TrainingStep}, which gets its gradient from the adjoint.
 */
public final class OdeBlock extends AbstractBlock {
    private final Model model;
    private final Objective objective;
    private final Parameter weights;
    private final int parameterCount;

    private OdeBlock(Simulation simulation, Parameters start) {
        model = simulation.model();
        // Each row's start, and the cotangent of its end, are scenario values. The cost is then the product whose
        // gradient is the layer's pullback.
        List<String> names = new ArrayList<>();
        for (String role : List.of("start of ", "cotangent of ")) {
            model.stateNames().forEach(state -> names.add(role + state));
        }
        Model extended = model.withScenarioValues(names);
        List<Expr> values = extended.scenarioValues();
        Model varied = extended.withInitialValues(values.subList(0, states()));
        objective = Objective.of(
                Simulation.of(varied)
                        .over(Scenarios.table(varied.scenarioNames(), new double[1][values.size()]), simulation.span())
                        .solver(simulation.solver())
                        .threads(simulation.threads())
                        .kernelMode(simulation.kernelMode())
                        .saving(Saving.ends()),
                Cost.terminal(Vec.of(values.subList(states(), values.size())).dot(Vec.of(model.states()))));
        double[] initial = Parameters.of(model, start).toArray();
        parameterCount = initial.length;
        weights = addParameter(Parameter.builder()
                .setName("parameters")
                .setType(Parameter.Type.OTHER)
                .optShape(new Shape(Math.max(1, initial.length)))
                .optInitializer((manager, shape, type) -> manager.create(Arrays.copyOf(initial, (int) shape.size()))
                        .toType(type, false))
                .build());
    }

    /** Over the simulation's span, with its solver, from the model's own parameters. */
    public static OdeBlock of(Simulation simulation) {
        return of(simulation, simulation.model().parameters());
    }

    public static OdeBlock of(Simulation simulation, Parameters start) {
        if (!simulation.model().scenarioNames().isEmpty()) {
            throw new ModelException("a layer has no scenario values; make '"
                    + simulation.model().scenarioNames().get(0)
                    + "' a state whose rate is zero, so that it is an input");
        }
        return new OdeBlock(simulation, start);
    }

    /** The model's parameters as trained so far. */
    public Parameters parameters() {
        return values(model, weights.getArray());
    }

    @Override
    public Shape[] getOutputShapes(Shape[] inputs) {
        return new Shape[] {new Shape(inputs[0].get(0), states())};
    }

    @Override
    protected NDList forwardInternal(
            ParameterStore store, NDList inputs, boolean training, @Nullable PairList<String, Object> options) {
        NDArray input = inputs.singletonOrThrow();
        if (input.getShape().dimension() != 2 || input.getShape().get(1) != states()) {
            throw new ModelException(
                    "the layer takes rows of the states " + model.stateNames() + ", not the shape " + input.getShape());
        }
        NDArray parameters = store.getValue(weights, input.getDevice(), training);
        Parameters values = values(objective.simulation().model(), parameters);
        double[] starts = Torch.doubles(input);
        List<Run> runs = objective
                .simulation()
                .over(
                        scenarios(starts, new double[starts.length]),
                        objective.simulation().span())
                .run(values);
        for (int row = 0; row < runs.size(); row++) {
            if (runs.get(row).status() == Status.FAILED) {
                throw new SolveException(
                        "the layer failed on row " + row + ": " + runs.get(row).message());
            }
        }
        NDArray output = Torch.like(
                input.getManager(),
                input,
                runs.stream()
                        .flatMapToDouble(run -> model.stateNames().stream().mapToDouble(run::finalValue))
                        .toArray());
        if (training) {
            TrainingStep.defer(
                    () -> backward(input, parameters, output, scenarios(starts, Torch.gradient(output)), values));
            output.setRequiresGradient(true);
        }
        return new NDList(output);
    }

    private void backward(NDArray input, NDArray parameters, NDArray output, Scenarios scenarios, Parameters values) {
        Gradient gradient =
                objective.over(scenarios, objective.simulation().span()).gradient(values);
        // The objective is the mean over the rows, and the loss needs their sum.
        double[] sum = Arrays.stream(gradient.parameters().toArray())
                .map(mean -> mean * scenarios.size())
                .toArray();
        Torch.backward(
                parameters, Torch.like(output.getManager(), parameters, Arrays.copyOf(sum, (int) parameters.size())));
        Torch.backward(
                input,
                Torch.like(
                        output.getManager(),
                        input,
                        IntStream.range(0, scenarios.size() * states())
                                .mapToDouble(i -> gradient.initialState(
                                        i / states(), model.stateNames().get(i % states())))
                                .toArray()));
    }

    private Scenarios scenarios(double[] starts, double[] cotangents) {
        double[][] rows = new double[starts.length / states()][2 * states()];
        for (int row = 0; row < rows.length; row++) {
            System.arraycopy(starts, row * states(), rows[row], 0, states());
            System.arraycopy(cotangents, row * states(), rows[row], states(), states());
        }
        if (!Arrays.stream(rows).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            throw new SolveException("the layer's input, or the loss's gradient for its output, is not finite");
        }
        return Scenarios.table(objective.simulation().model().scenarioNames(), rows);
    }

    /** The array is padded to one element for a model without parameters. */
    private Parameters values(Model owner, NDArray array) {
        return Parameters.of(owner, Arrays.copyOf(Torch.doubles(array), parameterCount));
    }

    private int states() {
        return model.stateNames().size();
    }
}
