package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.formats.Json;
import dev.costate.formats.Node;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The references come from Diffrax and from forward sensitivities, both at tighter tolerances than any here. */
class ReferenceGradientsTest {
    @ParameterizedTest
    @CsvSource({
        "autopilot, autopilot,           true,  1e-6",
        "autopilot, autopilot,           false, 1e-3",
        "autopilot, autopilot-untrained, true,  1e-5",
        "autopilot, autopilot-untrained, false, 1e-2",
        "cartpole,  cartpole,            true,  1e-6",
        "cartpole,  cartpole,            false, 1e-3",
        "spiral,    spiral,              true,  1e-6",
        "spiral,    spiral,              false, 1e-3",
    })
    void costAndGradientAgree(String model, String point, boolean tight, double bound) {
        Path file = Checkout.shared("reference/gradients/" + point + ".json");
        List<Object> command = new ArrayList<>(
                List.of("gradient", Checkout.shared("models/" + model + ".toml"), "--parameters", file, "--json"));
        if (tight) {
            command.addAll(List.of("--set", "solve.rtol=1e-10", "--set", "solve.atol=1e-12"));
        }
        Node ours = Outcome.of(command.toArray()).expect(0).json();
        Node reference = Json.read(file);

        double costError =
                Math.abs(ours.get("cost").asDouble() / reference.get("cost").asDouble() - 1);
        assertThat(costError).as("the cost's relative error").isLessThan(bound / 10);
        assertThat(errorInNorm(ours.get("gradient"), reference.get("gradient")))
                .as("the gradient's relative error")
                .isLessThan(bound);
    }

    @Test
    void theAutopilotGradientHasTheSameBitsOnAnyThreadsAndKernel() {
        double[] expected = autopilot(1, "scalar");
        assertThat(expected).hasSize(1 + 183);
        assertThat(autopilot(2, "scalar")).isEqualTo(expected);
        assertThat(autopilot(7, "scalar")).isEqualTo(expected);
        for (int threads : new int[] {1, 2, 7}) {
            assertThat(autopilot(threads, "vector")).isEqualTo(expected);
        }
    }

    /** The cost and the gradient of the untrained loop, whose oscillation amplifies any difference. */
    private static double[] autopilot(int threads, String kernel) {
        Path model = Checkout.example("autopilot.toml");
        Node result = Outcome.of("gradient", model, "--json", "--threads", threads, "--kernel", kernel)
                .expect(0)
                .json();
        assertThat(result.get("kernel").asText()).isEqualTo(kernel);
        return DoubleStream.concat(flat(result.get("cost")), flat(result.get("gradient")))
                .toArray();
    }

    private static double errorInNorm(Node ours, Node reference) {
        assertThat(ours.asTable().keySet()).isEqualTo(reference.asTable().keySet());
        double difference = 0;
        double norm = 0;
        for (String name : reference.asTable().keySet()) {
            double[] expected = flat(reference.get(name)).toArray();
            double[] actual = flat(ours.get(name)).toArray();
            assertThat(actual).hasSameSizeAs(expected);
            for (int i = 0; i < expected.length; i++) {
                difference = Math.hypot(difference, actual[i] - expected[i]);
                norm = Math.hypot(norm, expected[i]);
            }
        }
        return difference / norm;
    }

    private static DoubleStream flat(Node node) {
        if (node.isNumber()) {
            return DoubleStream.of(node.asDouble());
        }
        return (node.isList() ? node.asList() : node.asTable().values())
                .stream().flatMapToDouble(ReferenceGradientsTest::flat);
    }
}
