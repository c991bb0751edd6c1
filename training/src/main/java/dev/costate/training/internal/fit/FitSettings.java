package dev.costate.training.internal.fit;

import dev.costate.autodiff.Expr;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.training.Fit;
import dev.costate.training.internal.data.Measurements;
import java.util.List;
import java.util.Map;
import java.util.function.ObjDoubleConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Fit} asks for.
 *
 * @param template only its model, solver, threads and kernel mode count
 * @param guess null for the model's own parameters at the seed
 * @param loss what a residual costs
 * @param unknownStates the states whose initial values are fitted for each experiment
 * @param progress is told of the best parameters so far, with their cost
 */
public record FitSettings(
        Simulation template,
        List<Measurements> experiments,
        @Nullable Parameters guess,
        double start,
        Map<String, Double> weights,
        UnaryOperator<Expr> loss,
        List<String> unknownStates,
        int starts,
        int segments,
        int iterations,
        long seed,
        ObjDoubleConsumer<Parameters> progress) {
    boolean hasDeviations() {
        return experiments.stream().anyMatch(Measurements::hasDeviations);
    }
}
