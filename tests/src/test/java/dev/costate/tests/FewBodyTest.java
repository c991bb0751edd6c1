package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.DataTable;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.formats.OutputFiles;
import dev.costate.physics.fewbody.SystemFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FewBodyTest {
    @TempDir
    Path folder;

    /** Lengths and times keep their numbers, and are scaled so that G and c are those of cgs. */
    @ParameterizedTest
    @CsvSource({
        "triple, 1e-10 1e-9 1e-8",
        "outer-solar-system, 1e-10 1e-9 1e-8",
        "close-encounter, 1e-10 1e-10 1e-10",
        "eih-triple, 1e-7 3e-6 1e-5"
    })
    void theCommandAgreesWithRebound(String name, String tolerances) {
        Node reference = Json.read(Checkout.shared("reference/fewbody/" + name + ".json"));
        List<Node> states = reference.get("states").asList();
        double length = reference.find("c") == null
                ? 1
                : 29_979_245_800.0 / reference.get("c").asDouble();
        double[] masses = reference.get("masses").asDoubles();
        SystemFile file = SystemFile.empty().with("flags", length == 1 ? "NG" : "GREIH");
        for (int body = 0; body < masses.length; body++) {
            file = file.with(
                    "star[" + body + "]",
                    Map.of(
                            "M",
                            masses[body] * reference.get("G").asDouble() * Math.pow(length, 3) / 6.67430e-8,
                            "r_L",
                            states.get(0).get("position").asList().get(body).asDoubles(),
                            "v_L",
                            states.get(0).get("velocity").asList().get(body).asDoubles()));
        }
        file.with("scales.L", length).write(folder.resolve("s.toml"));

        for (int index = 1; index < states.size(); index++) {
            Node result = Outcome.of(
                            "nbody",
                            folder.resolve("s.toml"),
                            "--until",
                            states.get(index).get("t").digits() + "s",
                            "--out",
                            folder,
                            "--json")
                    .expect(0)
                    .json();
            for (String part : List.of("position", "velocity")) {
                double[] ours = result.get("bodies").asList().stream()
                        .flatMapToDouble(body -> Arrays.stream(body.get(part).asDoubles()))
                        .toArray();
                double[] theirs = states.get(index).get(part).asList().stream()
                        .flatMapToDouble(row -> Arrays.stream(row.asDoubles()))
                        .toArray();
                double error = Math.sqrt(IntStream.range(0, ours.length)
                                .mapToDouble(i -> Math.pow(ours[i] / length - theirs[i], 2))
                                .sum()
                        / Arrays.stream(theirs).map(x -> x * x).sum());
                assertThat(error)
                        .as("%s at state %d", part, index)
                        .isLessThan(Double.parseDouble(tolerances.split(" ", -1)[index - 1]));
            }
        }
    }

    @Test
    void aCollisionEndsTheRunWellAtTheSameTimeInAnyUnits() {
        OutputFiles.write(
                folder.resolve("s.toml"),
                "type = 2\n[star]\nname = '<b>'\nM_Msun = 0.5\nR_AU = 0.05\n[orbit]\nr_AU = [1, 0, 0]");
        double unit = Math.sqrt(Math.pow(1.4959787e13, 3) / (6.67430e-8 * 1.9885e33));

        for (String radius : List.of("star.R_AU=0.05", "star.R_km=7479893.5")) {
            Node result = Outcome.of(
                            "nbody",
                            folder.resolve("s.toml"),
                            "--until=1yr",
                            "--set",
                            radius,
                            "--set",
                            "flags=NG",
                            "--out",
                            folder,
                            "--json")
                    .expect(0)
                    .json();
            assertThat(result.get("status").asText()).isEqualTo("stopped");
            assertThat(result.get("events").asList().get(0).get("t").asDouble() / unit)
                    .isCloseTo(1.095340770031, within(1e-11));
        }
        assertThat(folder.resolve("report.html")).content().doesNotContain("<b>");
    }

    @ParameterizedTest
    @ValueSource(strings = {"figure-eight", "earth-moon"})
    void theExamplesRun(String name) {
        assertThat(Outcome.of("nbody", Checkout.example("systems/" + name + ".toml"), "--out", folder, "--json")
                        .expect(0)
                        .json()
                        .get("energy_error")
                        .asDouble())
                .isLessThan(1e-9);
    }

    @Test
    void aTripleAndATableOfThemFlipAtTheConvergedTime() {
        OutputFiles.write(folder.resolve("t.csv"), "name,inc,M2\na,80,0\nb,30,0.5\nc,30,1\nd,85,0\n");

        Node single = Outcome.of("triple", "--m2", 0, "--until", 6e4, "--constants", "kozai", "--out", folder, "--json")
                .expect(0)
                .json();
        Node table = Outcome.of(
                        "triple",
                        "--table",
                        folder.resolve("t.csv"),
                        "--until",
                        6e4,
                        "--constants",
                        "kozai",
                        "--out",
                        folder,
                        "--json")
                .expect(0)
                .json();

        assertThat(single.get("flips").asDoubles()).containsExactly(new double[] {48324.8906}, within(0.01));
        assertThat(table.get("runs").asList().get(0).get("flips").asDoubles())
                .containsExactly(new double[] {48324.8906}, within(0.01));
        assertThat(DataTable.read(folder.resolve("population.csv")).numbers("flips"))
                .startsWith(1, 0, 0);
        assertThat(Outcome.of("triple", "--e1", 1).expect(2).err()).contains("e1 must be from 0 to below 1");
    }
}
