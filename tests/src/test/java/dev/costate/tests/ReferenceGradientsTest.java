package dev.costate.tests;

import static dev.costate.tests.JsonNumbers.errorInNorm;
import static dev.costate.tests.JsonNumbers.flat;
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
import org.junit.jupiter.params.provider.ValueSource;

/** The references come from Diffrax and from forward sensitivities, both at tighter tolerances than any here. */
class ReferenceGradientsTest {
    private static final List<String> TIGHT_TOLERANCES =
            List.of("--set", "solve.rtol=1e-10", "--set", "solve.atol=1e-12");

    @ParameterizedTest
    @ValueSource(strings = {"interpolating", "checkpointed", "discrete", "backsolve", "forward"})
    void eachGradientMethodAgreesWithDiffrax(String method) {
        List<String> options = new ArrayList<>(TIGHT_TOLERANCES);
        options.addAll(List.of("--set", "solve.adjoint=" + method));
        if (method.equals("checkpointed")) {
            // With fewer stored steps than the run takes, parts of it must be solved again.
            options.addAll(List.of("--set", "solve.stored_steps=8"));
        }

        Node ours = assertAgrees(
                Checkout.fixture("reference/spiral.toml"),
                Checkout.fixture("reference/spiral-gradient.json"),
                options,
                1e-6);

        assertThat(ours.get("adjoint").asText()).isEqualTo(method);
    }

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
    void theBenchmarksCostsAndGradientsAgree(String model, String point, boolean tight, double bound) {
        assertAgrees(
                Checkout.shared("models/" + model + ".toml"),
                Checkout.shared("reference/gradients/" + point + ".json"),
                tight ? TIGHT_TOLERANCES : List.of(),
                bound);
    }

    /** The reference is a parameter file that also holds the cost and the gradient. Returns the command's JSON. */
    private static Node assertAgrees(Path model, Path referenceFile, List<String> options, double bound) {
        List<Object> command = new ArrayList<>(List.of("gradient", model, "--parameters", referenceFile, "--json"));
        command.addAll(options);
        Node ours = Outcome.of(command.toArray()).expect(0).json();
        Node reference = Json.read(referenceFile);

        double costError =
                Math.abs(ours.get("cost").asDouble() / reference.get("cost").asDouble() - 1);
        assertThat(costError).as("the cost's relative error").isLessThan(bound / 10);
        assertThat(errorInNorm(ours.get("gradient"), reference.get("gradient")))
                .as("the gradient's relative error")
                .isLessThan(bound);
        return ours;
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
}
