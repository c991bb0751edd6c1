package dev.costate.benchmarks;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;

import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Objective;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.physics.rigid.Inertia;
import dev.costate.physics.rigid.Joint;
import dev.costate.physics.rigid.Link;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.rigid.Motion;
import dev.costate.physics.rigid.Pose;
import dev.costate.physics.rigid.Robot;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Control problems with large rigid-body dynamics: PD gains that bring a disturbed mechanism back to its zero pose. */
final class RobotProblems {
    private static final int SCENARIOS = 32;
    private static final Solver SOLVER = Solver.tsit5().tolerances(1e-4, 1e-6);
    private static final double EFFORT_WEIGHT = 1e-3;

    private RobotProblems() {}

    /** A hanging chain of rods of 1 m and 1 kg, released with a kink at every hinge. */
    static Objective chain(int rods) {
        Inertia rod = Inertia.cylinder(constant(1), constant(0.05), constant(1)).in(Pose.at(0, 0, -0.5));
        List<Link> links = new ArrayList<>(List.of(Link.of("rod0", Inertia.NONE)));
        List<Joint> joints = new ArrayList<>();
        for (int i = 1; i <= rods; i++) {
            links.add(Link.of("rod" + i, rod));
            joints.add(Joint.of("hinge" + i, Joint.Type.REVOLUTE, "rod" + (i - 1), "rod" + i)
                    .origin(Pose.at(0, 0, i == 1 ? 0 : -1))
                    .axis(0, 1, 0));
        }
        return holdingPose(Mechanism.of("chain", links, joints), 5, 0.1, 0.5);
    }

    /** A floating robot without gravity. Its gains are low, since high ones would make its light wrists stiff. */
    static Objective humanoid(Path urdf) {
        Mechanism robot = Mechanism.read(urdf).floating().withoutDamping().withGravity(Vec3.of(0, 0, 0));
        return holdingPose(robot, 2, 0.02, 0.5);
    }

    /** Each hinge has two gains of its own, and starts at a random angle in each scenario. */
    private static Objective holdingPose(Mechanism mechanism, double stiffness, double damping, double stop) {
        List<String> hinges = mechanism.joints().stream()
                .filter(joint -> joint.type() == Joint.Type.REVOLUTE)
                .map(Joint::name)
                .toList();
        ModelBuilder model = Model.builder(mechanism.name());
        Robot robot = Robot.of(mechanism);
        Scenarios scenarios = Scenarios.runs(SCENARIOS);
        for (int i = 0; i < hinges.size(); i++) {
            robot = robot.position(hinges.get(i), model.scenario("angle" + i));
            scenarios = scenarios.uniform("angle" + i, -0.1, 0.1, i);
        }
        Motion motion = robot.state(model);
        Map<String, Expr> torques = new HashMap<>();
        Expr running = constant(0);
        for (String hinge : hinges) {
            Expr spring = model.parameter("stiffness." + hinge, stiffness).times(motion.q(hinge));
            Expr damper = model.parameter("damping." + hinge, damping).times(motion.v(hinge));
            Expr torque = spring.plus(damper).negate();
            torques.put(hinge, torque);
            running = running.plus(square(motion.q(hinge))).plus(square(torque).times(EFFORT_WEIGHT));
        }
        robot.drive(model, motion, robot.torques(torques));
        Simulation simulation =
                Simulation.of(model.build()).over(scenarios, Span.of(0, stop)).solver(SOLVER);
        return Objective.of(simulation, Cost.running(running));
    }
}
