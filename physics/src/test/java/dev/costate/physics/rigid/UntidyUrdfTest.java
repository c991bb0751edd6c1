package dev.costate.physics.rigid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Functions;
import dev.costate.formats.OutputFiles;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The slips that published robots have. Each case replaces one piece of a sound pendulum. */
class UntidyUrdfTest {
    private static final String PENDULUM = """
            <!DOCTYPE robot [<!ENTITY m "2"> <!ENTITY part "<link name='c'/>">]>
            <robot name="r">
            <link name="a"/>
            <link name="b">
            <inertial><origin xyz="0 0 -1"/><mass value="2"/><inertia ixx="1" iyy="1" izz="1"/></inertial>
            <visual><geometry><box size="1 1 1"/></geometry><material><color rgba="1 0 0 1"/></material></visual>
            </link>
            <joint name="j" type="continuous"><parent link="a"/><child link="b"/><axis xyz="0 1 0"/></joint>
            <link name="tip"/><joint name="f" type="fixed"><parent link="b"/><child link="tip"/><origin/></joint>
            </robot>
            """;

    @TempDir
    Path folder;

    private Mechanism read(String sound, String untidy) {
        assertThat(PENDULUM).containsOnlyOnce(sound);
        OutputFiles.write(folder.resolve("r.urdf"), PENDULUM.replace(sound, untidy));
        return Mechanism.read(folder.resolve("r.urdf"));
    }

    /** Held level, it has the acceleration -m g l/(I + m l^2). */
    private static void assertSwings(Mechanism pendulum) {
        Robot robot = Robot.of(pendulum).position("j", Functions.constant(Math.PI / 2));
        ModelBuilder builder = Model.builder("pendulum");
        robot.drive(builder, robot.state(builder), robot.torques(Map.of()));
        Simulation instant = Simulation.of(builder.build()).over(Span.of(0, 0));
        assertThat(instant.run().get(0).signal("a.j")[0]).isCloseTo(-2 * 9.81 / 3, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            </robot>            | <!-- ------ wrist -- &old; <link> ------></robot>
            </robot>            | <![CDATA[ <!-- &old; ]]></robot>
            name="r"            | name="R & D"
            value="2"           | value="&m;"
            1 0 0 1             | 1 0 0
            <origin/>           | <axis xyz=""/><limit/><dynamics damping=""/>
            <mass value="2"/>   | <mass value="2"/><mass value="2"/>
            """)
    void harmlessSlipsAreForgiven(String sound, String untidy) {
        Mechanism pendulum = read(sound, untidy);
        assertSwings(pendulum);
        assertThat(pendulum.warnings()).isEmpty();
    }

    @Test
    void whatIsLeftOutIsNamed() {
        Mechanism limited = read("<axis", "<limit effort='1'/><limit effort='2'/><axis");
        assertSwings(limited);
        assertThat(limited.warnings()).last().asString().endsWith("ignored: a second <limit>");
        assertThat(read("1 0 0 1", "red").warnings()).singleElement().asString().contains("<color>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <mass value="2"/>   | <mass value="2"/><mass value="3"/> | r.urdf:5: <inertial> has a second <mass>
            </robot>            | &part;</robot>                     | r.urdf:10: the entity &part; is not expanded
            0 1 0               | ''                                 | r.urdf:8: xyz of <axis> must be 3 finite numbers
            """)
    void whatBearsOnTheMotionIsRefused(String sound, String untidy, String message) {
        assertThatThrownBy(() -> read(sound, untidy)).hasMessageContaining(message);
    }
}
