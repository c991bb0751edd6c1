package dev.costate.training.internal.stage;

import dev.costate.ode.ModelException;
import dev.costate.ode.Solver;
import dev.costate.training.Stage;
import dev.costate.training.internal.optimise.CostFunction;
import dev.costate.training.internal.optimise.Optimiser;
import dev.costate.training.internal.optimise.ParameterBounds;
import java.util.List;

/**
 * A {@link Stage} with the settings that it does not make public.
 *
 * @param numbers all its settings but the iterations and the horizon. Checkpoints store their hash, so the order is fixed.
 * @param batchSize the most scenarios in one gradient
 * @param mostParameters the size of the largest problem that its optimiser takes
 * @param accuracy the share by which its gradients may be off, or 0 if they must come from the given solver
 */
public record StageSettings(
        Stage stage,
        List<Double> numbers,
        int batchSize,
        int mostParameters,
        double accuracy,
        OptimiserFactory optimisers) {
    /** Makes a stage's optimiser. */
    public interface OptimiserFactory {
        /**
         * A fresh optimiser.
         *
         * @param costFunctions that of the given solver, and then those of ever tighter ones
         * @param drawn marks the weights that were drawn at random, if this stage is the first to move them
         */
        Optimiser create(List<CostFunction> costFunctions, ParameterBounds bounds, boolean[] drawn, Solver solver);
    }

    void requireSuits(int parameters) {
        if (parameters > mostParameters) {
            throw new ModelException(stage.name() + " handles up to " + mostParameters + " parameters, not "
                    + parameters + "; use lbfgs");
        }
    }
}
