package dev.costate.physics.fewbody.internal.motion;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.Force;
import dev.costate.physics.fewbody.internal.force.BodyArrays;
import dev.costate.physics.fewbody.internal.orbit.BodyRange;
import dev.costate.physics.fewbody.internal.orbit.BodyVectors;
import dev.costate.physics.fewbody.internal.orbit.Hierarchy;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Follows every body. The states are the orbits' vectors, or the bodies' own where there are many or their masses
 * change.
 */
public final class DirectMotion extends EquationsOfMotion {
    /** Which vectors are the states. */
    private enum Coordinates {
        /** Each body's own position and velocity. */
        CARTESIAN,
        /** The difference across each orbit, while the centre of mass coasts. */
        JACOBI,
        /** The difference across each orbit, and last the centre of mass. */
        JACOBI_AND_CENTRE
    }

    /** A position and a velocity that become states, with their typical sizes. */
    private record Coordinate(String name, Vec3 position, Vec3 velocity, Expr length, Expr speed) {}

    private final Coordinates kind;
    private final ForceSum forceSum;
    private final Bodies now;
    private final List<Expr> accelerations = new ArrayList<>();

    private DirectMotion(
            InitialSystem system,
            ModelBuilder model,
            List<? extends Force> forces,
            Function<PhasePoint, Bodies> view,
            Coordinates kind) {
        super(system, model, view);
        this.kind = kind;
        boolean cartesian = kind == Coordinates.CARTESIAN;
        forceSum = new ForceSum(hierarchy, !cartesian);
        List<Coordinate> coordinates = cartesian ? ofBodies() : ofOrbits();
        // All positions come first, which lets a second-order method treat them as one array.
        List<Vec3> r = new ArrayList<>();
        for (Coordinate c : coordinates) {
            r.add(states.position(c.name() + (cartesian ? ".position" : ".r"), c.position(), c.length()));
        }
        List<Vec3> v = new ArrayList<>();
        for (Coordinate c : coordinates) {
            v.add(states.vector(c.name() + (cartesian ? ".velocity" : ".v"), c.velocity(), c.speed()));
        }
        BodyVectors positions = vectors(r, coastingCentre());
        BodyVectors velocities = vectors(v, system.drift());
        now = view.apply(new PhasePoint(system, states, spins, positions, velocities, forceSum, false));
        forceSum.addUp(forces, now);
        declareRates(r, v);
    }

    /** Declares a system's states, rates and signals in a model. */
    public static DirectMotion declare(
            InitialSystem system, ModelBuilder model, List<? extends Force> forces, Function<PhasePoint, Bodies> view) {
        var motion = new DirectMotion(system, model, forces, view, chooseCoordinates(system, model, forces, view));
        ForceSum sum = motion.forceSum;
        Expr energy = SystemSignals.kineticEnergy(motion.now).plus(sum.energy());
        new SystemSignals(motion.now, motion.spins, motion.states)
                .log(energy, sum.angularMomenta, sum.exchangesEnergy());
        return motion;
    }

    @Override
    public Bodies now() {
        return now;
    }

    @Override
    public boolean isSecondOrder() {
        return forceSum.torques.stream().allMatch(Calculus::isZero)
                && hierarchy.bodies.stream().allMatch(body -> body.orientation().isEmpty())
                && !Calculus.depends(accelerations, states.velocities);
    }

    /** The centre of mass is a state only if a force moves it, which a trial in a scratch model finds out. */
    private static Coordinates chooseCoordinates(
            InitialSystem system, ModelBuilder model, List<? extends Force> forces, Function<PhasePoint, Bodies> view) {
        Hierarchy hierarchy = system.hierarchy();
        if (hierarchy.bodies.size() > BodyArrays.MOST_BODIES_UNROLLED
                || Calculus.depends(List.of(hierarchy.mass(hierarchy.all)), List.of(model.time()))) {
            return Coordinates.CARTESIAN;
        }
        if (hierarchy.orbits.isEmpty()) {
            return Coordinates.JACOBI_AND_CENTRE;
        }
        var trial = new DirectMotion(system, Model.builder("trial"), forces, view, Coordinates.JACOBI_AND_CENTRE);
        return Calculus.isZero(trial.forceSum.ofCentre()) ? Coordinates.JACOBI : Coordinates.JACOBI_AND_CENTRE;
    }

    private BodyVectors vectors(List<Vec3> declared, Vec3 ofCoastingCentre) {
        return switch (kind) {
            case CARTESIAN -> BodyVectors.cartesian(hierarchy, declared);
            case JACOBI -> BodyVectors.jacobi(hierarchy, ofCoastingCentre, declared);
            case JACOBI_AND_CENTRE -> BodyVectors.jacobi(hierarchy, declared.get(declared.size() - 1), declared);
        };
    }

    private void declareRates(List<Vec3> r, List<Vec3> v) {
        List<Vec3> a;
        if (kind == Coordinates.CARTESIAN) {
            if (!forceSum.frozen.isEmpty()) {
                throw new ModelException("an orbit can be frozen only among " + BodyArrays.MOST_BODIES_UNROLLED
                        + " or fewer bodies of constant mass");
            }
            a = forceSum.ofBodies();
        } else {
            a = new ArrayList<>(forceSum.ofOrbits());
            a.add(forceSum.ofCentre());
        }
        for (int i = 0; i < r.size(); i++) {
            boolean frozen = forceSum.frozen.contains(i);
            states.model.rate(r.get(i), frozen ? Calculus.ZERO : v.get(i));
            states.model.rate(v.get(i), frozen ? Calculus.ZERO : a.get(i));
            accelerations.addAll(a.get(i).toVec().toList());
        }
        spins.declareRates(forceSum.torques);
    }

    private List<Coordinate> ofBodies() {
        BodyVectors r = BodyVectors.jacobi(
                hierarchy,
                system.centre(),
                start.stream().map(Elements::position).toList());
        BodyVectors v = BodyVectors.jacobi(
                hierarchy,
                system.drift(),
                start.stream().map(Elements::velocity).toList());
        List<Expr> packed = new ArrayList<>();
        for (int index = 0; index < hierarchy.bodies.size(); index++) {
            packed.addAll(r.of(BodyRange.of(index)).toVec().toList());
            packed.addAll(v.of(BodyRange.of(index)).toVec().toList());
        }
        Vec folded = Calculus.folded(Vec.of(packed));
        List<Coordinate> coordinates = new ArrayList<>();
        for (int index = 0; index < hierarchy.bodies.size(); index++) {
            BodyRange body = BodyRange.of(index);
            coordinates.add(sizedByOrbit(
                    hierarchy.name(body),
                    Calculus.triple(folded, 6 * index),
                    Calculus.triple(folded, 6 * index + 3),
                    start.isEmpty() ? 0 : hierarchy.parent(body).index()));
        }
        return coordinates;
    }

    private List<Coordinate> ofOrbits() {
        List<Coordinate> coordinates = new ArrayList<>();
        for (Hierarchy.OrbitNode node : hierarchy.orbits) {
            Elements orbit = start.get(node.index());
            coordinates.add(sizedByOrbit(node.name(), orbit.position(), orbit.velocity(), node.index()));
        }
        if (kind == Coordinates.JACOBI_AND_CENTRE) {
            coordinates.add(sizedByOrbit("centre", system.centre(), system.drift(), start.size() - 1));
        }
        return coordinates;
    }

    /** A lone body has no orbit, and takes 1 for both sizes. */
    private Coordinate sizedByOrbit(String name, Vec3 position, Vec3 velocity, int orbit) {
        if (start.isEmpty()) {
            return new Coordinate(name, position, velocity, constant(1), constant(1));
        }
        return new Coordinate(
                name, position, velocity, start.get(orbit).position().norm(), speed(start.get(orbit)));
    }
}
