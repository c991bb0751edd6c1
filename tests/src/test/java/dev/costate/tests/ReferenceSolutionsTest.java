package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.formats.DataTable;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The stiff problems and the fit whose answers come from other software. */
class ReferenceSolutionsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"robertson", "hires", "van-der-pol"})
    void aStiffProblemMatchesItsReference(String name) {
        Node expected =
                Json.read(Checkout.shared("reference/stiff.json")).get(name).get("final");

        Node actual = Outcome.of("simulate", Checkout.shared("models/" + name + ".toml"), "--json", "--out", folder)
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
    void theLynxHareFitMatchesItsReference() {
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
