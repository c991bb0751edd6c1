package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.formats.DataTable;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.ode.Run;
import dev.costate.workbench.ModelFile;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Solutions and a fit whose answers come from other software. The README beside the references gives their sources. */
class ReferenceSolutionsTest {
    @TempDir
    Path folder;

    /** An empty step leaves the choice to the method. */
    @ParameterizedTest
    @CsvSource({
        "tsit5,        , 1e-10",
        "bosh3,        , 1e-10",
        "dopri5,       , 1e-10",
        "vern7,        , 1e-10",
        "vern9,        , 1e-10",
        "rodas,        , 1e-10",
        "rkn12,        , 1e-10",
        "euler,    1e-4, 1e-3",
        "heun,     1e-3, 1e-5",
        "leapfrog, 1e-3, 1e-5",
        "rk4,      5e-3, 1e-9",
        "rk38,     5e-3, 1e-9",
        "mcate5,   1e-2, 1e-10",
        "yoshida6, 1e-2, 1e-10"
    })
    void eachSolverAgreesWithScipy(String method, Double step, double error) {
        Node expected = Json.read(Checkout.fixture("reference/pendulum.json"));
        List<String> settings = step == null
                ? List.of("solve.method=" + method, "solve.rtol=1e-12", "solve.atol=1e-13")
                : List.of("solve.method=" + method, "solve.step=" + step);

        Run run = ModelFile.read(Checkout.fixture("reference/pendulum.toml"), settings)
                .simulation()
                .run()
                .get(0);

        for (String state : List.of("theta", "omega")) {
            assertThat(run.finalValue(state))
                    .as(state)
                    .isCloseTo(expected.get(state).asDouble(), within(error));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"robertson", "hires", "van-der-pol"})
    void aStiffProblemAgreesWithScipy(String name) {
        Node expected =
                Json.read(Checkout.fixture("reference/stiff.json")).get(name).get("final");

        Node actual = Outcome.of("simulate", Checkout.fixture("reference/" + name + ".toml"), "--json", "--out", folder)
                .expect(0)
                .json()
                .get("runs")
                .asList()
                .get(0)
                .get("final");

        expected.asTable()
                .forEach((state, value) -> assertThat(actual.get(state).asDouble())
                        .as(state)
                        .isCloseTo(value.asDouble(), withinPercentage(1e-4)));
    }

    @Test
    void theLynxHareFitAgreesWithScipy() {
        Node expected = Json.read(Checkout.shared("reference/lynx-hare.json"));

        Node actual = Outcome.of(
                        "fit",
                        Checkout.example("fit/lynx-hare.toml"),
                        Checkout.shared("data/fits/hudson-bay-lynx-hare.csv"),
                        "--time",
                        "Year",
                        "--json",
                        "--out",
                        folder)
                .expect(0)
                .json();

        assertThat(actual.get("rss").asDouble()).isCloseTo(expected.get("rss").asDouble(), withinPercentage(1e-3));
        for (String key : List.of("parameters", "standard_errors")) {
            expected.get(key)
                    .asTable()
                    .forEach((name, value) -> assertThat(
                                    actual.get(key).get(name).asDouble())
                            .as(name)
                            .isCloseTo(value.asDouble(), withinPercentage(1e-3)));
        }
        assertThat(DataTable.read(folder.resolve("residuals.csv")).rowCount()).isEqualTo(42);
        assertThat(folder.resolve("report.html")).isNotEmptyFile();
    }
}
