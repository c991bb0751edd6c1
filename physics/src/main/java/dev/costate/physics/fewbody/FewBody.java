package dev.costate.physics.fewbody;

import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Calculus;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** An immutable description of a system at its start: the bodies, and how they move. */
public final class FewBody {
    /** Pair loops are written once for each body. */
    private static final int MOST_BODIES = 1000;

    final Hierarchy hierarchy;
    final Vec3 centre;
    final Vec3 drift;
    /** Whether the hierarchy only reflects the order in which the bodies were listed. */
    final boolean isArbitrary;

    private final Units units;
    private final double epoch;

    private FewBody(Units units, Hierarchy hierarchy, Vec3 centre, Vec3 drift, boolean isArbitrary, double epoch) {
        this.units = units;
        this.hierarchy = hierarchy;
        this.centre = centre;
        this.drift = drift;
        this.isArbitrary = isArbitrary;
        this.epoch = epoch;
    }

    /** Any hierarchy, with its centre of mass at rest at the origin. */
    public static FewBody of(Units units, Group root) {
        return new FewBody(units, new Hierarchy(root), Calculus.ZERO, Calculus.ZERO, false, 0);
    }

    /** Each further body orbits all those before it. */
    public static FewBody nested(Units units, List<Body> bodies, List<Orbit> orbits) {
        return of(
                units,
                bodies,
                orbits,
                IntStream.range(1, bodies.size()).map(level -> 1).toArray());
    }

    /**
     * From the number of orbits on each level, the innermost first: 2, 1 is a pair of binaries. An orbit joins two earlier groups if there are
     * more of them than the level has orbits, or else adds a body to one, or else starts a binary. Each orbit is listed after those within it.
     */
    public static FewBody of(Units units, List<Body> bodies, List<Orbit> orbits, int... levels) {
        if (bodies.isEmpty() || bodies.size() > MOST_BODIES || orbits.size() != bodies.size() - 1) {
            throw new ModelException("a system has from 1 to " + MOST_BODIES + " bodies and one orbit fewer, not "
                    + bodies.size() + " and " + orbits.size());
        }
        Group shape = Levels.shape(bodies.size(), levels);
        return of(units, Levels.fill(shape, bodies.iterator(), orbits.iterator()));
    }

    /** From positions and velocities, which are used as they are. The logged orbits are those of {@link #nested}. */
    public static FewBody at(Units units, List<Body> bodies, List<Vec3> positions, List<Vec3> velocities) {
        if (positions.size() != bodies.size() || velocities.size() != bodies.size()) {
            throw new ModelException(bodies.size() + " bodies need as many positions and velocities, not "
                    + positions.size() + " and " + velocities.size());
        }
        Hierarchy chain =
                nested(units, bodies, Collections.nCopies(Math.max(0, bodies.size() - 1), Levels.UNSET)).hierarchy;
        Field r = Field.cartesian(chain, positions);
        Field v = Field.cartesian(chain, velocities);
        List<Orbit> orbits = chain.forks.stream()
                .map(fork -> Orbit.of(r.between(fork.first(), fork.second()), v.between(fork.first(), fork.second())))
                .toList();
        return new FewBody(units, nested(units, bodies, orbits).hierarchy, r.of(chain.all), v.of(chain.all), true, 0);
    }

    /** The same system, described at a time other than 0. */
    public FewBody startingAt(double time) {
        return new FewBody(units, hierarchy, centre, drift, isArbitrary, time);
    }

    public Units units() {
        return units;
    }

    public double startTime() {
        return epoch;
    }

    public List<Body> bodies() {
        return List.copyOf(hierarchy.bodies);
    }

    /** Each orbit comes after those within it. */
    public List<String> orbitNames() {
        return hierarchy.forks.stream().map(Hierarchy.Fork::name).toList();
    }

    /** How each orbit starts. */
    public List<Elements> orbits() {
        return hierarchy.forks.stream()
                .map(fork -> fork.orbit().elements(hierarchy.mass(fork.whole()).times(units.gravitation())))
                .toList();
    }

    /** Declares the system's states, rates and signals in a model. {@link Evolution} does this too, and chooses tolerances that suit the units. */
    public Bodies addTo(ModelBuilder model, Force... forces) {
        return new DirectMotion(this, model, List.of(forces)).now;
    }
}
