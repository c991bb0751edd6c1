package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.formats.Json;
import dev.costate.formats.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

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

    @Test
    void lqrTrainsToTheRiccatiGain() {
        Outcome.of("train", Checkout.example("lqr.toml"), "--out", folder).expect(0);
        Node trained = Json.read(folder.resolve("parameters.json"));
        // With a = b = r = 1 and q = 3, the Riccati equation 2p - p^2 + 3 = 0 gives k = p = 3 and the cost p x0^2.
        assertThat(trained.get("parameters").get("k").asDouble()).isCloseTo(3, within(1e-6));
        assertThat(trained.get("cost").asDouble()).isCloseTo(3 * (1 + 0.25 + 4) / 3, within(1e-7));
    }

    @Test
    void theJavaAutopilotIsTheProblemOfTheModelFile() throws Exception {
        Outcome script = Outcome.ofJvm(
                folder, "--add-modules=jdk.incubator.vector", "run", Checkout.example("Autopilot.java"), "--quick");
        String firstLine = script.expect(0).out().lines().findFirst().orElseThrow();
        Node file = Outcome.of("gradient", Checkout.example("autopilot.toml"), "--json")
                .json();
        assertThat(Double.parseDouble(firstLine.replace("initial cost: ", "")))
                .isCloseTo(file.get("cost").asDouble(), withinPercentage(1e-4));
    }
}
