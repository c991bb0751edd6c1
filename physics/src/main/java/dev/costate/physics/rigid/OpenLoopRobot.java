package dev.costate.physics.rigid;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * A robot under constant torques. For a controlled one, use a closed loop with the {@link Robot} as its plant.
 *
 * <pre>{@code
 * ModelBuilder builder = Model.builder("arm");
 * OpenLoopRobot.addTo(builder, robot, Map.of("elbow", 2.0));
 * Model model = builder.build();
 * Run run = OpenLoopRobot.simulation(model, 5).run().get(0);
 * double elbow = OpenLoopRobot.finalPositions(model, run).get("elbow");
 * }</pre>
 */
public final class OpenLoopRobot {
    private static final double SECONDS_PER_FRAME = 0.01;
    private static final int MOST_FRAMES = 20_000;

    private OpenLoopRobot() {}

    /** The robot of a mechanism, starting from these values by coordinate. Its quaternions are kept at unit length. */
    public static Robot startingAt(Mechanism mechanism, Map<String, Double> positions, Map<String, Double> velocities) {
        Robot robot = Robot.of(mechanism).renormalising();
        for (Map.Entry<String, Double> position : positions.entrySet()) {
            robot = robot.position(position.getKey(), constant(position.getValue()));
        }
        for (Map.Entry<String, Double> velocity : velocities.entrySet()) {
            robot = robot.velocity(velocity.getKey(), constant(velocity.getValue()));
        }
        return robot;
    }

    /** Adds the robot with these torques by joint, and logs its total {@code energy}. */
    public static Motion addTo(ModelBuilder model, Robot robot, Map<String, Double> torques) {
        Map<String, Expr> constants = new LinkedHashMap<>();
        torques.forEach((joint, torque) -> constants.put(joint, constant(torque)));
        Motion motion = robot.state(model);
        robot.drive(model, motion, robot.torques(constants));
        model.log("energy", motion.kineticEnergy().plus(motion.potentialEnergy()));
        return motion;
    }

    /** Runs from time 0, and saves frames for a {@link Viewer}: 100 a second, but no more than 20,000 in all. */
    public static Simulation simulation(Model model, double seconds) {
        return Simulation.of(model)
                .over(Span.of(0, seconds))
                .saving(Saving.every(Math.max(SECONDS_PER_FRAME, Math.abs(seconds) / MOST_FRAMES)));
    }

    /** The accelerations at the start of a run, by coordinate. */
    public static Map<String, Double> initialAccelerations(Model model, Run run) {
        return byCoordinate(model, "a.", name -> run.signal(name)[0]);
    }

    /** The positions at the end of a run, by coordinate. */
    public static Map<String, Double> finalPositions(Model model, Run run) {
        return byCoordinate(model, "q.", run::finalValue);
    }

    /** The velocities at the end of a run, by coordinate. */
    public static Map<String, Double> finalVelocities(Model model, Run run) {
        return byCoordinate(model, "v.", run::finalValue);
    }

    /** A joint that mimics another has signals where the others have states, so both are searched. */
    private static Map<String, Double> byCoordinate(Model model, String prefix, ToDoubleFunction<String> value) {
        List<String> names = new ArrayList<>(model.stateNames());
        names.addAll(model.signalNames());
        Map<String, Double> values = new LinkedHashMap<>();
        for (String name : names) {
            if (name.startsWith(prefix)) {
                values.put(name.substring(prefix.length()), value.applyAsDouble(name));
            }
        }
        return values;
    }
}
