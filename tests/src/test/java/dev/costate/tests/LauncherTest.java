package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.formats.Node;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The product as users start it, which includes a build on first use. */
@Tag("full")
class LauncherTest {
    private static final Path LAUNCHER = Checkout.ROOT.resolve("costate");

    @TempDir
    Path folder;

    @Test
    void worksThroughALinkFromAnotherFolder() throws Exception {
        Path elsewhere = Files.createDirectory(folder.resolve("a b"));
        Path link = Files.createSymbolicLink(elsewhere.resolve("link"), LAUNCHER);
        Files.writeString(elsewhere.resolve("ramp.toml"), "states.x = { initial = 1, rate = 2 }\nsolve.stop = 3");
        Node result = Outcome.ofProcess(elsewhere, "", link, "simulate", "ramp.toml", "--json")
                .expect(0)
                .json();
        assertThat(result.get("runs").asList().get(0).get("final").get("x").asDouble())
                .isCloseTo(7, within(1e-12));
        assertThat(elsewhere.resolve("out/ramp/report.html")).isNotEmptyFile();
    }

    @Test
    void theShellTakesPipedInput() throws Exception {
        String snippets = """
                var m = Model.builder("wave");
                m.rate(m.state("x", 0), cos(m.time()));
                System.out.println(Simulation.of(m.build()).over(Span.of(0, 1)).run().get(0).finalValue("x"));
                """;
        String printed =
                Outcome.ofProcess(folder, snippets, LAUNCHER, "shell").expect(0).out();
        assertThat(Double.parseDouble(printed)).isCloseTo(Math.sin(1), within(1e-6));
    }

    @Test
    void theTrainedAutopilotFollowsItsCommandInEveryScenario() throws Exception {
        Path model = Checkout.example("autopilot.toml");
        Node training = Outcome.ofProcess(folder, "", LAUNCHER, "train", model, "--json")
                .expect(0)
                .json();
        assertThat(training.get("cost").asDouble()).isLessThanOrEqualTo(19.1);
        assertThat(training.get("kernel").asText()).isEqualTo("vector");

        Path trained = folder.resolve("out/autopilot/parameters.json");
        List<Node> runs = Outcome.of("simulate", model, "--parameters", trained, "--out", folder, "--json")
                .expect(0)
                .json()
                .get("runs")
                .asList();
        assertThat(runs).hasSize(96);
        for (int run = 0; run < runs.size(); run++) {
            // The command is the last scenario key, so it alternates.
            double command = run % 2 == 0 ? 50 : 100;
            assertThat(runs.get(run).get("final").get("a_z").asDouble())
                    .as("a_z in scenario %d", run)
                    .isCloseTo(command, withinPercentage(5));
        }
    }
}
