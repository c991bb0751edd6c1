package dev.costate.training;

import dev.costate.formats.FormatException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a training run's checkpoint every few seconds, and reads one back if it belongs to the same problem. */
final class Checkpointer {
    private static final long NANOS_BETWEEN_WRITES = 2_000_000_000L;

    final String fingerprint;

    private final Path file;
    private long nextWrite = System.nanoTime();
    private @Nullable String trouble;

    Checkpointer(Path file, String fingerprint) {
        this.file = file;
        this.fingerprint = fingerprint;
    }

    Checkpoint read(List<Stage> stages) {
        Checkpoint saved = Checkpoint.read(file);
        if (!saved.fingerprint().equals(fingerprint)) {
            throw ofAnotherModel();
        }
        if (saved.stage() >= stages.size() || !stages.get(saved.stage()).name().equals(saved.optimizer())) {
            throw new FormatException(
                    file.toString(),
                    "the checkpoint was written in stage " + saved.stage() + ", " + saved.optimizer()
                            + ", which this training does not have");
        }
        return saved;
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
