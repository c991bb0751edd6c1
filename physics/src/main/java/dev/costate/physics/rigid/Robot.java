package dev.costate.physics.rigid;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.controllers.ClosedLoop;
import dev.costate.controllers.Plant;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.internal.dynamics.KinematicTree;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A mechanism as a plant, whose input is a torque for each velocity. Its states are named {@code q.<coordinate>} and
 * {@code v.<coordinate>}, and start at zero, unrotated. Each method that takes an argument returns a changed copy.
 */
public final class Robot implements Plant<Motion> {
    /**
     * What acts on a robot from outside. It may declare states of its own on the model, such as a motor's or a
     * tether's.
     */
    @FunctionalInterface
    public interface Surroundings {
        List<Force> forces(ModelBuilder model, Motion motion);
    }

    private final Mechanism mechanism;
    private Map<String, Expr> initials = Map.of();
    private List<Surroundings> surroundings = List.of();
    private boolean renormalises;

    private Robot(Mechanism mechanism) {
        this.mechanism = mechanism;
    }

    public static Robot of(Mechanism mechanism) {
        return new Robot(mechanism);
    }

    /** Sets an initial position, by one of the {@link Mechanism#positionNames}. */
    public Robot position(String name, Expr value) {
        return startingWith("q.", name, mechanism.positionNames(), value);
    }

    public Robot position(String name, double value) {
        return position(name, constant(value));
    }

    /** Sets an initial velocity, by one of the {@link Mechanism#velocityNames}. */
    public Robot velocity(String name, Expr value) {
        return startingWith("v.", name, mechanism.velocityNames(), value);
    }

    public Robot velocity(String name, double value) {
        return velocity(name, constant(value));
    }

    /** Adds external forces, such as those of a {@link Ground}. */
    public Robot under(Surroundings more) {
        List<Surroundings> all = new ArrayList<>(surroundings);
        all.add(more);
        return changed(copy -> copy.surroundings = all);
    }

    /**
     * Brings each quaternion back to unit length after every step. The dynamics do not depend on that length, so choose
     * it for tidy output.
     */
    public Robot renormalising() {
        return changed(copy -> copy.renormalises = true);
    }

    /** Adds the robot to a model without any torque. For a controlled one, use {@link ClosedLoop#of}. */
    public Motion passive(ModelBuilder model) {
        Motion motion = state(model);
        drive(model, motion, Vec.constants(new double[motion.v().size()]));
        return motion;
    }

    @Override
    public Motion state(ModelBuilder model) {
        List<String> names = mechanism.positionNames();
        List<Integer> quaternions = mechanism.tree().quaternions();
        List<Expr> start = new ArrayList<>(names.stream()
                .map(name -> initials.getOrDefault("q." + name, constant(0)))
                .toList());
        for (int first : quaternions) {
            boolean given =
                    names.subList(first, first + 4).stream().anyMatch(name -> initials.containsKey("q." + name));
            Vec unit = given ? unit(Vec.of(start.subList(first, first + 4))) : Vec.constants(1, 0, 0, 0);
            IntStream.range(0, 4).forEach(i -> start.set(first + i, unit.get(i)));
        }
        Vec q = Vec.generate(names.size(), i -> model.state("q." + names.get(i), start.get(i)));
        Vec v = Vec.of(mechanism.velocityNames().stream()
                .map(name -> model.state("v." + name, initials.getOrDefault("v." + name, constant(0))))
                .toList());
        if (renormalises) {
            for (int first : quaternions) {
                Vec quaternion = Vec.of(q.toList().subList(first, first + 4));
                model.everySteps(1).set(quaternion, unit(quaternion));
            }
        }
        return mechanism.at(q, v);
    }

    /** It logs each acceleration as {@code a.<coordinate>}, and a mimic joint's position, velocity and acceleration. */
    @Override
    public void drive(ModelBuilder model, Motion motion, Vec torques) {
        Vec accelerations = motion.forwardDynamics(
                torques,
                surroundings.stream()
                        .flatMap(source -> source.forces(model, motion).stream())
                        .toList());
        model.rate(motion.q(), motion.positionRates());
        model.rate(motion.v(), accelerations);
        for (String name : mechanism.velocityNames()) {
            model.log("a." + name, motion.component(accelerations, name));
        }
        for (String name : mechanism.tree().followers.keySet()) {
            model.log("q." + name, motion.q(name));
            model.log("v." + name, motion.v(name));
            model.log("a." + name, motion.component(accelerations, name));
        }
    }

    /**
     * The torque vector with these values by coordinate, and zero for the rest. One on a mimic joint acts on its
     * leader.
     */
    public Vec torques(Map<String, Expr> byName) {
        List<Expr> torques =
                new ArrayList<>(Collections.nCopies(mechanism.velocityNames().size(), constant(0)));
        new TreeMap<>(byName).forEach((name, torque) -> {
            KinematicTree.CoordinateMap coupling = mechanism.tree().followers.get(name);
            int index = coupling == null ? Motion.indexOf(name, mechanism.velocityNames()) : coupling.velocity();
            torques.set(index, torques.get(index).plus(torque.times(coupling == null ? 1 : coupling.multiplier())));
        });
        return Vec.of(torques);
    }

    private static Vec unit(Vec quaternion) {
        return quaternion.times(constant(1).over(quaternion.norm()));
    }

    private Robot startingWith(String prefix, String name, List<String> known, Expr value) {
        if (mechanism.tree().followers.containsKey(name)) {
            throw new ModelException("joint '" + name + "' mimics '"
                    + mechanism.joint(name).mimic().orElseThrow().leader() + "', so set that one instead");
        }
        Map<String, Expr> more = new HashMap<>(initials);
        more.put(prefix + known.get(Motion.indexOf(name, known)), value);
        return changed(copy -> copy.initials = more);
    }

    private Robot changed(Consumer<Robot> change) {
        var copy = new Robot(mechanism);
        copy.initials = initials;
        copy.surroundings = surroundings;
        copy.renormalises = renormalises;
        change.accept(copy);
        return copy;
    }
}
