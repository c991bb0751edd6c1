package dev.costate.training.internal.stage;

import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.training.Ending;
import dev.costate.training.TrainingResult;
import dev.costate.training.internal.evaluation.EnsembleCost;
import dev.costate.training.internal.optimise.ParameterBounds;
import java.util.ArrayList;
import java.util.List;

/** The problem that a training run solves, and all that passes from one of its stages to the next. */
public final class TrainingState {
    public final Simulation simulation;
    public final EnsembleCost cost;
    public final List<StageSettings> stages;
    public final Parameters start;
    public final long seed;
    public final ParameterBounds bounds;
    /** Marks the weights that the first stage settles. */
    public final boolean[] drawn;

    public final List<TrainingResult.Loss> history = new ArrayList<>();
    /** The endings of the stages before the one in progress. */
    public final List<Ending> endings = new ArrayList<>();
    /** The index of the stage in progress. */
    public int stageIndex;

    private long startedNanos = System.nanoTime();

    public TrainingState(
            Simulation simulation, EnsembleCost cost, List<StageSettings> stages, Parameters start, long seed) {
        this.simulation = simulation;
        this.cost = cost;
        this.stages = stages;
        this.start = start;
        this.seed = seed;
        bounds = ParameterBounds.of(simulation.model(), start);
        drawn = DrawnWeights.mask(simulation.model(), start, seed);
        for (StageSettings stage : stages) {
            stage.requireSuits(bounds.size());
        }
    }

    /** The stage at this index, not yet started. */
    public StageRun newStage(int index) {
        boolean[] settled = index == 0 ? drawn : new boolean[drawn.length];
        return new StageRun(stages.get(index), simulation, cost, bounds, settled, seed + index);
    }

    /** The time that training has taken, with any before a checkpoint that it resumed from. */
    public double seconds() {
        return (System.nanoTime() - startedNanos) / 1e9;
    }

    public void addEarlierSeconds(double seconds) {
        startedNanos -= Math.round(1e9 * seconds);
    }
}
