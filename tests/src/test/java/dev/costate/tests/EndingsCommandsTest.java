package dev.costate.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.cli.Main;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How {@code train} and {@code fit} end on the command line. */
class EndingsCommandsTest {
    @TempDir
    Path folder;

    /** The values are those that made the data, or SciPy's fit of a closed form or a quadrature. */
    @ParameterizedTest
    @CsvSource({
        "control-dose0-ratio, control-dose0-ratio, n, 0.7",
        "hill-rate, hill-rate, n, 0.68579",
        "hill-n0.8, hill-n0.8, n, 1.674836",
        "stall-min, stall-min, n, 0.5",
        "sqrt-at-zero, stall-min, a, 2",
        "weibull, weibull, b, 0.6",
        "torricelli, order-n, k, 0.5",
        "binding-molar, binding-molar, koff, 2.0811e-3",
        "dose-event-at-start, dose-event-at-start, V, 20",
        "lag-event0, lag, tlag, 0.69794",
        "lag-where0, lag, tlag, 0.69794"
    })
    void anAwkwardFitFindsItsValueAndIsQuiet(String model, String data, String parameter, double value) {
        Path cases = Checkout.shared("faults/fitting");

        Node result = Outcome.of(
                        "fit", cases.resolve(model + ".toml"), cases.resolve(data + ".csv"), "--out", folder, "--json")
                .expect(0)
                .json();

        assertThat(result.get("parameters").get(parameter).asDouble()).isCloseTo(value, within(2e-5 * value));
        assertThat(result.get("converged").asBoolean()).isTrue();
        assertThat(result.get("warnings").asList()).isEmpty();
    }

    @Test
    void aBurnLeavesTheBoundThatItsFirstStepReaches() {
        assertTrainsQuietlyTo("burn-overshoot", 0, 1e-12);
    }

    /** The straight path costs T + (100 - T)^2, which is 99.75 at best, and the way round the disc is a few hundredths longer. */
    @Test
    void aPathGoesRoundAnObstacle() {
        assertTrainsQuietlyTo("obstacle-train-far", 99.8, 0.04);
    }

    /** Bryson and Denham's optimum is 4. The penalties that stand for its constraints lower it by a fraction of a percent. */
    @Tag("full")
    @Test
    void aStiffPenaltyIsTrainedThroughSolverNoise() {
        assertTrainsQuietlyTo("bryson", 4, 0.02);
    }

    private void assertTrainsQuietlyTo(String model, double cost, double tolerance) {
        Path file = Checkout.shared("faults/optimising/" + model + ".toml");

        Node result =
                Outcome.of("train", file, "--out", folder, "--json").expect(0).json();

        assertThat(result.get("cost").asDouble()).isCloseTo(cost, within(tolerance));
        assertThat(result.get("checked_cost").asDouble()).isCloseTo(cost, within(tolerance));
        assertThat(result.get("warnings").asList()).isEmpty();
    }

    @Test
    void runningOutOfIterationsIsNoErrorForTraining() {
        String brief = "train.stages=[{ optimizer = 'adam', iterations = 2 }]";

        Outcome outcome = Outcome.of("train", Checkout.example("lqr.toml"), "--set", brief, "--out", folder, "--json");

        Node result = outcome.expect(0).json();
        assertThat(result.get("converged").asBoolean()).isFalse();
        assertThat(result.get("reason").asText()).contains("2 iterations");
        assertThat(result.get("warnings").asList()).isEmpty();
        assertThat(outcome.err()).doesNotContain("done");
    }

    @Test
    void aFitThatEndsOnASlopeFailsWithTheMessageOfItsTrials() throws IOException {
        Path model = Files.writeString(folder.resolve("rising.toml"), """
                [parameters]
                k = 1
                [states]
                x = { initial = 0, rate = "log(k) - log(k) + k" }
                """);
        Path data = Files.writeString(folder.resolve("falling.csv"), "t,x\n1,-1\n2,-2\n");

        Outcome outcome = Outcome.of("fit", model, data, "--out", folder.resolve("out"), "--json");

        Node result = outcome.expect(3).json();
        assertThat(result.get("converged").asBoolean()).isFalse();
        assertThat(result.get("reason").asText()).contains("slope for 'k' is not zero", "trial steps fail");
        assertThat(outcome.err()).contains(result.get("reason").asText());
    }

    /** The progress bar's first line shows that the fit has begun, and its iterations would last for hours. */
    @Test
    @DisabledOnOs(OS.WINDOWS)
    void anInterruptedFitLeavesItsBestParameters() throws IOException, InterruptedException {
        Path model = Files.writeString(folder.resolve("endless.toml"), """
                [networks.law]
                inputs = ["x"]
                outputs = ["push"]
                [states]
                x = { initial = 1, rate = "push" }
                [train]
                stages = [{ optimizer = "adam", iterations = 2000000000 }]
                """);
        Path data = Files.writeString(folder.resolve("data.csv"), "t,x\n1,0.5\n2,0.25\n");
        Path out = folder.resolve("out");
        Process process = new ProcessBuilder(List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "fit",
                        model.toString(),
                        data.toString(),
                        "--out",
                        out.toString()))
                .redirectErrorStream(true)
                .start();
        try (var output = new BufferedReader(new InputStreamReader(process.getInputStream(), UTF_8))) {
            String line = output.readLine();
            while (line != null && !line.contains("start")) {
                line = output.readLine();
            }
            process.toHandle().destroy();

            assertThat(output.lines().collect(Collectors.joining("\n"))).contains("interrupted", "--parameters");
            assertThat(process.waitFor()).isNotZero();
            assertThat(Json.read(out.resolve("parameters.json"))
                            .get("parameters")
                            .asTable())
                    .containsKey("law.0.weight");
        } finally {
            process.destroyForcibly();
        }
    }
}
