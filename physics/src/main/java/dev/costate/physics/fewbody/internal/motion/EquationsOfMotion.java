package dev.costate.physics.fewbody.internal.motion;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sqrt;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.internal.force.BodyArrays;
import dev.costate.physics.fewbody.internal.orbit.Hierarchy;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A system's equations of motion, once they have been declared in a model. */
public abstract class EquationsOfMotion {
    /** Each orbit's start is packed as its position, its velocity and its GM. */
    private static final int VALUES_PER_ORBIT = 7;

    final InitialSystem system;
    final Hierarchy hierarchy;
    final StateRegistry states;
    final RotationalStates spins;
    final List<Elements> start;

    /** Makes the public view of a point, whose constructor only the public package can call. */
    final Function<PhasePoint, Bodies> view;

    EquationsOfMotion(InitialSystem system, ModelBuilder model, Function<PhasePoint, Bodies> view) {
        this.system = system;
        this.view = view;
        hierarchy = system.hierarchy();
        states = new StateRegistry(model, system.epoch());
        start = atStart(system.orbits(), states);
        spins = new RotationalStates(states, hierarchy.bodies, typicalFrequency(start));
    }

    /** The system as conditions watch it. */
    public abstract Bodies now();

    /** Whether a method for second-order equations can solve them. */
    public abstract boolean isSecondOrder();

    public final StateRegistry states() {
        return states;
    }

    /** A typical speed on an orbit, even on one that starts from rest. */
    static Expr speed(Elements orbit) {
        return sqrt(orbit.velocity()
                .dot(orbit.velocity())
                .plus(orbit.gm().over(orbit.position().norm())));
    }

    /** Where the centre of mass is if nothing pushes it. */
    final Vec3 coastingCentre() {
        return system.centre().plus(system.drift().times(states.model.time().minus(states.epoch)));
    }

    private static Expr typicalFrequency(List<Elements> orbits) {
        if (orbits.isEmpty()) {
            return constant(0);
        }
        return speed(orbits.get(0)).over(orbits.get(0).position().norm());
    }

    /** The orbits with the epoch in place of the time. They are rewritten together, because they share parts. */
    private static List<Elements> atStart(List<Elements> orbits, StateRegistry states) {
        List<Expr> packed = new ArrayList<>();
        for (Elements orbit : orbits) {
            packed.addAll(orbit.position().toVec().toList());
            packed.addAll(orbit.velocity().toVec().toList());
            packed.add(orbit.gm());
        }
        Vec values = states.atStart(Vec.of(packed));
        if (orbits.size() >= BodyArrays.MOST_BODIES_UNROLLED) {
            // Among many bodies, the formulas that lead to the start would dwarf the equations of motion.
            values = Calculus.folded(values);
        }
        List<Elements> unpacked = new ArrayList<>();
        for (int first = 0; first < values.size(); first += VALUES_PER_ORBIT) {
            unpacked.add(new Elements(
                    values.get(first + 6), Calculus.triple(values, first), Calculus.triple(values, first + 3)));
        }
        return unpacked;
    }
}
