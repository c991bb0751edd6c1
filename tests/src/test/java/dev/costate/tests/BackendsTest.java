package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.formats.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The back end is chosen once in a process, so each choice gets a JVM of its own. Each has only the flag that is named. */
class BackendsTest {
    /** Lanes, a wide layer, a kink and functions that are lowered in many steps. */
    private static final String MODEL = """
            scenarios.x0 = { from = -1, to = 1, count = 20 }
            networks.policy = { inputs = ["x", "atan2(v, 2)"], hidden = [25, 27], activation = "tanh", outputs = ["u"] }
            states.x = { initial = "x0", rate = "v" }
            states.v = { initial = 0, rate = "u - sinh(x) - v*(0.1 + abs(v))**0.7" }
            cost.running = "x**2 + u**2"
            solve.stop = 1
            """;

    @TempDir
    Path folder;

    private Path model;

    @BeforeEach
    void writeModel() throws IOException {
        model = Files.writeString(folder.resolve("model.toml"), MODEL);
    }

    /** The checking mode of JNI hands out guarded copies of arrays, and so reports any write outside them. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "-Dcostate.backend=avx512",
                "-Dcostate.backend=avx2",
                "-Dcostate.backend=jvm",
                "-Djava.io.tmpdir=missing",
                "-Xcheck:jni"
            })
    void aGradientHasTheBitsOfTheScalarPath(String flag) throws Exception {
        Node expected = Outcome.of("gradient", model, "--json", "--kernel=scalar")
                .expect(0)
                .json();
        Node actual = Outcome.ofJvm(folder, flag, "gradient", model, "--json")
                .expect(0)
                .json();
        assertThat(actual.get("cost").asDouble()).isEqualTo(expected.get("cost").asDouble());
        assertThat(numbers(actual.get("gradient"))).hasSize(805).isEqualTo(numbers(expected.get("gradient")));
    }

    @Test
    void theVectorApiServesWhereMachineCodeIsTurnedOff() throws Exception {
        Path flags =
                Files.writeString(folder.resolve("flags"), "-Dcostate.backend=jvm --add-modules=jdk.incubator.vector");
        Node expected = Outcome.of("gradient", model, "--json").expect(0).json();
        Node actual = Outcome.ofJvm(folder, "@" + flags, "gradient", model, "--json", "--kernel=vector")
                .expect(0)
                .json();
        assertThat(actual.get("kernel").asText()).isEqualTo("vector");
        assertThat(numbers(actual.get("gradient"))).isEqualTo(numbers(expected.get("gradient")));
    }

    @Test
    void aTinyJobLoadsNoMachineCode() throws Exception {
        Outcome outcome = Outcome.ofJvm(folder, "-verbose:class", "simulate", Checkout.example("simulate/ball.toml"))
                .expect(0);
        assertThat(outcome.out()).contains("BytecodeBackend").doesNotContain("NativeCalls");
    }

    @Test
    void anUnknownBackEndIsNamedAndTheSafeOneIsTaken() throws Exception {
        Outcome outcome = Outcome.ofJvm(folder, "-Dcostate.backend=avx", "gradient", model)
                .expect(0);
        assertThat(outcome.err()).contains("costate.backend must be avx512, avx2 or jvm, not 'avx'");
    }

    private static double[] numbers(Node gradient) {
        return JsonNumbers.flat(gradient).toArray();
    }
}
