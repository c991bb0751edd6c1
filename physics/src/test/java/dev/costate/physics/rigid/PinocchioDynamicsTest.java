package dev.costate.physics.rigid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Calculus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The expected values come from Pinocchio 4.1.0, for a made-up robot with a branch, a fixed joint and skew axes. */
class PinocchioDynamicsTest {
    private static final String URDF = """
            <robot name="branched">
              <link name="trunk"><inertial>
                <origin xyz="0.1 0 -0.05" rpy="0.2 0 0.4"/><mass value="3"/>
                <inertia ixx="0.3" iyy="0.25" izz="0.2" ixy="0.01" ixz="-0.02" iyz="0.03"/>
              </inertial></link>
              <link name="upper"><inertial>
                <origin xyz="0 0.2 0.1" rpy="0 0.5 0"/><mass value="1.2"/>
                <inertia ixx="0.05" iyy="0.04" izz="0.03" ixy="0" ixz="0.005" iyz="0"/>
              </inertial></link>
              <link name="lower"><inertial>
                <origin xyz="0.15 0 0" rpy="0 0 0"/><mass value="0.7"/>
                <inertia ixx="0.01" iyy="0.02" izz="0.025" ixy="0.002" ixz="0" iyz="0"/>
              </inertial></link>
              <link name="tool"><inertial>
                <origin xyz="0 0.05 0" rpy="1 0 0"/><mass value="0.4"/>
                <inertia ixx="0.003" iyy="0.002" izz="0.004" ixy="0" ixz="0" iyz="0"/>
              </inertial></link>
              <link name="tail"><inertial>
                <origin xyz="-0.2 0 0.1" rpy="0 0 -0.7"/><mass value="0.9"/>
                <inertia ixx="0.02" iyy="0.03" izz="0.04" ixy="0" ixz="0" iyz="-0.004"/>
              </inertial></link>
              <joint name="arm" type="revolute">
                <parent link="trunk"/><child link="upper"/><origin xyz="0.3 0.1 0" rpy="0.3 -0.2 0.5"/>
                <axis xyz="0.6 0 0.8"/><limit lower="-9" upper="9" effort="9" velocity="9"/>
              </joint>
              <joint name="reach" type="prismatic">
                <parent link="upper"/><child link="lower"/><origin xyz="0 0.4 0.1" rpy="0 0.7 0"/>
                <axis xyz="0 1 0"/><limit lower="-9" upper="9" effort="9" velocity="9"/>
              </joint>
              <joint name="mount" type="fixed">
                <parent link="lower"/><child link="tool"/><origin xyz="0.3 0 0" rpy="0.4 0 1.1"/>
              </joint>
              <joint name="wag" type="revolute">
                <parent link="trunk"/><child link="tail"/><origin xyz="-0.3 0 0.1" rpy="0 0 0.9"/>
                <axis xyz="0 -1 0"/><limit lower="-9" upper="9" effort="9" velocity="9"/>
              </joint>
            </robot>
            """;

    private static final Vec Q = Vec.constants(0.7, 0.25, -1.1);
    private static final Vec V = Vec.constants(1.3, -0.4, 2.1);
    private static final Vec TORQUES = Vec.constants(2, -3, 0.5);

    @TempDir
    Path folder;

    @Test
    void aFixedRootGivesTheSameAccelerationsMassMatrixAndEnergies() throws IOException {
        Motion motion = robot().at(Q, V);
        Mat mass = motion.massMatrix();

        assertValues(motion.forwardDynamics(TORQUES, List.of()), new double[] {
            3.6850998054568618, -6.8129404720821825, 7.256376078086191,
        });
        assertValues(mass.row(0).concat(mass.row(1)).concat(mass.row(2)), new double[] {
            0.6084960689370946, 0.14268985055955874, 0.0,
            0.14268985055955874, 1.1, 0.0,
            0.0, 0.0, 0.07084983571450121,
        });
        assertValues(energies(motion), new double[] {0.6842043437113494, 8.851968748215516});
    }

    @Test
    void aFloatingRootGivesTheSameAccelerationsAndEnergies() throws IOException {
        Vec pose = Vec.constants(0.1, -0.2, 0.9, 0.7, 0.1, -0.5, 0.5);
        Vec twist = Vec.constants(0.3, -0.6, 0.2, 0.8, 0.5, -1.2);
        Motion motion = robot().floating().at(pose.concat(Q), twist.concat(V));

        assertValues(motion.forwardDynamics(Vec.constants(new double[6]).concat(TORQUES), List.of()), new double[] {
            -6.9509528317183875,
            5.6165321076328265,
            -2.960083846255751,
            -3.6080807218816595,
            3.140995352978231,
            -2.8357858367795785,
            9.202318625738764,
            -2.2217356939313673,
            18.95299694759349,
        });
        assertValues(energies(motion), new double[] {4.778395715294801, 56.49728200075385});
    }

    private Mechanism robot() throws IOException {
        return Mechanism.read(Files.writeString(folder.resolve("branched.urdf"), URDF));
    }

    private static Vec energies(Motion motion) {
        return Vec.of(motion.kineticEnergy(), motion.potentialEnergy());
    }

    private static void assertValues(Vec actual, double[] expected) {
        assertThat(Calculus.values(actual)).containsExactly(expected, within(1e-12));
    }
}
