package dev.costate.physics.rigid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.OutputFiles;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenLoopRobotTest {
    private static final String SLIDER = """
            <robot name="slider">
              <link name="rail"/>
              <link name="cart">
                <inertial>
                  <mass value="2"/>
                  <inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/>
                </inertial>
              </link>
              <joint name="slide" type="prismatic">
                <parent link="rail"/>
                <child link="cart"/>
                <axis xyz="1 0 0"/>
              </joint>
            </robot>
            """;

    @Test
    void aConstantForceAcceleratesASliderUniformly(@TempDir Path folder) {
        Path file = folder.resolve("slider.urdf");
        OutputFiles.write(file, SLIDER);
        ModelBuilder builder = Model.builder("slider");
        OpenLoopRobot.addTo(
                builder, OpenLoopRobot.startingAt(Mechanism.read(file), Map.of(), Map.of()), Map.of("slide", 6.0));
        Model model = builder.build();

        Run run = OpenLoopRobot.simulation(model, 2).run().get(0);

        assertThat(run.times()).hasSize(201);
        assertThat(OpenLoopRobot.initialAccelerations(model, run).get("slide")).isCloseTo(3, within(1e-12));
        assertThat(OpenLoopRobot.finalVelocities(model, run).get("slide")).isCloseTo(6, within(1e-10));
        assertThat(OpenLoopRobot.finalPositions(model, run).get("slide")).isCloseTo(6, within(1e-10));
        assertThat(run.finalValue("energy")).isCloseTo(36, within(1e-9));
    }
}
