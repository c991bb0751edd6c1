package dev.costate.djl;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.training.ParameterStore;
import ai.djl.training.optimizer.Optimizer;
import dev.costate.ode.ModelException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

/**
 * Trains a block that holds {@link OdeBlock}s. DJL has no hook for a custom backward pass, so it is done in stages: from
 * the loss back to the last ODE layer, through that by the adjoint, on to the one before, and so on. It also works in
 * float64, where DJL's {@code Trainer.step} does not.
 */
public final class TrainingStep {
    private static final ThreadLocal<Deque<Runnable>> STAGES = new ThreadLocal<>();

    private final Block block;

    private TrainingStep(Block block) {
        this.block = block;
    }

    /** A step for a block, which must be initialised. */
    public static TrainingStep of(Block block) {
        return new TrainingStep(block);
    }

    /** Returns the loss, a scalar function of the block's outputs, and leaves its gradient in each parameter's array. */
    public double differentiate(NDList inputs, Function<NDList, NDArray> loss) {
        trainable().forEach(parameter -> Torch.clearGradient(parameter.getArray()));
        Deque<Runnable> stages = new ArrayDeque<>();
        STAGES.set(stages);
        try (NDManager scratch = inputs.head().getManager().newSubManager()) {
            scratch.tempAttachAll(inputs);
            NDArray value = Torch.recording(
                    true, () -> loss.apply(block.forward(new ParameterStore(scratch, false), inputs, true)));
            if (value.size() != 1) {
                throw new ModelException("the loss must be one number, but has the shape " + value.getShape());
            }
            Torch.backward(value, Torch.like(scratch, value, new double[] {1}));
            stages.forEach(Runnable::run);
            return Torch.doubles(value)[0];
        } finally {
            STAGES.remove();
        }
    }

    /** Differentiates, lets the optimiser update every parameter, and returns the loss before that. */
    public double update(Optimizer optimizer, NDList inputs, Function<NDList, NDArray> loss) {
        double value = differentiate(inputs, loss);
        for (Parameter parameter : trainable()) {
            try (NDArray gradient = parameter.getArray().getGradient()) {
                optimizer.update(parameter.getId(), parameter.getArray(), gradient);
            }
        }
        return value;
    }

    /** Adds an ODE layer's stage of the backward pass. It runs after the stages of all later layers. */
    static void defer(Runnable stage) {
        Deque<Runnable> stages = STAGES.get();
        if (stages == null) {
            throw new IllegalStateException(
                    "an OdeBlock must be trained through a TrainingStep, because DJL's own backward pass would stop at it");
        }
        stages.push(stage);
    }

    private List<Parameter> trainable() {
        return block.getParameters().values().stream()
                .filter(Parameter::requiresGradient)
                .toList();
    }
}
