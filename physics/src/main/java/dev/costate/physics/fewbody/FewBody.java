package dev.costate.physics.fewbody;

import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.internal.motion.DirectMotion;
import dev.costate.physics.fewbody.internal.motion.InitialSystem;
import dev.costate.physics.fewbody.internal.orbit.BodyVectors;
import dev.costate.physics.fewbody.internal.orbit.Hierarchy;
import dev.costate.physics.fewbody.internal.orbit.HierarchyLevels;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** An immutable description of a system at its start: the bodies, and how they move. */
public final class FewBody {
    final InitialSystem initial;

    /** Whether the hierarchy only reflects the order in which the bodies were listed. */
    final boolean isArbitrary;

    private FewBody(InitialSystem initial, boolean isArbitrary) {
        this.initial = initial;
        this.isArbitrary = isArbitrary;
    }

    /** Any hierarchy, with its centre of mass at rest at the origin. */
    public static FewBody of(Units units, Group root) {
        var hierarchy = new Hierarchy(root);
        requireMassOnConics(hierarchy);
        requireDistinctNames(hierarchy);
        return new FewBody(new InitialSystem(units, hierarchy, Calculus.ZERO, Calculus.ZERO, 0), false);
    }

    /** A system in which each further body orbits all those before it. */
    public static FewBody nested(Units units, List<Body> bodies, List<Orbit> orbits) {
        return of(
                units,
                bodies,
                orbits,
                IntStream.range(1, bodies.size()).map(level -> 1).toArray());
    }

    /**
     * A system from the number of orbits on each level, the innermost first: 2, 1 is a pair of binaries. An orbit joins
     * two earlier groups if there are more of them than the level has orbits, or else adds a body to one, or else
     * starts a binary. Each orbit is listed after those within it.
     */
    public static FewBody of(Units units, List<Body> bodies, List<Orbit> orbits, int... levels) {
        if (bodies.isEmpty() || bodies.size() > Hierarchy.MOST_BODIES || orbits.size() != bodies.size() - 1) {
            throw new ModelException("a system has from 1 to " + Hierarchy.MOST_BODIES
                    + " bodies and one orbit fewer, not " + bodies.size() + " and " + orbits.size());
        }
        Group shape = HierarchyLevels.shape(bodies.size(), levels);
        return of(units, HierarchyLevels.fill(shape, bodies.iterator(), orbits.iterator()));
    }

    /**
     * A system from positions and velocities, which are used as they are. The logged orbits are those of
     * {@link #nested}.
     */
    public static FewBody at(Units units, List<Body> bodies, List<Vec3> positions, List<Vec3> velocities) {
        if (positions.size() != bodies.size() || velocities.size() != bodies.size()) {
            throw new ModelException(bodies.size() + " bodies need as many positions and velocities, not "
                    + positions.size() + " and " + velocities.size());
        }
        List<Orbit> unset = Collections.nCopies(Math.max(0, bodies.size() - 1), HierarchyLevels.UNSET);
        Hierarchy chain = nested(units, bodies, unset).initial.hierarchy();
        BodyVectors r = BodyVectors.cartesian(chain, positions);
        BodyVectors v = BodyVectors.cartesian(chain, velocities);
        List<Orbit> orbits = chain.orbits.stream()
                .map(node -> Orbit.of(r.between(node.first(), node.second()), v.between(node.first(), node.second())))
                .toList();
        Hierarchy hierarchy = nested(units, bodies, orbits).initial.hierarchy();
        return new FewBody(new InitialSystem(units, hierarchy, r.of(chain.all), v.of(chain.all), 0), true);
    }

    /** The same system, described at a time other than 0. */
    public FewBody startingAt(double time) {
        return new FewBody(
                new InitialSystem(units(), initial.hierarchy(), initial.centre(), initial.drift(), time), isArbitrary);
    }

    public Units units() {
        return initial.units();
    }

    public double startTime() {
        return initial.epoch();
    }

    public List<Body> bodies() {
        return List.copyOf(initial.hierarchy().bodies);
    }

    /** The names of the orbits, in which each comes after those within it. */
    public List<String> orbitNames() {
        return initial.hierarchy().orbitNames();
    }

    /** How each orbit starts. */
    public List<Elements> orbits() {
        return initial.orbits();
    }

    /**
     * Declares the system's states, rates and signals in a model. {@link Evolution} does this too, and chooses
     * tolerances that suit the units.
     */
    public Bodies addTo(ModelBuilder model, Force... forces) {
        return DirectMotion.declare(initial, model, List.of(forces), Bodies::new)
                .now();
    }

    private static void requireMassOnConics(Hierarchy hierarchy) {
        for (Hierarchy.OrbitNode node : hierarchy.orbits) {
            if (Calculus.isZero(hierarchy.mass(node.whole())) && node.orbit().isConic()) {
                throw new ModelException("'" + hierarchy.name(node.first()) + "' and '" + hierarchy.name(node.second())
                        + "' are both massless, so they cannot orbit each other");
            }
        }
    }

    private static void requireDistinctNames(Hierarchy hierarchy) {
        List<String> names = new ArrayList<>();
        hierarchy.bodies.forEach(body -> names.add(body.name()));
        names.addAll(hierarchy.orbitNames());
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!seen.add(name)) {
                throw new ModelException("two bodies or orbits are named '" + name + "'");
            }
        }
    }
}
