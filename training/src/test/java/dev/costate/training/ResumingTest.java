package dev.costate.training;

import static dev.costate.autodiff.Functions.square;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Span;
import dev.costate.training.internal.report.ProgressBar;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What may change between a checkpoint and the run that resumes from it. */
class ResumingTest {
    private static final Adam FIRST = Adam.rate(0.05).iterations(3);
    private static final Adam SECOND = Adam.rate(0.01).iterations(4);

    private Model model;
    private Training training;
    private Path file;

    @BeforeEach
    void describe(@TempDir Path folder) {
        ModelBuilder builder = Model.builder("neural");
        Expr x = builder.state("x", 1);
        builder.rate(x, builder.network("net", Mlp.tanh(1, 2, 1)).apply(x).get(0));
        model = builder.build();
        training = Training.of(model, Cost.running(square(x)))
                .over(Span.of(0, 1))
                .seed(3)
                .stages(FIRST, SECOND);
        file = folder.resolve("checkpoint.bin");
    }

    /** The stored file is this training at its end, in format 1. */
    private void writeCheckpoint(int format) throws IOException {
        if (format == 1) {
            try (InputStream stored = getClass().getResourceAsStream("/checkpoint-format-1-unbatched.bin")) {
                Files.copy(stored, file);
            }
        } else {
            training.checkpoint(file).run();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void anotherSeedIsRefused(int format) throws IOException {
        writeCheckpoint(format);
        byte[] before = Files.readAllBytes(file);
        assertThatThrownBy(() -> training.seed(5).resume(file).run()).hasMessageContaining("seed");
        assertThat(file).hasBinaryContent(before);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void theLastStageMayGrowQuietly(int format) throws IOException {
        writeCheckpoint(format);
        TrainingResult resumed =
                training.stages(FIRST, SECOND.iterations(9)).resume(file).run();
        assertThat(resumed.iterations()).isEqualTo(12);
        assertThat(resumed.warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void lengtheningAStageThatIsPastIsNamed(int format) throws IOException {
        writeCheckpoint(format);
        assertThat(warnings(training.stages(FIRST.iterations(30), SECOND)))
                .singleElement()
                .asString()
                .contains("already past", "not 30");
    }

    @Test
    void otherChangesThatComeTooLateAreNamed() {
        TrainingResult first = training.checkpoint(file).run();
        assertThat(warnings(training.stages(FIRST.clip(1), SECOND)))
                .singleElement()
                .asString()
                .contains("stage 0", "other settings");
        assertThat(warnings(training.stages(FIRST, SECOND.iterations(2))))
                .singleElement()
                .asString()
                .contains("4 iterations already");
        assertThat(warnings(training.from(model.parameters(7))))
                .singleElement()
                .asString()
                .contains("starting parameters");
        assertThat(warnings(training.from(first.parameters()))).isEmpty();
    }

    @Test
    void aResumedRunEstimatesTheTimeLeftFromItsOwnIterations() {
        training.checkpoint(file).run();
        var shown = new ByteArrayOutputStream();
        training.stages(FIRST, SECOND.iterations(9))
                .resume(file)
                .listener(new ProgressBar(new PrintStream(shown, true, UTF_8), false))
                .run();
        assertThat(shown.toString(UTF_8).lines().findFirst().orElseThrow())
                .contains("8/12")
                .doesNotContain("left");
    }

    private List<String> warnings(Training changed) {
        return changed.resume(file).run().warnings();
    }
}
