package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.acos;
import static dev.costate.physics.fewbody.Systems.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import dev.costate.ode.Run;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SystemFileTest {
    private static final double G = 6.67430e-8;
    /** G times the total mass is 1, and the reduced mass is a quarter of that. */
    private static final String PAIR = "type = 2\nflags = 'NG'\ntend = 0\n[star]\nM_ = '0.5/G'\n[orbit]\n";

    @TempDir
    Path folder;

    private static Body body(String keys) {
        return SystemFile.parse("type = 'single'\nflags = 'ORI'\n[star]\n" + keys.replace(";", "\n"))
                .evolution()
                .system()
                .bodies()
                .get(0);
    }

    private static Elements orbit(String keys) {
        return SystemFile.parse(PAIR + keys.replace(";", "\n"))
                .evolution()
                .system()
                .orbits()
                .get(0);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "an = 4; en = 0.5",
                "rp = 2; ra = 6",
                "ln = 3; rp = 2",
                "P_pi = 16; ra = 6",
                "wn = 0.125; hn_ = 'sqrt(3)'",
                "EE_ = '-1/32/G'; Hn_ = 'np.sqrt(3)/4/G'",
                "Ee = -0.03125; e = [0.5, 0, 0]",
                "an_m = 0.04; rp_mm = 20; en = 0.5",
                "r = [2, 0, 0]; vy_ = 'sqrt(3)/2'"
            })
    void everyWayToGiveAnEllipseAgrees(String keys) {
        assertThat(values(
                        orbit(keys).semiMajorAxis(),
                        orbit(keys).position().x(),
                        orbit(keys).velocity().y()))
                .containsExactly(new double[] {4, 2, Math.sqrt(0.75)}, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "an = 1; en = 2",
                "an = -1; en = 2",
                "vinf = 1; b_ = 'sqrt(3)'",
                "rp = 1; b_ = 'sqrt(3)'",
                "ln = 3; vinf = 1"
            })
    void everyWayToGiveAHyperbolaAgrees(String keys) {
        assertThat(values(orbit(keys).semiMajorAxis(), orbit(keys).eccentricity()))
                .containsExactly(new double[] {-1, 2}, within(1e-12));
    }

    /** At an eccentric anomaly of 90 degrees. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "eccentric_deg = 90",
                "'true anomaly_deg' = 120",
                "mean_ = 'pi/2 - 0.5'",
                "phase_ = '0.25 - 0.25/pi'",
                "tau_ = '4*pi - 4'",
                "rn = 4",
                "t_ = '4*pi - 4'"
            })
    void everyWayToGiveAPlaceAgrees(String key) {
        assertThat(values(orbit("an = 4; en = 0.5;" + key).position()))
                .containsExactly(new double[] {-2, Math.sqrt(12), 0}, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "rp = 2; en = 0.5; euler_deg = [90, 90, 90]",
                "rp = 2; en = 0.5; ascending_deg = 90; inclination_deg = 90; 'argument of periapsis_deg' = 90",
                "e = [0, 0, 0.5]; h_ = ['sqrt(3)', 0, 0]",
                "en = 0.5; h_ = ['sqrt(3)', 0, 0]; periapsis_deg = 90"
            })
    void everyWayToTurnAnOrbitAgrees(String keys) {
        assertThat(values(orbit(keys).position())).containsExactly(new double[] {0, 0, 2}, within(1e-12));
        assertThat(values(orbit(keys).velocity()))
                .containsExactly(new double[] {0, -Math.sqrt(0.75), 0}, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "J = [0, -16, 0]",
                "j = [0, 0, 1.6]; euler_deg = [0, 90, 0]",
                "wn = 1; we = [0, -5, 0]",
                "P_pi = 2; J = [0, 0, 1]; rot_deg = [90, 0, 0]",
                "vrot = 2; quat = [1, 1, 0, 0]",
                "erot = 8; Je = [0, -1, 0]",
                "w = [0, -0.5, 0]; I = 0.8",
                "w = [0, -0.5, 0]; I = 16; i = 2"
            })
    void everyWayToGiveASpinAgrees(String keys) {
        assertThat(values(body("M = 10; R = 2;" + keys).spin()))
                .containsExactly(new double[] {0, -16, 0}, within(1e-12));
    }

    @Test
    void shapesAndBlackHolesFollowTheirFormulas() {
        Body brick = body("rho_ = '3/(4*pi)'; dims = [2, 6, 4]; w = [1, 0, 1]");
        Body flat = body("M = 1; S = 1; oblateness = 0.5; asphericity = 0.3");
        Body hole = body("M_ = 'c**2/G'; chi = 0.6");
        double c = 29_979_245_800.0;
        double[] moments = values(flat.inertia());

        assertThat(values(brick.inertia())).containsExactly(new double[] {6, 12, 15.6}, within(1e-12));
        assertThat(values(brick.spin())).containsExactly(new double[] {6, 0, 15.6}, within(1e-12));
        assertThat(new double[] {
                    Math.sqrt((moments[1] - moments[0]) / moments[2]),
                    1 - Math.sqrt((moments[0] + moments[1]) / moments[2] - 1)
                })
                .containsExactly(new double[] {0.3, 0.5}, within(1e-12));
        assertThat(values(
                        hole.radius(),
                        hole.spin().z().times(G / (c * c * c)),
                        hole.inertia().z().over(hole.mass())))
                .containsExactly(new double[] {1.8, 0.6, 3.6}, within(1e-12));
    }

    @Test
    void relativeAnglesCountFromTheOrbitAround() {
        SystemFile file = SystemFile.parse("""
                type = '2+1'
                angles = 'relative'
                flags = 'dynamics, ori'
                star.1 = { M = 1, Jn = 1, euler_deg = [0, 5, 0] }
                star.2 = { M = 1, Jn = 1, euler_deg = [0, 5, 0], angles = 'absolute' }
                star.3 = { M = 1, Jn = 1, reference = 'outer', inclination_deg = 90, lambda_deg = 90 }
                star.4 = { M = 1 }
                binary.1 = { an = 1, inclination_deg = 20 }
                binary.2 = { name = 'outer', an = 10, inclination_deg = 30 }
                vtk.scale = 1
                """);
        FewBody system = file.evolution().system();

        assertThat(values(
                        system.orbits().get(0).inclination(),
                        acos(system.bodies().get(0).spin().z()),
                        acos(system.bodies().get(1).spin().z()),
                        system.bodies().get(2).spin().x()))
                .containsExactly(
                        new double[] {Math.toRadians(50), Math.toRadians(55), Math.toRadians(5), 1}, within(1e-12));
        assertThat(file.warnings())
                .satisfiesExactly(
                        surplus -> assertThat(surplus).contains("system:7", "star.4"),
                        unknown -> assertThat(unknown).contains("[vtk]"));
    }

    @Test
    void aRelativisticCircleStaysCircular() {
        Run run = Systems.solve(SystemFile.parse(
                        "flags = 'PNDYN'\ntend = 0.2\n[[star]]\nM_Msun = 10\n[[star]]\nM_Msun = 3\n[orbit]\nan_km = 500\ngr = true")
                .evolution());

        assertThat(Arrays.stream(run.vector("orbit.r")).map(r -> Systems.distance(r, new double[3])))
                .allSatisfy(r -> assertThat(r).isCloseTo(5e7, withinPercentage(1e-8)));
    }

    /** Slow loss of mass widens an orbit in inverse proportion. */
    @Test
    void aStarCanFollowATable() {
        OutputFiles.write(folder.resolve("star.csv"), "t_kyr,M_Msun,R_Rsun\n1,2,1\n3,1,5\n");
        OutputFiles.write(
                folder.resolve("s.toml"),
                "flags = 'NG'\ntend_kyr = 1\neps = 1e-10\n[[star]]\nmodel = 'star.csv'\nt0_kyr = 1\n[[star]]\nM = 0\n[orbit]\nan_AU = 1");

        assertThat(Systems.solve(SystemFile.read(folder.resolve("s.toml")).evolution())
                                .finalValue("orbit.a")
                        / 1.4959787e13)
                .isCloseTo(4.0 / 3, within(1e-6));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "flags=NG SDT|the flag SDT is not supported",
                "flags=NG P3 RR|P3 requires RRB",
                "flags=GREIH RR|EIH excludes RR",
                "flags=NG PQX|unknown flag PQX",
                "orbit.an_Msun=1|not a unit of length",
                "orbit.an_Rsum=1|did you mean \"Rsun\"",
                "orbit.inclinaton=1|did you mean \"inclination\"",
                "orbit.rp=9|no orbit has these values",
                "orbit.P=1|P contradicts",
                "orbit.en=1|no orbit has",
                "orbit.an=__import__('os')|must be a number",
                "orbit.an_=__import__('os')|--set orbit.an_",
                "type=3|no orbits",
                "star.M=-1|mass of 'star.1' must be zero or positive",
                "star.dump=s15|unpublished",
                "orbit.an_=loop|loop -> loop",
                "gwave.flags=USE REL|REL is not supported",
                "version=20000|newer",
                "star.wn=1|no spin"
            })
    void aMistakeNamesItsCause(String override, String cause) {
        SystemFile file =
                SystemFile.parse(PAIR + "an = 4\n[scales]\nloop_ = '2*loop'").withOverride(override);

        assertThatThrownBy(file::evolution)
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(override.equals("type=3") ? "needs 2 orbits" : cause);
    }

    @Test
    void aFileCanBeBuiltEditedComparedAndWrittenBack() {
        SystemFile file = SystemFile.empty()
                .with("type", 2)
                .with("comment", "a \"pair\"\n")
                .with("scales.volume_", "length**3")
                .with("scales.length_km", 2)
                .with("star", Map.of("M_Msun", 1))
                .with("orbit.an_length", 3)
                .with("orbit.euler_deg", new double[] {0, 90, 0});
        SystemFile edited =
                file.with("orbit.an_m", 6000).with("star[1].M_kg", 5).without("comment");
        edited.write(folder.resolve("s.toml"));

        assertThat(new double[] {
                    file.number("orbit.an_km"),
                    file.number("scales.volume"),
                    file.numbers("orbit.euler_pi")[1],
                    edited.number("star[0].M_Msun"),
                    edited.number("star.1.M")
                })
                .containsExactly(new double[] {6, 8e15, 0.5, 1, 5000}, within(1e-12));
        assertThat(edited.keys("orbit")).containsExactly("euler_deg", "an_m");
        assertThat(file.differences(
                        file.merged(SystemFile.parse("orbit.an_m = 6000\norbit.en = 0.1\ntype = 'binary'"))))
                .containsExactly("type", "orbit.en");
        assertThat(SystemFile.read(folder.resolve("s.toml")).differences(edited))
                .isEmpty();
        assertThat(SystemFile.parse(file.toToml()).get("comment")).isEqualTo("a \"pair\"\n");
    }
}
