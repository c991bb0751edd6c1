package dev.costate.workbench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParameterFileTest {
    private Path toml;
    private Path json;
    private Model model;

    @BeforeEach
    void writeModel(@TempDir Path folder) {
        toml = folder.resolve("m.toml");
        json = folder.resolve("p.json");
        OutputFiles.write(toml, """
                parameters = { gain = 1, drag = { value = 2, lower = 0 } }
                networks.n = { inputs = ["x", "t"], hidden = [3], outputs = ["u"] }
                states.x = { initial = 0, rate = "u" }
                """);
        model = ModelFile.read(toml).model();
    }

    @Test
    void everyBitSurvivesARoundTrip() {
        Parameters written = model.parameters(9)
                .with("gain", 0.1 + 0.2)
                .with("n.0.bias", new double[] {-0.0, Double.MIN_VALUE, -Double.MAX_VALUE});
        ParameterFile.write(json, written, Map.of("note", "passed over"));
        assertThat(ParameterFile.read(json, model).toArray()).isEqualTo(written.toArray());
    }

    @Test
    void aPartialFileLeavesTheRestAndAnOverrideOutranksIt() {
        OutputFiles.write(json, """
                {"format": 1, "parameters": {"n.0.weight": [[1, 2], [3, 4], [5, 6]], "gain": 7, "drag": 8}}""");
        Parameters read =
                ModelFile.read(toml, "parameters.drag.value=9", "train.seed=3").parameters(json);
        assertThat(read.toArray()).startsWith(7, 9, 1, 2, 3, 4, 5, 6, 0, 0, 0);
        assertThat(read.matrix("n.1.weight")).isDeepEqualTo(model.parameters(3).matrix("n.1.weight"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2 | "gain": 1                             | has format 2, but this release of Costate reads format 1
            0 | "gain": 1                             | format must be at least 1
            1 | "gian": 1                             | parameters.gian; did you mean "gain"?
            1 | "gain": [1]                           | parameters.gain must be a number
            1 | "drag": -1                            | parameters.drag must be within its bounds
            1 | "n.0.weight": [[1, 2, 3], [4, 5, 6]]  | must be a 3 x 2 matrix (outputs x inputs), not a 2 x 3 matrix
            1 | "n.0.weight": [[1, 2], [3], [5, 6]]   | parameters.n.0.weight.1 must be a list of 2 numbers
            1 | "n.1.bias": 0                         | must be a list of 1 number, not the number 0
            1 | "n.0.bias": [1, null, 3]              | parameters.n.0.bias.1 must be a number
            """)
    void aMistakeIsReportedWithItsPlaceAndCause(int format, String entry, String cause) {
        OutputFiles.write(json, "\n{\"format\": " + format + ", \"parameters\": {" + entry + "}}");
        assertThatThrownBy(() -> ParameterFile.read(json, model))
                .isInstanceOf(FormatException.class)
                .hasMessageStartingWith(json + ":2: ")
                .hasMessageContaining(cause);
    }
}
