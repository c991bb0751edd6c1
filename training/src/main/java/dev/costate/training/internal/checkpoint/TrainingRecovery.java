package dev.costate.training.internal.checkpoint;

import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.Solver;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.stage.DrawnWeights;
import dev.costate.training.internal.stage.StageRun;
import dev.costate.training.internal.stage.TrainingState;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Turns the state of a training run into checkpoints, and a checkpoint back into that state. */
public final class TrainingRecovery {
    private final TrainingState state;
    private final Checkpointer checkpointer;

    public TrainingRecovery(Path file, TrainingState state) {
        this.state = state;
        checkpointer = new Checkpointer(
                file,
                state.cost.fingerprint(),
                TrainingSetup.of(state.simulation.model(), state.seed, state.start, state.stages));
    }

    public void saveIfDue(StageRun run) {
        if (checkpointer.isDue()) {
            save(run);
        }
    }

    public void save(StageRun run) {
        double[] drawn = new double[state.drawn.length];
        Arrays.setAll(drawn, i -> state.drawn[i] ? 1 : 0);
        checkpointer.write(new Checkpoint(
                checkpointer.fingerprint,
                state.stageIndex,
                run.stage().name(),
                run.done(),
                state.cost.evaluations(),
                state.seconds(),
                drawn,
                run.current(),
                run.best(),
                run.state(),
                state.history,
                state.endings,
                checkpointer.setup()));
    }

    /**
     * Reads the checkpoint into the state, and gives the stage that was in progress.
     *
     * @throws dev.costate.formats.FormatException if the file is damaged, or belongs to another problem
     */
    public StageRun restore() {
        Checkpoint saved = checkpointer.read(this::startsAtCost);
        state.stageIndex = saved.stage();
        for (int i = 0; i < state.drawn.length; i++) {
            state.drawn[i] = saved.drawn()[i] == 1;
        }
        StageRun run = state.newStage(saved.stage());
        run.restore(saved.done(), saved.current(), saved.best(), saved.memory());
        // The cost also covers frozen values and batches, and is the only check on a file without a fingerprint.
        Iterate current = saved.current();
        if (!run.hasCost(state.bounds.project(current.x()), again -> agree(again, current.cost()))) {
            throw checkpointer.ofAnotherModel();
        }
        state.cost.countFrom(saved.evaluations());
        state.history.addAll(saved.history());
        state.endings.addAll(saved.endings());
        state.addEarlierSeconds(saved.seconds());
        return run;
    }

    /** The changes that the training asks for, and that come too late for the checkpoint that was restored. */
    public List<String> warnings() {
        return checkpointer.warnings();
    }

    /** Whether the given start, or the one that the seed draws, has this cost. */
    private boolean startsAtCost(double startingCost) {
        Model model = state.simulation.model();
        Parameters declared = model.parameters(state.seed);
        boolean[] weights = DrawnWeights.mask(model, declared, state.seed);
        StageRun first = state.newStage(0);
        for (Parameters start : List.of(state.start, declared)) {
            Iterate scaled = DrawnWeights.scaleDown(first::evaluate, start.toArray(), weights)
                    .point();
            if (agree(scaled.cost(), startingCost)) {
                return true;
            }
        }
        return false;
    }

    /** Another release may take other steps, so costs agree only to the solver's tolerances. */
    private boolean agree(double again, double saved) {
        Solver solver = state.simulation.solver();
        return Math.abs(again - saved) <= (1e-9 + 10 * solver.rtol()) * Math.abs(again) + 10 * solver.atol();
    }
}
