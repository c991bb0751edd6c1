package dev.costate.physics.rigid;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Objective;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DynamicsTest {
    private final ModelBuilder m = Model.builder("robot");

    /** Every kind of joint, on crooked axes and lopsided links. */
    private static Mechanism menagerie(long seed, boolean mimics) {
        var random = new SplittableRandom(seed);
        Supplier<Pose> pose = () -> Pose.at(random.nextDouble(), random.nextDouble(), random.nextDouble())
                .turned(random.nextDouble(6), random.nextDouble(6), random.nextDouble(6));
        List<Joint.Type> types = List.of(
                Joint.Type.REVOLUTE,
                Joint.Type.PLANAR,
                Joint.Type.FIXED,
                Joint.Type.PRISMATIC,
                Joint.Type.FLOATING,
                Joint.Type.REVOLUTE);
        List<Link> links = new ArrayList<>();
        List<Joint> joints = new ArrayList<>();
        for (int i = 0; i <= types.size(); i++) {
            links.add(Link.of(
                    "link" + i,
                    Inertia.box(constant(1 + random.nextDouble()), Vec3.of(0.5, 0.7, 1))
                            .in(pose.get())));
            if (i > 0) {
                Joint joint = Joint.of("joint" + i, types.get(i - 1), "link" + (i == 4 ? 1 : i - 1), "link" + i)
                        .origin(pose.get())
                        .axis(random.nextDouble(), -1, random.nextDouble());
                joints.add(mimics && i == 4 ? joint.mimic("joint1", -0.7, 0.2) : joint);
            }
        }
        return Mechanism.of("menagerie", links, joints);
    }

    private Run run(double stop) {
        Run run = Simulation.of(m.build())
                .over(Span.of(0, stop))
                .solver(Solver.tsit5().tolerances(1e-11, 1e-12))
                .saving(Saving.ends())
                .run()
                .get(0);
        assertThat(run.message()).isEmpty();
        return run;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFreeFlyerKeepsItsEnergyAndMomentum(boolean mimics) {
        Mechanism flyer = menagerie(1, mimics).floating();
        Robot robot = Robot.of(flyer).renormalising().position("base.qx", 3).position("base.qw", 4);
        var random = new SplittableRandom(2);
        for (String name : flyer.velocityNames()) {
            robot = robot.velocity(name, random.nextDouble(-1, 1));
        }
        Motion motion = robot.passive(m);
        m.log("energy", motion.kineticEnergy().plus(motion.potentialEnergy()));
        m.log(
                "linear",
                motion.linearMomentum()
                        .minus(flyer.gravity().times(motion.mass().times(m.time()))));
        m.log("angular", motion.angularMomentum());
        m.log("length", m.formula("norm(q.base.qw, q.base.qx, q.base.qy, q.base.qz)"));

        Run run = run(1.5);

        for (String name : List.of("energy", "linear", "angular")) {
            assertThat(run.vector(name)[1]).as(name).containsExactly(run.vector(name)[0], within(1e-7));
        }
        assertThat(run.signal("length")).containsExactly(new double[] {1, 1}, within(1e-15));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theThreeAlgorithmsAgree(boolean mimics) {
        Mechanism mechanism = menagerie(3, mimics)
                .withJoint("joint2", joint -> joint.damping(constant(0.4)))
                .withJoint("joint5", joint -> joint.damping(constant(0.3)));
        var random = new SplittableRandom(4);
        IntFunction<Vec> drawn =
                size -> Vec.constants(random.doubles(size, -1, 1).toArray());
        int size = mechanism.velocityNames().size();
        Motion motion = mechanism.at(drawn.apply(size + 1), drawn.apply(size));
        Vec torques = drawn.apply(size);
        List<Force> push = List.of(new Force("link3", Vec3.of(1, 2, 3), Vec3.of(-1, 0.5, 2), Vec3.of(0.3, 0, 1)));

        Vec accelerations = motion.forwardDynamics(torques, push);

        assertThat(UrdfTest.values(motion.inverseDynamics(accelerations, push)))
                .containsExactly(UrdfTest.values(torques), within(1e-11));
        assertThat(UrdfTest.values(
                        motion.massMatrix().times(accelerations).plus(motion.inverseDynamics(torques.times(0), push))))
                .containsExactly(UrdfTest.values(torques), within(1e-11));
    }

    @Test
    void aPlanarJointSlidesAndTurnsUnderAForceAndATorque() {
        Mechanism puck = Mechanism.of(
                "puck",
                List.of(
                        Link.of("table", Inertia.NONE),
                        Link.of("puck", Inertia.cylinder(constant(2), constant(1), constant(1)))),
                List.of(Joint.of("slide", Joint.Type.PLANAR, "table", "puck").axis(0, 0, 1)));
        Motion motion = Robot.of(puck)
                .under((model, now) ->
                        List.of(new Force("puck", now.pose("puck").position(), Vec3.of(4, 8, 0), Vec3.of(0, 0, 3))))
                .passive(m);
        m.log("place", motion.pose("puck").position());

        Run run = run(1);

        assertThat(Stream.of("q.slide.x", "q.slide.y", "q.slide.angle", "place.x", "place.y")
                        .mapToDouble(run::finalValue)
                        .toArray())
                .containsExactly(new double[] {1, 2, 1.5, 1, 2}, within(1e-10));
    }

    /** A small swing of a point mass on a rod of length l is cos(w t), with w^2 = g / l, whatever the mass. */
    @Test
    void aLengthAndAMassAreDifferentiated() {
        Inertia bob = Inertia.point(m.parameter("mass", 2))
                .in(Pose.at(new Vec3(
                        constant(0), constant(0), m.parameter("length", 0.8).negate())));
        Mechanism pendulum = Mechanism.of(
                "pendulum",
                List.of(Link.of("base", Inertia.NONE), Link.of("rod", bob)),
                List.of(Joint.of("pivot", Joint.Type.REVOLUTE, "base", "rod")));
        Motion motion = Robot.of(pendulum).position("pivot", 1e-5).passive(m);
        Simulation simulation = Simulation.of(m.build())
                .over(Span.of(0, 1))
                .solver(Solver.tsit5().tolerances(1e-10, 1e-16));
        double w = Math.sqrt(9.81 / 0.8);

        assertThat(Objective.of(simulation, Cost.terminal(motion.q("pivot").times(1e5)))
                        .gradient(m.build().parameters())
                        .parameters()
                        .toArray())
                .containsExactly(new double[] {0, Math.sin(w) * w / 1.6}, within(1e-7));
    }

    private static Mechanism loose(Inertia inertia, Solid shape) {
        return Mechanism.of("loose", List.of(Link.of("body", inertia, shape)), List.of())
                .floating();
    }

    @Test
    void aSlidingBallEndsUpRollingAtFiveSevenths() {
        Robot.of(loose(Inertia.sphere(constant(1), constant(0.1)), Solid.sphere(0.1)))
                .position("base.z", 0.1)
                .velocity("base.vx", 7)
                .under(Ground.of(1e4, 10, 0.5))
                .passive(m);
        m.log("speed", "norm(v.base.vx, v.base.vz)");

        Run run = run(1.5);

        assertThat(run.finalValue("speed")).isCloseTo(5, within(1e-4));
        assertThat(run.finalValue("q.base.z")).isCloseTo(0.1 - 9.81e-4, within(1e-8));
    }

    @Test
    void aBoxSlidesItsBrakingDistance() {
        Robot.of(loose(Inertia.box(constant(1), Vec3.of(1, 1, 0.1)), Solid.box(1, 1, 0.1)))
                .position("base.z", 0.05)
                .velocity("base.vx", 3)
                .under(Ground.of(1e4, 10, 0.5))
                .passive(m);

        assertThat(run(1).finalValue("q.base.x")).isCloseTo(9 / 9.81, withinPercentage(0.5));
    }
}
