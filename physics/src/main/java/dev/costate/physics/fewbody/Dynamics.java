package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A system's equations of motion, once they have been declared in a model. */
abstract class Dynamics {
    final FewBody system;
    final Hierarchy hierarchy;
    final States states;
    final Spins spins;
    final List<Elements> start;

    Dynamics(FewBody system, ModelBuilder model) {
        this.system = system;
        hierarchy = system.hierarchy;
        states = new States(model, system.startTime());
        List<Elements> orbits = system.orbits();
        Vec values = states.atStart(Vec.of(orbits.stream()
                .flatMap(orbit ->
                        Stream.of(orbit.position().toVec(), orbit.velocity().toVec(), Vec.of(orbit.gm())))
                .flatMap(part -> part.toList().stream())
                .toList()));
        // Among many bodies, the formulas that lead to the start would dwarf the equations of motion.
        Vec plain = orbits.size() < DirectMotion.MOST_BODIES_UNROLLED ? values : Calculus.folded(values);
        start = IntStream.range(0, orbits.size())
                .mapToObj(k -> new Elements(
                        plain.get(7 * k + 6), Calculus.triple(plain, 7 * k), Calculus.triple(plain, 7 * k + 3)))
                .toList();
        spins = new Spins(
                states,
                hierarchy.bodies,
                start.isEmpty()
                        ? constant(0)
                        : speed(start.get(0)).over(start.get(0).position().norm()));
    }

    abstract Bodies now();

    /** Whether a method for second-order equations can solve them. */
    abstract boolean isSecondOrder();

    /** A typical speed on an orbit, even on one that starts from rest. */
    static Expr speed(Elements orbit) {
        return sqrt(orbit.velocity()
                .dot(orbit.velocity())
                .plus(orbit.gm().over(orbit.position().norm())));
    }

    /** Where the centre of mass is if nothing pushes it. */
    final Vec3 coastingCentre() {
        return system.centre.plus(system.drift.times(states.model.time().minus(states.epoch)));
    }

    /** Logs the bodies and their orbits, and the conserved quantities. The energy is all but that of rotation. */
    final void log(Bodies now, Expr orbitalEnergy, List<Vec3> furtherAngularMomenta) {
        ModelBuilder model = states.model;
        Vec3 momentum = Calculus.ZERO;
        Vec3 angularMomentum = furtherAngularMomenta.stream().reduce(Calculus.ZERO, Vec3::plus);
        for (Member member : now.members()) {
            Vec3 spin = spins.current(member.range.from());
            model.log(member.name() + ".position", member.position());
            model.log(member.name() + ".velocity", member.velocity());
            model.log(member.name() + ".spin", spin);
            momentum = momentum.plus(member.velocity().times(member.mass()));
            angularMomentum = angularMomentum
                    .plus(member.position().cross(member.velocity()).times(member.mass()))
                    .plus(spin);
        }
        List<Pair> orbits = now.orbits();
        for (Hierarchy.Fork fork : hierarchy.forks) {
            log(model.scope(fork.name()), orbits.get(fork.index()).elements());
        }
        Expr energy = model.log("energy", orbitalEnergy.plus(spins.energy()));
        Vec first = states.atStart(Vec.of(energy, kineticEnergy(now)));
        // A parabola's energy is zero, so there the error is relative to the kinetic energy.
        Expr scale = where(abs(first.get(0)).lessThan(first.get(1).times(1e-9)), first.get(1), abs(first.get(0)));
        model.log(
                "energyError",
                where(
                        scale.equalTo(0),
                        constant(0),
                        abs(energy.minus(first.get(0))).over(scale)));
        model.log("momentum", momentum);
        model.log("angularMomentum", angularMomentum);
    }

    static Expr kineticEnergy(Bodies now) {
        return Vec.of(now.members().stream()
                        .map(member -> member.velocity().dot(member.velocity()).times(member.mass()))
                        .toList())
                .sum()
                .over(2);
    }

    private void log(ModelBuilder orbit, Elements elements) {
        orbit.log("a", elements.semiMajorAxis());
        orbit.log("e", elements.eccentricity());
        orbit.log("inclination", elements.inclination());
        if (hierarchy.bodies.size() <= DirectMotion.MOST_BODIES_UNROLLED) {
            orbit.log("ascending", elements.ascending());
            orbit.log("periapsis", elements.periapsis());
            orbit.log("anomaly", elements.trueAnomaly());
        }
    }
}
