package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.log;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Follows every body. The states are the orbits' vectors, or the bodies' own where there are many or their masses change. */
final class DirectMotion extends Dynamics {
    /** With more bodies than this, forces between all pairs run as loops. */
    static final int MOST_BODIES_UNROLLED = 12;

    final Bodies now;

    private final List<Expr> rates = new ArrayList<>();
    private final Tally tally;

    DirectMotion(FewBody system, ModelBuilder model, List<? extends Force> forces) {
        this(
                system,
                model,
                forces,
                !isCartesian(system, model)
                        && (system.hierarchy.forks.isEmpty()
                                || !Calculus.isZero(new DirectMotion(system, Model.builder("trial"), forces, true)
                                        .tally.ofCentre())));
        log(now, kineticEnergy(now).plus(Vec.of(tally.energies).sum()), tally.angularMomenta);
    }

    /** The centre of mass is a state only if a force moves it, which a trial finds out. */
    private DirectMotion(FewBody system, ModelBuilder model, List<? extends Force> forces, boolean centreMoves) {
        super(system, model);
        boolean cartesian = isCartesian(system, model);
        List<Coordinate> coordinates = cartesian ? ofBodies() : ofOrbits(centreMoves);
        // All positions come first, which lets a second-order method treat them as one array.
        List<Vec3> r = coordinates.stream()
                .map(c -> states.position(c.name() + (cartesian ? ".position" : ".r"), c.position(), c.length()))
                .toList();
        List<Vec3> v = coordinates.stream()
                .map(c -> states.vector(c.name() + (cartesian ? ".velocity" : ".v"), c.velocity(), c.speed()))
                .toList();
        int last = r.size() - 1;
        now = new Bodies(
                system,
                states,
                spins,
                cartesian
                        ? Field.cartesian(hierarchy, r)
                        : Field.jacobi(hierarchy, centreMoves ? r.get(last) : coastingCentre(), r),
                cartesian
                        ? Field.cartesian(hierarchy, v)
                        : Field.jacobi(hierarchy, centreMoves ? v.get(last) : system.drift, v),
                new Tally(hierarchy, !cartesian),
                false);
        tally = now.sum(forces);
        if (cartesian && !tally.frozen.isEmpty()) {
            throw new ModelException(
                    "an orbit can be frozen only among " + MOST_BODIES_UNROLLED + " or fewer bodies of constant mass");
        }
        List<Vec3> accelerations = cartesian
                ? tally.ofBodies()
                : Stream.concat(tally.ofOrbits().stream(), Stream.of(tally.ofCentre()))
                        .toList();
        for (int i = 0; i <= last; i++) {
            model.rate(r.get(i), tally.frozen.contains(i) ? Calculus.ZERO : v.get(i));
            model.rate(v.get(i), tally.frozen.contains(i) ? Calculus.ZERO : accelerations.get(i));
            rates.addAll(accelerations.get(i).toVec().toList());
        }
        spins.finish(tally.torques);
    }

    @Override
    Bodies now() {
        return now;
    }

    @Override
    boolean isSecondOrder() {
        return tally.torques.stream().allMatch(Calculus::isZero)
                && hierarchy.bodies.stream().allMatch(body -> body.orientation().isEmpty())
                && !Calculus.depends(rates, states.velocities);
    }

    /** A vector that becomes a state, with its typical sizes. */
    private record Coordinate(String name, Vec3 position, Vec3 velocity, Expr length, Expr speed) {}

    private static boolean isCartesian(FewBody system, ModelBuilder model) {
        return system.bodies().size() > MOST_BODIES_UNROLLED
                || Calculus.depends(List.of(system.hierarchy.mass(system.hierarchy.all)), List.of(model.time()));
    }

    private List<Coordinate> ofBodies() {
        Field r = Field.jacobi(
                hierarchy, system.centre, start.stream().map(Elements::position).toList());
        Field v = Field.jacobi(
                hierarchy, system.drift, start.stream().map(Elements::velocity).toList());
        List<Range> bodies =
                IntStream.range(0, hierarchy.bodies.size()).mapToObj(Range::of).toList();
        Vec all = Calculus.folded(Vec.of(bodies.stream()
                .flatMap(body -> r.of(body).toVec().concat(v.of(body).toVec()).toList().stream())
                .toList()));
        return bodies.stream()
                .map(body -> sized(
                        hierarchy.name(body),
                        Calculus.triple(all, 6 * body.from()),
                        Calculus.triple(all, 6 * body.from() + 3),
                        start.isEmpty() ? 0 : hierarchy.parent(body).index()))
                .toList();
    }

    private List<Coordinate> ofOrbits(boolean withCentre) {
        Stream<Coordinate> orbits = hierarchy.forks.stream()
                .map(fork -> sized(
                        fork.name(),
                        start.get(fork.index()).position(),
                        start.get(fork.index()).velocity(),
                        fork.index()));
        return (withCentre
                        ? Stream.concat(
                                orbits, Stream.of(sized("centre", system.centre, system.drift, start.size() - 1)))
                        : orbits)
                .toList();
    }

    private Coordinate sized(String name, Vec3 position, Vec3 velocity, int orbit) {
        return start.isEmpty()
                ? new Coordinate(name, position, velocity, constant(1), constant(1))
                : new Coordinate(
                        name, position, velocity, start.get(orbit).position().norm(), speed(start.get(orbit)));
    }
}
