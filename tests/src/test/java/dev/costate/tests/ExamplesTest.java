package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.formats.DataTable;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.ode.Scenarios;
import dev.costate.workbench.ModelFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExamplesTest {
    @TempDir
    Path folder;

    static List<Path> modelFiles() throws IOException {
        try (Stream<Path> files = Files.list(Checkout.ROOT.resolve("examples"))) {
            return files.filter(file -> file.toString().endsWith(".toml"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("modelFiles")
    void aLineSearchLowersTheCost(Path model) {
        String brief = "train.stages=[{ optimizer = 'lbfgs', iterations = 1 }]";
        Node result = Outcome.of("train", model, "--set", brief, "--out", folder, "--json")
                .expect(0)
                .json();
        assertThat(result.get("cost").asDouble())
                .isLessThan(result.get("initial_cost").asDouble());
    }

    @ParameterizedTest
    @MethodSource("modelFiles")
    void anExampleGivesNoWarning(Path model) {
        Outcome.of("simulate", model, "--out", folder).expectQuiet();
        Outcome.of("gradient", model).expectQuiet();
    }

    @Test
    void lqrTrainsToTheRiccatiGain() {
        Outcome.of("train", Checkout.example("lqr.toml"), "--out", folder).expectQuiet();
        Node trained = Json.read(folder.resolve("parameters.json"));
        // With a = b = r = 1 and q = 3, the Riccati equation 2p - p^2 + 3 = 0 gives k = p = 3 and the cost p x0^2.
        assertThat(trained.get("parameters").get("k").asDouble()).isCloseTo(3, within(1e-6));
        assertThat(trained.get("cost").asDouble()).isCloseTo(3 * (1 + 0.25 + 4) / 3, within(1e-7));
    }

    @Test
    void theJavaAutopilotIsTheProblemOfTheModelFile() throws Exception {
        Outcome script = Outcome.ofLaunchedJvm(folder, "run", Checkout.example("Autopilot.java"), "--quick");
        String firstLine = script.expectQuiet().out().lines().findFirst().orElseThrow();
        Node file = Outcome.of("gradient", Checkout.example("autopilot.toml"), "--json")
                .json();
        assertThat(Double.parseDouble(firstLine.replace("initial cost: ", "")))
                .isCloseTo(file.get("cost").asDouble(), withinPercentage(1e-4));
    }

    /** With a = 1 - k h, one period costs h (1 - k h + (k h)^2 / 3 + k^2) x^2, and the periods sum to that over 1 - a^2. */
    @Test
    void theDigitalRegulatorFindsTheSampledOptimum() {
        Outcome.of("train", Checkout.example("digital.toml"), "--out", folder).expectQuiet();

        double best = IntStream.range(1, 200_000)
                .mapToObj(i -> i * 1e-5)
                .min(Comparator.comparingDouble(k -> (1 - k / 2 + k * k / 12 + k * k) / (1 - Math.pow(1 - k / 2, 2))))
                .orElseThrow();
        assertThat(Json.read(folder.resolve("parameters.json"))
                        .get("parameters")
                        .get("k")
                        .asDouble())
                .isCloseTo(best, within(1e-5));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "MarsDescent.java",
                "RecedingPendulum.java",
                "UnknownFriction.java",
                "AcrobotPd.java",
                "SwingUp.java",
                "PayloadFit.java",
                "TransitTimes.java"
            })
    void aScriptPassesItsOwnCheck(String script) throws Exception {
        assertThat(Outcome.ofLaunchedJvm(folder, "run", Checkout.example(script))
                        .expectQuiet()
                        .out())
                .isNotBlank();
    }

    /** Seed 4 draws weights that make the loop unstable, and is told that they were halved. */
    @Tag("full")
    @ParameterizedTest
    @CsvSource({"0, 0", "4, 1"})
    void theAutopilotTrainsToFollowItsCommands(int seed, int warnings) {
        Node result = Outcome.of("train", Checkout.example("autopilot.toml"), "--seed", seed, "--out", folder, "--json")
                .expect(0)
                .json();

        assertThat(result.get("cost").asDouble()).isLessThanOrEqualTo(19.1);
        assertThat(result.get("warnings").asList()).hasSize(warnings);
        DataTable runs = DataTable.read(folder.resolve("trajectories.csv"));
        double[] times = runs.numbers("t");
        double[] reached = runs.numbers("a_z");
        Scenarios envelope =
                ModelFile.read(Checkout.example("autopilot.toml")).simulation().scenarios();
        int[] ends =
                IntStream.range(0, times.length).filter(row -> times[row] == 3).toArray();
        assertThat(IntStream.range(0, 96).mapToObj(run -> reached[ends[run]] / envelope.value(run, "command")))
                .allSatisfy(ratio -> assertThat(ratio).isBetween(0.95, 1.05));
    }

    @Tag("full")
    @Test
    void theCartPoleLearnsToBalance() {
        Outcome.of("train", Checkout.example("cartpole.toml"), "--out", folder).expectQuiet();

        DataTable runs = DataTable.read(folder.resolve("trajectories.csv"));
        double[] times = runs.numbers("t");
        double[] tilts = runs.numbers("theta");
        assertThat(IntStream.range(0, times.length)
                        .filter(row -> times[row] == 2)
                        .mapToObj(row -> Math.abs(tilts[row])))
                .hasSize(256)
                .allMatch(tilt -> tilt < 0.3);
    }
}
