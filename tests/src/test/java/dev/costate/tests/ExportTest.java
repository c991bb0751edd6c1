package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.DataTable;
import dev.costate.formats.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.StringJoiner;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exported policies, compiled and run, against the signals of a simulation. */
class ExportTest {
    private static final String MODEL = """
            constants = { mu = 1, sigma = 2 }
            parameters.gain = 0.7
            scenarios.speed = [3]
            tables.drag = { x = [0, 1, 2, 4], values = [0, 2, 1, 5], interpolation = "cubic" }
            signals.twice = "2*x"
            states.x = { initial = 2, rate = "-1" }
            solve = { stop = 5, save_every = 0.25 }

            [networks.scaled]
            inputs = ["(x - mu)/sigma"]
            outputs = ["u"]
            lower = -2
            upper = 2

            [networks.double]
            inputs = ["gain*drag(x)", "where(x < 0, abs(twice), sqrt(x))/speed", "min(t, 2) - max(u, 0.5)", "atan2(x, 2) + sign(x)*floor(x)"]
            hidden = [80, 80, 1]
            outputs = ["a", "b"]
            """;

    @TempDir
    Path folder;

    private Node functions;
    private DataTable simulated;

    private Path export(String activation, String file) throws IOException {
        Path model = Files.writeString(folder.resolve("m.toml"), MODEL + "activation = '" + activation + "'");
        Path weights = Files.writeString(
                folder.resolve("p.json"),
                "{\"format\": 1, \"parameters\": {\"scaled.0.weight\": [[2]], \"double.2.bias\": [0.3]}}");
        Outcome.of("simulate", model, "--parameters", weights, "--out", folder).expect(0);
        simulated = DataTable.read(folder.resolve("trajectories.csv"));
        functions = Outcome.of("export", model, "--parameters", weights, "--out", folder.resolve(file), "--json")
                .expect(0)
                .json()
                .get("functions");
        return folder.resolve(file);
    }

    /**
     * Statements that call each function on each simulated row, and print its outputs. They are both C and Java, apart from
     * the three arguments.
     *
     * @param array the start of an array's declaration, with # for its name
     * @param prefix what goes before a function's name
     * @param print the start of a call that prints a number
     */
    private String calls(String array, String prefix, String print) {
        var code = new StringBuilder();
        for (Node function : functions.asList()) {
            for (int row = 0; row < simulated.rowCount(); row++) {
                code.append("{ " + array.replace("#", "in") + "{" + inputs(function, row) + "};");
                code.append(array.replace("#", "out") + "{0, 0}; ");
                code.append(prefix + function.get("name").asText() + "(in, out);");
                for (int i = 0; i < function.get("outputs").asList().size(); i++) {
                    code.append(print + "out[" + i + "]);");
                }
                code.append("}\n");
            }
        }
        return code.toString();
    }

    private String inputs(Node function, int row) {
        var values = new StringJoiner(",");
        for (Node name : function.get("inputs").asList()) {
            // The scenario's value is no column of the trajectories.
            values.add(
                    name.asText().equals("speed")
                            ? "3"
                            : String.valueOf(simulated.numbers(name.asText())[row]));
        }
        return values.toString();
    }

    private void assertAgrees(Outcome program) {
        double[] printed =
                program.expect(0).out().lines().mapToDouble(Double::parseDouble).toArray();
        DoubleStream.Builder expected = DoubleStream.builder();
        for (Node function : functions.asList()) {
            for (int row = 0; row < simulated.rowCount(); row++) {
                for (Node name : function.get("outputs").asList()) {
                    expected.add(simulated.numbers(name.asText())[row]);
                }
            }
        }

        // The input's scaling is part of the policy: at x = 2 it gives -2 + 4 sigmoid(2 (x - 1)/2).
        assertThat(printed[0]).isCloseTo(0.924234315, within(1e-9));
        assertThat(printed).containsExactly(expected.build().toArray(), within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(strings = {"gelu", "softplus"})
    void exportedJavaGivesTheSimulatedOutputs(String activation) throws Exception {
        String policy = Files.readString(export(activation, "Policy.java"));
        Path script = Files.writeString(
                folder.resolve("Check.java"),
                policy + "class Check { public static void main(String[] args) {"
                        + calls("double[] # = ", "Policy.", "System.out.println(") + "} }");

        assertAgrees(Outcome.of("run", script));
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"tanh", "relu", "sigmoid", "softplus", "swish", "gelu"})
    void exportedCGivesTheSimulatedOutputs(String activation) throws Exception {
        Path policy = export(activation, "policy.c");
        Files.writeString(
                folder.resolve("check.c"),
                "#include <stdio.h>\nvoid scaled(const double *, double *), policy_double(const double *, double *);\nint main(void) {"
                        + calls("double #[] = ", "", "printf(\"%.17g\\n\", ") + "return 0; }\n");
        Outcome.ofProcess(folder, "", "cc", "-std=c99", "-O2", "-Wall", "-Werror", policy, "check.c", "-lm")
                .expect(0);

        assertAgrees(Outcome.ofProcess(folder, "", folder.resolve("a.out")));
    }
}
