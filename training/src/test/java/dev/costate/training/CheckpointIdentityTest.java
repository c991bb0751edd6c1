package dev.costate.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.formats.FormatException;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Span;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Which problems a checkpoint of each format takes for its own. Each stored file is the end of {@code training(2, "x**2", 4)}.
 * None may ever be written again, since they stand for the files that users have.
 */
class CheckpointIdentityTest {
    private Path file;

    @BeforeEach
    void nameFile(@TempDir Path folder) {
        file = folder.resolve("checkpoint.bin");
    }

    private static Training training(int hiddenUnits, String runningCost, int lastIterations) {
        ModelBuilder m = Model.builder("neural");
        Expr x = m.state("x", 1);
        m.rate(x, m.network("net", Mlp.tanh(1, hiddenUnits, 1)).apply(x).get(0));
        return Training.of(m.build(), Cost.running(m.formula(runningCost)))
                .over(Span.of(0, 1))
                .seed(3)
                .stages(Adam.rate(0.05).iterations(3), Adam.rate(0.01).iterations(lastIterations));
    }

    private void copyStored(String name) throws IOException {
        try (InputStream stored = getClass().getResourceAsStream("/checkpoint-format-" + name + ".bin")) {
            Files.copy(stored, file);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1-unbatched", "2", "3"})
    void theSameCostWrittenAnotherWayResumes(String format) throws IOException {
        copyStored(format);

        TrainingResult resumed =
                training(2, "(x + 1)*(x - 1) + 1", 6).resume(file).run();

        assertThat(resumed.iterations()).isEqualTo(9);
        assertThat(resumed.warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"1-unbatched", "2", "3"})
    void anotherCostOrSizeOfModelIsRefusedAndTheFileKept(String format) throws IOException {
        copyStored(format);
        byte[] before = Files.readAllBytes(file);

        assertRefused(training(2, "1.001*x**2", 6));
        assertRefused(training(1, "x**2", 6));
        assertRefused(training(3, "x**2", 6));
        assertThat(file).hasBinaryContent(before);
    }

    /** The state stays positive, so the stored cost is reproduced and only the fingerprint can tell. */
    @ParameterizedTest
    @ValueSource(strings = {"1-unbatched", "2", "3"})
    void onceResumedACheckpointAlsoTellsAChangeThatTheRunsDoNotReach(String format) throws IOException {
        copyStored(format);
        training(2, "x**2", 5).resume(file).run();

        assertRefused(training(2, "x**2 + max(0, -x)", 6));
    }

    @Test
    void aCheckpointOfALaterFormatAsksForANewerRelease() throws IOException {
        copyStored("3");
        byte[] bytes = Files.readAllBytes(file);
        bytes["Costate checkpoint\n".length() + Integer.BYTES - 1] = 99;
        Files.write(file, bytes);

        assertThatThrownBy(() -> training(2, "x**2", 6).resume(file).run())
                .hasMessageContainingAll("format 99", "newer release");
    }

    private void assertRefused(Training other) {
        assertThatThrownBy(() -> other.resume(file).run())
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("another model");
    }
}
