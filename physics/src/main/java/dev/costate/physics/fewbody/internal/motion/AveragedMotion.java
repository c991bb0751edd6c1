package dev.costate.physics.fewbody.internal.motion;

import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.Force;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.fewbody.internal.force.Newtonian;
import dev.costate.physics.fewbody.internal.orbit.BodyVectors;
import dev.costate.physics.fewbody.internal.orbit.Kepler;
import dev.costate.physics.internal.Calculus;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * A binary averaged over its orbit, to first order in the forces beyond Newton's. The states are the angular momentum
 * and eccentricity vectors, which are regular on a circle. The forces are the ones of the direct motion, summed over
 * points on the ellipse.
 */
public final class AveragedMotion extends EquationsOfMotion {
    /**
     * The rates of the built-in forces are trigonometric polynomials in the true anomaly, for which this many even
     * points are exact.
     */
    private static final int POINTS = 16;

    private final Expr gm;
    /** The angular momentum per unit of reduced mass. */
    private final Vec3 h;
    /** The eccentricity vector. */
    private final Vec3 e;
    /** A unit vector that stays in the plane without turning in it. */
    private final Vec3 origin;

    private final Bodies now;

    private boolean exchangesEnergy;

    /** Declares the binary's states, rates and signals in a model. */
    public AveragedMotion(
            InitialSystem system, ModelBuilder model, List<? extends Force> forces, Function<PhasePoint, Bodies> view) {
        super(system, model, view);
        requireBoundBinary(forces);
        Elements first = start.get(0);
        String name = hierarchy.orbits.get(0).name();
        gm = first.gm();
        h = states.vector(
                name + ".h", first.angularMomentum(), first.angularMomentum().norm());
        e = states.vector(name + ".eccentricity", first.eccentricityVector(), constant(1));
        origin = states.vector(name + ".origin", Calculus.unit(first.position()), constant(1));
        Expr longitude = states.angle(name + ".longitude", first.meanAnomaly().minus(first.trueAnomaly()));

        Expr eccentricity = e.norm();
        Expr inverseAxis = constant(1).minus(e.dot(e)).times(gm).over(h.dot(h));
        Expr meanMotion = sqrt(gm.times(inverseAxis.pow(3)));
        Expr energy = average(
                forces.stream().filter(force -> !(force instanceof Newtonian)).toList(), meanMotion);
        model.rate(longitude, meanMotion);

        Expr periapsis = atan2(e.dot(direction(Functions.PI.over(2))), e.dot(direction(constant(0))));
        Expr anomaly = Kepler.trueAnomaly(
                longitude.minus(periapsis).over(constant(1).minus(eccentricity).pow(1.5)), eccentricity);
        Bodies placed = view.apply(at(anomaly.plus(periapsis)));
        Expr binding = placed.orbits()
                .get(0)
                .reducedMass()
                .times(gm)
                .times(inverseAxis)
                .over(2);
        new SystemSignals(placed, spins, states).log(energy.minus(binding), List.of(), exchangesEnergy);
        // Conditions read only the elements, so any point of the orbit serves them.
        PhasePoint watched = at(constant(0));
        now = view.apply(watched);
        watched.forceSum().close();
    }

    @Override
    public Bodies now() {
        return now;
    }

    @Override
    public boolean isSecondOrder() {
        return false;
    }

    private void requireBoundBinary(List<? extends Force> forces) {
        if (start.size() != 1
                || forces.stream().filter(Newtonian.class::isInstance).count() != 1) {
            throw new ModelException("only a binary under Newtonian gravity can be averaged over its orbit");
        }
        if (Calculus.known(start.get(0).eccentricity()) >= 1 - 1e-12) {
            throw new ModelException("only a bound orbit can be averaged over");
        }
        if (hierarchy.bodies.stream().anyMatch(body -> body.orientation().isPresent())
                || Calculus.depends(List.of(start.get(0).gm()), List.of(states.model.time()))) {
            throw new ModelException(
                    "an averaged binary cannot follow orientations or changing masses; solve it directly");
        }
    }

    /** Sets the rates, and returns the mean energy of the forces. */
    private Expr average(List<? extends Force> forces, Expr meanMotion) {
        Vec3 hRate = Calculus.ZERO;
        Vec3 eRate = Calculus.ZERO;
        Vec3[] torques = {Calculus.ZERO, Calculus.ZERO};
        Expr energy = constant(0);
        for (int point = 0; point < POINTS; point++) {
            PhasePoint there = at(Functions.PI.times(2.0 * point / POINTS));
            Bodies bodies = view.apply(there);
            ForceSum forceSum = there.forceSum();
            forceSum.addUp(forces, bodies);
            exchangesEnergy |= forceSum.exchangesEnergy();
            Pair pair = bodies.orbits().get(0);
            Expr weight =
                    square(pair.distance()).times(meanMotion).over(h.norm().times(POINTS));
            Vec3 force = forceSum.ofOrbits().get(0).times(weight);
            Vec3 torque = pair.separation().cross(force);
            hRate = hRate.plus(torque);
            eRate = eRate.plus(force.cross(h)).plus(pair.velocity().cross(torque));
            Arrays.setAll(
                    torques,
                    body -> torques[body].plus(forceSum.torques.get(body).times(weight)));
            energy = energy.plus(forceSum.energy().times(weight));
        }
        states.model.rate(h, hRate);
        states.model.rate(e, eRate.times(constant(1).over(gm)));
        states.model.rate(origin, h.times(origin.dot(hRate).over(h.dot(h)).negate()));
        spins.declareRates(List.of(torques));
        return energy;
    }

    /** The unit vector in the orbit's plane at an angle from the origin of longitudes. */
    private Vec3 direction(Expr angle) {
        Vec3 across = Calculus.unit(h.cross(origin));
        return across.cross(Calculus.unit(h)).times(cos(angle)).plus(across.times(sin(angle)));
    }

    private PhasePoint at(Expr angle) {
        Vec3 radial = direction(angle);
        Vec3 onward = Calculus.unit(h).cross(radial);
        Elements place = Kepler.onConic(
                gm, h.dot(h).over(gm), e.dot(radial), e.dot(onward).negate(), radial, onward);
        return new PhasePoint(
                system,
                states,
                spins,
                BodyVectors.jacobi(hierarchy, coastingCentre(), List.of(place.position())),
                BodyVectors.jacobi(hierarchy, system.drift(), List.of(place.velocity())),
                new ForceSum(hierarchy, true),
                true);
    }
}
