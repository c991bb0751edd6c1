package dev.costate.physics.fewbody.internal.motion;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Coupling;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.Member;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.fewbody.internal.force.BodyArrays;
import dev.costate.physics.internal.Calculus;
import java.util.List;

/** Logs a system's bodies, its orbits and its conserved quantities. */
public final class SystemSignals {
    /** The signal that a model has only if its energy is not meant to stay the same. */
    public static final String ENERGY_CHANGE = "energyChange";

    private final Bodies now;
    private final RotationalStates spins;
    private final StateRegistry states;
    private final ModelBuilder model;

    SystemSignals(Bodies now, RotationalStates spins, StateRegistry states) {
        this.now = now;
        this.spins = spins;
        this.states = states;
        model = states.model;
    }

    /**
     * Logs all the signals.
     *
     * @param orbitalEnergy all the energy but that of rotation
     * @param furtherAngularMomenta what the forces add to the angular momentum of the bodies
     * @param exchangesEnergy whether some force does work that the energy does not account for
     */
    void log(Expr orbitalEnergy, List<Vec3> furtherAngularMomenta, boolean exchangesEnergy) {
        Vec3 momentum = Calculus.ZERO;
        Vec3 angularMomentum = furtherAngularMomenta.stream().reduce(Calculus.ZERO, Vec3::plus);
        List<Member> members = now.members();
        for (int body = 0; body < members.size(); body++) {
            Member member = members.get(body);
            Vec3 spin = spins.current(body);
            model.log(member.name() + ".position", member.position());
            model.log(member.name() + ".velocity", member.velocity());
            model.log(member.name() + ".spin", spin);
            momentum = momentum.plus(member.velocity().times(member.mass()));
            angularMomentum = angularMomentum
                    .plus(member.position().cross(member.velocity()).times(member.mass()))
                    .plus(spin);
        }
        logOrbits(members.size() <= BodyArrays.MOST_BODIES_UNROLLED);
        Expr energy = model.log("energy", orbitalEnergy.plus(spins.energy()));
        Expr change = relativeChange(energy);
        model.log("energyError", abs(change));
        model.log("momentum", momentum);
        model.log("angularMomentum", angularMomentum);
        // The energy holds the time where a body's mass or structure follows a table.
        if (exchangesEnergy || Calculus.depends(List.of(energy), List.of(model.time()))) {
            model.log(ENERGY_CHANGE, where(isPlunging(), constant(Double.NaN), change));
        }
    }

    static Expr kineticEnergy(Bodies now) {
        Expr twice = constant(0);
        for (Member member : now.members()) {
            twice = twice.plus(member.velocity().dot(member.velocity()).times(member.mass()));
        }
        return twice.over(2);
    }

    private void logOrbits(boolean withAllAngles) {
        List<Pair> orbits = now.orbits();
        List<String> names = now.orbitNames();
        for (int index = 0; index < orbits.size(); index++) {
            ModelBuilder orbit = model.scope(names.get(index));
            Elements elements = orbits.get(index).elements();
            orbit.log("a", elements.semiMajorAxis());
            orbit.log("e", elements.eccentricity());
            orbit.log("inclination", elements.inclination());
            if (withAllAngles) {
                orbit.log("ascending", elements.ascending());
                orbit.log("periapsis", elements.periapsis());
                orbit.log("anomaly", elements.trueAnomaly());
            }
        }
    }

    /** A parabola's energy is zero, so there the change is relative to the kinetic energy. */
    private Expr relativeChange(Expr energy) {
        Vec atStart = states.atStart(Vec.of(energy, kineticEnergy(now)));
        Expr initial = atStart.get(0);
        Expr kinetic = atStart.get(1);
        Expr scale = where(abs(initial).lessThan(kinetic.times(1e-9)), kinetic, abs(initial));
        return where(scale.equalTo(0), constant(0), energy.minus(initial).over(scale));
    }

    /** Within the last stable orbit, the post-Newtonian series for the energy diverge, and even its sign is wrong. */
    private Expr isPlunging() {
        double perMass = 6 * now.units().gravitation() / Math.pow(now.units().lightSpeed(), 2);
        return now.pairs(Coupling.BINARIES).stream()
                .map(pair -> pair.distance().lessThan(pair.mass().times(perMass)))
                .reduce(constant(0), Expr::plus)
                .greaterThan(0);
    }
}
