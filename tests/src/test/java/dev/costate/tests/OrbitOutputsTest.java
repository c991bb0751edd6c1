package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.formats.DataTable;
import dev.costate.formats.Node;
import dev.costate.formats.OutputFiles;
import dev.costate.physics.fewbody.SystemFile;
import dev.costate.physics.fewbody.Units;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code nbody} and {@code triple} print and write. */
class OrbitOutputsTest {
    private static final String HOLES = """
            type = "binary"
            flags = "NG RR"
            tend = 1
            star = [{M_Msun = 30, chi = 0}, {M_Msun = 20, chi = 0}]
            orbit = {an_km = 3000, en = 0}
            """;

    @TempDir
    Path folder;

    private Outcome run(String command, String line, Object... more) {
        return Outcome.of(Stream.of(new Object[] {command, "--out", folder}, line.split(" ", -1), more)
                .flatMap(Arrays::stream)
                .toArray());
    }

    private Path file(String name, String text) {
        OutputFiles.write(folder.resolve(name), text);
        return folder.resolve(name);
    }

    private DataTable trajectories() {
        return DataTable.read(folder.resolve("trajectories.csv"));
    }

    /** By Peters, a^4 falls at the rate 256/5 G^3 m1 m2 M/c^5, and the energy goes as -1/a. */
    @Test
    void radiatedEnergyIsAChangeAndNoError() {
        Units units = Units.standard();
        double rate = 256.0 / 5 * Math.pow(units.gravitation() * units.size("Msun"), 3) * 30 * 20 * 50;
        double shrunk = Math.pow(1 - rate / Math.pow(units.lightSpeed(), 5) / Math.pow(3e8, 4), 0.25);

        Node result = run("nbody", "--json --rows 5", file("holes.toml", HOLES))
                .expect(0)
                .json();

        assertThat(result.get("energy_error").isNull()).isTrue();
        assertThat(result.get("energy_change").asDouble()).isCloseTo(1 - 1 / shrunk, withinPercentage(2));
        assertThat(trajectories().numbers("t")).containsExactly(0, 0.25, 0.5, 0.75, 1);
    }

    /** Under slow loss of mass, a M stays the same (Jeans). */
    @Test
    void lostMassIsNoErrorAndResultsHaveTheFilesUnits() {
        file("wind.csv", "t,M\nyr,Msun\n0,2\n200,1");
        Path system = file("wind.toml", """
                flags = "NG"
                tend_yr = 200
                ref = "None"
                comment = "a wind"
                star = [{model = "wind.csv"}, {M_Mearth = 1}]
                orbit = {an_AU = 1, en = 0, inclination_deg = 30}
                """);

        Outcome outcome = run("nbody", "--rows 2", system).expect(0);

        assertThat(outcome.out()).contains("t = 200 yr", " AU,", "inclination = 30 deg", "not conserved");
        assertThat(outcome.out()).doesNotContain("error");
        assertThat(Double.parseDouble(outcome.out().replaceAll("(?s).* a = (\\S+) .*", "$1")))
                .isCloseTo(2, within(1e-3));
        assertThat(outcome.err()).isEqualToIgnoringNewLines("comment: a wind");
    }

    @ParameterizedTest
    @CsvSource({"NG, 0, true", "DEFAULT, 0, true", "GR2DYN, 0, true", "GR25DYN, 0, false", "DEFAULT, 10, false"})
    void onlyRadiationAndFrictionTakeEnergy(String flags, double lag, boolean conserved) {
        SystemFile file = SystemFile.parse("""
                        type = "binary"
                        star = {M_Msun = 1, R_Rsun = 1, k = 0.01, I = 0.1}
                        orbit = {an_AU = 0.1, en = 0.2}
                        """).with("flags", flags).with("star.tau", lag);

        assertThat(file.evolution().conservesEnergy()).isEqualTo(conserved);
    }

    @Test
    void aFileMayHaveNoMoreThanAThousandBodies() {
        Path system = file("many.toml", "[[star]]\nM_Msun = 1\n".repeat(1001));

        assertThat(run("nbody", "--json", system).expect(2).err()).contains("at most 1000 bodies", "has 1001");
    }

    @Test
    void eachKindOfFileIsSentToItsCommand() {
        assertThat(run("gradient", "--json", file("holes.toml", HOLES))
                        .expect(2)
                        .err())
                .contains("system file", "costate nbody");
        assertThat(run("nbody", "--json", Checkout.example("lqr.toml"))
                        .expect(2)
                        .err())
                .contains("model file", "costate simulate");
    }

    /** Peters' equations give 22046.26 years for a1 = 0.01, and the time goes as a1^4. */
    @Test
    void aTriplesTableIsModestUnlessEveryStepIsAskedFor() {
        String merger = "--m1 30 --m2 20 --m3 1e-9 --a1 0.0005 --a2 300 --e1 0.6 --terms gr --until 1 --json";

        long steps = run("triple", merger).expect(0).json().get("steps").asLong();
        double[] times = trajectories().numbers("t");

        assertThat(steps).isGreaterThan(20_000);
        assertThat(times).isSorted().hasSizeBetween(4000, 20_000);
        assertThat(times[times.length - 1]).isCloseTo(22046.26 / Math.pow(20, 4), withinPercentage(0.01));
        run("triple", merger, "--rows", "all").expect(0);
        assertThat(trajectories().rowCount()).isGreaterThan((int) steps);
    }

    /** From a circle, a test particle reaches e^2 = 1 - 5/3 cos^2 inc (Kozai). */
    @Test
    void thinningKeepsThePeaksOfTheEccentricity() {
        run("triple", "--m2 0 --e1 1e-4 --inc 60 --terms quadrupole --until 1e6 --rows 20")
                .expect(0);

        assertThat(trajectories().rowCount()).isLessThanOrEqualTo(20);
        assertThat(Arrays.stream(trajectories().numbers("e1")).filter(e -> Math.abs(e - Math.sqrt(7.0 / 12)) < 1e-6))
                .hasSize(9);
    }

    @Test
    void aPopulationsUnitsAreConvertedOrRefused() {
        run("triple", "--until 10 --table", file("radians.csv", "inc (rad),m3 [M_sun]\n0.5,2"))
                .expect(0);
        DataTable population = DataTable.read(folder.resolve("population.csv"));

        assertThat(population.numbers("inc")).containsExactly(new double[] {90 / Math.PI}, within(1e-12));
        assertThat(population.numbers("m3")).containsExactly(2);
        assertThat(run("triple", "--table", file("periods.csv", "a1 (d)\n5"))
                        .expect(2)
                        .err())
                .contains("give it in AU");
    }

    @Test
    void aPopulationKeepsItsOtherColumnsAndNamesThoseThatMayBeElements() {
        Path table = file("triples.csv", "id,i,e1\n007,60,0.1\n008,70,0.2");

        assertThat(run("triple", "--until 10 --table", table).expect(0).err()).contains("are not used: i;");
        assertThat(DataTable.read(folder.resolve("population.csv")).text("id")).containsExactly("007", "008");
        run("triple", "--until 10 --table", folder.resolve("population.csv")).expect(2);
    }
}
