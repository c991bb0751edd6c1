package dev.costate.training.internal.checkpoint;

import dev.costate.adjoint.Fingerprint;
import dev.costate.formats.FormatException;
import dev.costate.training.internal.checkpoint.TrainingSetup.StageSetup;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/** Writes a training run's checkpoint every few seconds, and reads one back if it belongs to the same problem. */
final class Checkpointer {
    private static final long NANOS_BETWEEN_WRITES = 2_000_000_000L;

    final String fingerprint;

    private final Path file;
    private final List<String> warnings = new ArrayList<>();
    private TrainingSetup setup;
    private long nextWrite = System.nanoTime();
    private @Nullable String trouble;

    Checkpointer(Path file, String fingerprint, TrainingSetup setup) {
        this.file = file;
        this.fingerprint = fingerprint;
        this.setup = setup;
    }

    TrainingSetup setup() {
        return setup;
    }

    /** What the training asks for, and the checkpoint that was read has already passed. */
    List<String> warnings() {
        return warnings;
    }

    /** @param startsAt whether the weights that the seed draws have a given cost, which is all that format 1 tells of a seed */
    Checkpoint read(DoublePredicate startsAt) {
        Checkpoint saved = Checkpoint.read(file);
        if (!mayBeOfThisProblem(saved)) {
            throw ofAnotherModel();
        }
        List<StageSetup> stages = setup.stages();
        if (saved.stage() >= stages.size()
                || !stages.get(saved.stage()).optimizer().equals(saved.optimizer())) {
            throw new FormatException(
                    file.toString(),
                    "the checkpoint was written in stage " + saved.stage() + ", " + saved.optimizer()
                            + ", which this training does not have");
        }
        TrainingSetup earlier = saved.setup();
        if (earlier == null) {
            checkByHistory(saved, startsAt);
        } else {
            check(saved, earlier);
            setup = setup.after(earlier, saved.stage());
        }
        int allowed = stages.get(saved.stage()).iterations();
        if (saved.done() > allowed) {
            tooLate("stage " + saved.stage() + " has taken " + saved.done() + " iterations already, not " + allowed);
        }
        return saved;
    }

    /**
     * A checkpoint without a fingerprint is checked here only for its size. Whoever resumes must go on to check, for every
     * checkpoint, that its parameters give its cost.
     */
    private boolean mayBeOfThisProblem(Checkpoint saved) {
        Fingerprint own = Fingerprint.parse(fingerprint);
        String stored = saved.fingerprint();
        if (stored == null) {
            return saved.current().x().length == own.parameterCount();
        }
        return own.matches(Fingerprint.parse(stored));
    }

    private void check(Checkpoint saved, TrainingSetup earlier) {
        if (earlier.seed() != setup.seed()) {
            throw new FormatException(
                    file.toString(),
                    "the checkpoint belongs to another model, drawn from the seed " + earlier.seed() + " and not "
                            + setup.seed() + ". Resume with that seed, or train without resuming");
        }
        for (int stage = 0; stage < saved.stage(); stage++) {
            StageSetup taken = earlier.stages().get(stage);
            StageSetup wanted = setup.stages().get(stage);
            if (taken.iterations() != wanted.iterations()) {
                tooLate("stage " + stage + " is already past, and was set to " + taken.iterations()
                        + " iterations, not " + wanted.iterations());
            } else if (!taken.equals(wanted)) {
                tooLate("stage " + stage + " is already past, and had other settings");
            }
        }
        // Whoever resumes need not name the starting parameters again, and may name the run's own result.
        List<Integer> usual = List.of(
                earlier.startHash(),
                earlier.declaredHash(),
                Arrays.hashCode(saved.best().x()));
        if (!usual.contains(setup.startHash())) {
            tooLate("the run began from other starting parameters, and goes on from its own");
        }
    }

    private void checkByHistory(Checkpoint saved, DoublePredicate startsAt) {
        boolean anyDrawn = Arrays.stream(saved.drawn()).anyMatch(flag -> flag == 1);
        if (anyDrawn && !startsAt.test(saved.history().get(0).cost())) {
            throw new FormatException(
                    file.toString(),
                    "the checkpoint belongs to another model, with another seed, other starting parameters or other data."
                            + " Resume with the same, or train without resuming");
        }
        // Only Adam is sure to take all its iterations.
        long taken = saved.history().subList(0, saved.history().size() - saved.done()).stream()
                .filter(loss -> loss.optimizer().equals("adam"))
                .count();
        long wanted = setup.stages().subList(0, saved.stage()).stream()
                .filter(stage -> stage.optimizer().equals("adam"))
                .mapToLong(StageSetup::iterations)
                .sum();
        if (taken != wanted) {
            tooLate("the stages that are already past took " + taken + " iterations of adam, not " + wanted);
        }
    }

    private void tooLate(String difference) {
        warnings.add(file + ": " + difference + "; for that change to count, train without resuming");
    }

    FormatException ofAnotherModel() {
        return new FormatException(
                file.toString(),
                "the checkpoint belongs to another model: the equations, data, cost, scenarios, solver, seed or batches differ. Train without resuming, or into another folder");
    }

    boolean isDue() {
        return System.nanoTime() - nextWrite >= 0;
    }

    /** A checkpoint that cannot be written must not cost the training run. However large, it takes at most a tenth of the time. */
    void write(Checkpoint checkpoint) {
        long started = System.nanoTime();
        try {
            checkpoint.write(file);
        } catch (UncheckedIOException failure) {
            if (trouble == null) {
                System.err.println("costate: " + failure.getMessage());
            }
            trouble = failure.getMessage();
        }
        nextWrite = started + Math.max(NANOS_BETWEEN_WRITES, 10 * (System.nanoTime() - started));
    }
}
