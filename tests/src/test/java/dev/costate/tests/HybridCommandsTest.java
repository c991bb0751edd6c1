package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.cli.Main;
import dev.costate.formats.DataTable;
import dev.costate.formats.Node;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Events, extended precision, the gradient check, fits and checkpoints, as the command line gives them. */
class HybridCommandsTest {
    @TempDir
    Path folder;

    private Outcome costate(Object... arguments) {
        return Outcome.of(Stream.concat(Stream.of(arguments), Stream.of("--json", "--out", folder.resolve("out")))
                .toArray());
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @Test
    void simulateListsEventsAndNamesZeno() {
        Path ball = Checkout.example("simulate/ball.toml");

        Node run =
                costate("simulate", ball).expect(0).json().get("runs").asList().get(0);
        Node endless = costate("simulate", ball, "--set", "events.0.stop=false")
                .expect(3)
                .json()
                .get("runs")
                .asList()
                .get(0);

        assertThat(run.get("status").asText()).isEqualTo("stopped");
        assertThat(run.get("events").asList().get(1).get("name").asText()).isEqualTo("bounce");
        assertThat(run.get("events").asList().get(1).get("t").asDouble()).isCloseTo(2, within(1e-9));
        assertThat(endless.get("message").asText()).contains("Zeno");
    }

    @ParameterizedTest
    @CsvSource({"double-double, 1e-28", "254, 1e-60"})
    void aKeplerOrbitClosesWithAllItsDigits(String precision, BigDecimal tolerance) {
        Node end = costate(
                        "simulate", Checkout.example("simulate/kepler.toml"), "--set", "solve.precision=" + precision)
                .expect(0)
                .json()
                .get("runs")
                .asList()
                .get(0)
                .get("final");

        assertThat(new BigDecimal(end.get("x").digits())).isCloseTo(new BigDecimal("0.4"), within(tolerance));
        assertThat(new BigDecimal(end.get("y").digits())).isCloseTo(BigDecimal.ZERO, within(tolerance));
        assertThat(DataTable.read(folder.resolve("out/trajectories.csv")).text("t"))
                .last()
                .asString()
                .startsWith("6.28318530717958647692528676655");
    }

    @Test
    void theCheckPassesALocatedSwitchAndCatchesOneThatIsNot() throws IOException {
        Path model = write(
                "m.toml",
                "parameters.tau = 0.5\nstates.y = { initial = 1, rate = 'where(t < tau, -2*y, 0)' }\ncost.terminal = 'y'\nsolve.stop = 1");

        Node check = costate("gradient", model, "--check").expect(0).json().get("check");

        assertThat(check.get("parameters").get("tau").get("difference").asDouble())
                .isCloseTo(-2 / Math.E, within(1e-7));
        assertThat(costate("gradient", model, "--check", "--set", "states.y.rate=noevent(t < tau)")
                        .expect(3)
                        .err())
                .contains("differs", "noevent");
        assertThat(costate("gradient", Checkout.example("spiral.toml"), "--check")
                        .expect(0)
                        .json()
                        .get("check")
                        .get("error")
                        .asDouble())
                .isLessThan(1e-6);
    }

    @Test
    void aTableSplitsIntoExperimentsAndWarnsOfWhatItCannotUse() throws IOException {
        Path model = write(
                "m.toml",
                "parameters = { a = 1, b = 1 }\nscenarios = { dose = [1, 2], unit = 1 }\nstates.y = { initial = 0, rate = 'a*b*dose*unit' }");
        Path data = write("d.csv", "Time,Dose,Y,y_sigma,note\n1,1,3,0.5,x\n1,2,6,0.5,x\n2,1,,,x\n2,2,12,0.5,x\n");

        Outcome outcome = costate("fit", model, data).expect(0);

        assertThat(outcome.err()).contains("cannot determine 'a', 'b'", "'note'");
        assertThat(outcome.json().get("standard_errors").get("a").isNull()).isTrue();
        Node single = costate("fit", model, data, "--set", "parameters.b={value=1,fixed=true}")
                .expect(0)
                .json();
        assertThat(single.get("parameters").get("a").asDouble()).isCloseTo(3, within(1e-9));
        assertThat(single.get("standard_errors").get("a").asDouble()).isCloseTo(0.5 / Math.sqrt(21), within(1e-9));
    }

    @Test
    void aKilledTrainingResumesToTheSameBits() throws Exception {
        Path model = Checkout.example("spiral.toml");
        String stages = "train.stages=[{optimizer='adam', iterations=2500}, {optimizer='lbfgs', iterations=5}]";
        Path checkpoint = folder.resolve("out/checkpoint.bin");
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "train",
                        model.toString(),
                        "--set",
                        stages,
                        "--out",
                        folder.resolve("out").toString())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            // The history makes the second checkpoint longer than the first.
            for (long first = 0;
                    process.isAlive() && (first == 0 || Files.size(checkpoint) <= first);
                    Thread.sleep(20)) {
                first = first == 0 && Files.exists(checkpoint) ? Files.size(checkpoint) : first;
            }
        } finally {
            process.destroyForcibly().waitFor();
        }

        costate("train", model, "--set", stages, "--resume").expect(0);

        Outcome.of("train", model, "--set", stages, "--out", folder.resolve("unbroken"))
                .expect(0);
        assertThat(folder.resolve("out/parameters.json"))
                .hasSameBinaryContentAs(folder.resolve("unbroken/parameters.json"));
        assertThat(folder.resolve("out/loss.csv")).hasSameBinaryContentAs(folder.resolve("unbroken/loss.csv"));
        assertThat(costate("train", model, "--set", stages, "--set", "solve.stop=1", "--resume")
                        .expect(2)
                        .err())
                .contains("another model");
    }
}
