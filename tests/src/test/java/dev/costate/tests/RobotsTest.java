package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.lower.Simplification;
import dev.costate.formats.DataTable;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.rigid.Motion;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real robots against Pinocchio's values, and the robot command. */
class RobotsTest {
    @TempDir
    Path folder;

    /** The named coordinates' values: the parts of a floating base, if any, and then the joints, which default to zero. */
    private static Vec coordinates(List<String> names, Node joints, Node base, String... parts) {
        double[] ofBase = base == null
                ? new double[0]
                : Stream.of(parts)
                        .flatMapToDouble(part -> Arrays.stream(base.get(part).asDoubles()))
                        .toArray();
        double[] values = Arrays.copyOf(ofBase, names.size());
        for (int i = ofBase.length; i < values.length; i++) {
            Node joint = joints.find(names.get(i));
            values[i] = joint == null ? 0 : joint.asDouble();
        }
        return Vec.constants(values);
    }

    private static double error(Vec actual, double... expected) {
        double[] values = Simplification.apply(dev.costate.autodiff.internal.ExprNode.all(actual.toList())).stream()
                .mapToDouble(node -> node.value())
                .toArray();
        assertThat(values).hasSameSizeAs(expected);
        return Math.sqrt(IntStream.range(0, values.length)
                        .mapToDouble(i -> Math.pow(values[i] - expected[i], 2))
                        .sum()
                / Arrays.stream(expected).map(value -> value * value).sum());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Acrobot",
                "cartpole",
                "kuka_iiwa",
                "ur5_robot",
                "panda",
                "solo12",
                "solo12-floating",
                "atlas",
                "atlas-floating"
            })
    void dynamicsAgreeWithPinocchio(String robot) {
        Node reference = Json.read(Checkout.shared("reference/robots/" + robot + ".json"));
        Mechanism fixed = Mechanism.read(
                        Checkout.shared("data/urdf/" + reference.get("urdf").asText()))
                .withoutDamping();
        Mechanism mechanism = reference.get("floating").asBoolean() ? fixed.floating() : fixed;
        List<String> names = mechanism.velocityNames();
        int[] order = reference.get("order").asList().stream()
                .mapToInt(name -> names.indexOf(
                        names.contains(name.asText())
                                ? name.asText()
                                : name.asText().replace('_', '.')))
                .toArray();

        for (Node state : reference.get("states").asList()) {
            Node base = state.find("base");
            Motion motion = mechanism.at(
                    coordinates(mechanism.positionNames(), state.get("q"), base, "position", "quaternion_wxyz"),
                    coordinates(names, state.get("v"), base, "linear_velocity", "angular_velocity"));
            Vec expected =
                    coordinates(names, state.get("acceleration"), state.find("base_acceleration"), "linear", "angular");
            Mat mass = motion.massMatrix();
            Map<String, Double> errors = new TreeMap<>();
            errors.put(
                    "acceleration",
                    error(
                            motion.forwardDynamics(coordinates(names, state.get("torque"), null), List.of()),
                            expected.toList().stream()
                                    .mapToDouble(Evaluator::valueOf)
                                    .toArray()));
            errors.put(
                    "mass",
                    error(
                            Vec.generate(
                                    order.length * order.length,
                                    i -> mass.get(order[i / order.length], order[i % order.length])),
                            state.get("mass_matrix").asList().stream()
                                    .flatMapToDouble(row -> Arrays.stream(row.asDoubles()))
                                    .toArray()));
            errors.put(
                    "kinetic",
                    error(
                            Vec.of(motion.kineticEnergy()),
                            state.get("kinetic_energy").asDouble()));
            errors.put(
                    "potential",
                    error(
                            Vec.of(motion.potentialEnergy()),
                            state.get("potential_energy").asDouble()));
            if (base != null) {
                errors.put(
                        "centre",
                        error(
                                motion.centreOfMass().toVec(),
                                state.get("centre_of_mass").asDoubles()));
                errors.put(
                        "linear momentum",
                        error(
                                motion.linearMomentum().toVec(),
                                state.get("linear_momentum").asDoubles()));
                errors.put(
                        "angular momentum",
                        error(
                                motion.angularMomentum().toVec(),
                                state.get("angular_momentum").asDoubles()));
            }
            assertThat(errors)
                    .allSatisfy((what, error) -> assertThat(error).as(what).isLessThan(1e-12));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"panda", "atlas"})
    void theCommandsAccelerationsAgreeWithPinocchio(String robot) {
        Node state = Json.read(Checkout.shared("reference/robots/" + robot + ".json"))
                .get("states")
                .asList()
                .get(0);
        UnaryOperator<String> listed = key -> state.get(key).asTable().entrySet().stream()
                .map(entry -> entry.getKey() + "=" + entry.getValue().digits())
                .collect(Collectors.joining(","));

        Outcome outcome = Outcome.of(
                        "robot",
                        Checkout.shared("data/urdf/" + robot + ".urdf"),
                        "--q",
                        listed.apply("q"),
                        "--v",
                        listed.apply("v"),
                        "--torque",
                        listed.apply("torque"),
                        "--no-damping",
                        "--json",
                        "--out",
                        folder)
                .expect(0);

        Map<String, Node> expected = state.get("acceleration").asTable();
        Node actual = outcome.json().get("acceleration");
        assertThat(error(
                        Vec.constants(expected.keySet().stream()
                                .mapToDouble(name -> actual.get(name).asDouble())
                                .toArray()),
                        expected.values().stream().mapToDouble(Node::asDouble).toArray()))
                .isLessThan(1e-12);
        assertThat(outcome.err().lines().filter(line -> line.contains("limits")))
                .hasSize(1);
    }

    @Test
    void aFloatingRobotFallsAndAPassiveOneKeepsItsEnergy() {
        Path acrobot = Checkout.example("robots/acrobot.urdf");

        Node fallen = Outcome.of(
                        "robot",
                        Checkout.example("robots/arm.urdf"),
                        "--floating",
                        "--until",
                        2,
                        "--json",
                        "--out",
                        folder)
                .expect(0)
                .json();
        Outcome.of(
                        "robot",
                        acrobot,
                        "--q",
                        "shoulder=90*deg",
                        "--until",
                        5,
                        "--no-damping",
                        "--rtol",
                        1e-11,
                        "--out",
                        folder)
                .expect(0);

        assertThat(fallen.get("final").get("q").get("base.z").asDouble()).isCloseTo(-19.62, within(1e-9));
        double[] energy = DataTable.read(folder.resolve("trajectories.csv")).numbers("energy");
        assertThat(Arrays.stream(energy)
                        .map(value -> Math.abs(value - energy[0]))
                        .max()
                        .orElseThrow())
                .isLessThan(1e-7);
        assertThat(Outcome.of("robot", acrobot, "--q", "sholder=1", "--out", folder)
                        .expect(2)
                        .err())
                .hasLineCount(1)
                .contains("did you mean \"shoulder\"");
    }
}
