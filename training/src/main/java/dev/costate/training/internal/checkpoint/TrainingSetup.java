package dev.costate.training.internal.checkpoint;

import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.training.Stage;
import dev.costate.training.internal.stage.StageSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * How a training run was set up, beyond the problem that it solves. A checkpoint holds it, so that resuming can tell which
 * changes come too late.
 *
 * @param startHash a hash of the starting parameters
 * @param declaredHash a hash of those that the model and the seed give
 */
record TrainingSetup(long seed, int startHash, int declaredHash, List<StageSetup> stages) {
    /** @param settingsHash a hash of all its settings but the number of iterations */
    record StageSetup(String optimizer, int iterations, int settingsHash) {
        static StageSetup of(StageSettings all) {
            Stage stage = all.stage();
            List<Double> settings = new ArrayList<>(List.of(stage.horizon().orElse(Double.NaN)));
            settings.addAll(all.numbers());
            // The hashes of lists, doubles and arrays are laid down by their specifications, so they can be stored.
            return new StageSetup(stage.name(), stage.iterations(), settings.hashCode());
        }
    }

    static TrainingSetup of(Model model, long seed, Parameters start, List<StageSettings> stages) {
        return new TrainingSetup(
                seed,
                Arrays.hashCode(start.toArray()),
                Arrays.hashCode(model.parameters(seed).toArray()),
                stages.stream().map(StageSetup::of).toList());
    }

    /** What a run that began with the earlier setup has really been through, when it goes on with this one from a stage. */
    TrainingSetup after(TrainingSetup earlier, int stage) {
        List<StageSetup> taken = new ArrayList<>(earlier.stages.subList(0, stage));
        taken.addAll(stages.subList(stage, stages.size()));
        return new TrainingSetup(seed, earlier.startHash, earlier.declaredHash, List.copyOf(taken));
    }
}
