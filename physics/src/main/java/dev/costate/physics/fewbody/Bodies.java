package dev.costate.physics.fewbody;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Direction;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Trigger;
import dev.costate.physics.fewbody.internal.motion.ForceSum;
import dev.costate.physics.fewbody.internal.motion.PhasePoint;
import dev.costate.physics.fewbody.internal.motion.StateRegistry;
import dev.costate.physics.fewbody.internal.orbit.BodyRange;
import dev.costate.physics.fewbody.internal.orbit.Hierarchy;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A system at an instant, as expressions of a model's states: what forces act on and conditions watch. Bodies and
 * orbits count from 0.
 */
public final class Bodies {
    /** The prefix of the signals that say whether a condition held from the outset. */
    static final String AT_START = "atStart.";

    final PhasePoint point;
    final Hierarchy hierarchy;
    private final StateRegistry states;

    Bodies(PhasePoint point) {
        this.point = point;
        hierarchy = point.system().hierarchy();
        states = point.states();
    }

    /** Where further signals, events and callbacks can be declared. */
    public ModelBuilder model() {
        return states.model;
    }

    public Units units() {
        return point.system().units();
    }

    /** Whether the orbit is averaged over, so that only its elements have meaning, and not the place on it. */
    public boolean isAveraged() {
        return point.averaged();
    }

    public List<Member> members() {
        return IntStream.range(0, hierarchy.bodies.size())
                .mapToObj(index -> new Member(this, BodyRange.of(index)))
                .toList();
    }

    /** All the bodies as one point. */
    public Member centre() {
        return new Member(this, hierarchy.all);
    }

    public Pair pair(int first, int second) {
        int count = hierarchy.bodies.size();
        if (first == second || Math.min(first, second) < 0 || Math.max(first, second) >= count) {
            throw new ModelException(
                    "a pair needs two different bodies from 0 to " + (count - 1) + ", not " + first + " and " + second);
        }
        return new Pair(this, BodyRange.of(first), BodyRange.of(second));
    }

    /** The two sides of each orbit. An orbit comes after those within it. */
    public List<Pair> orbits() {
        return hierarchy.orbits.stream()
                .map(node -> new Pair(this, node.first(), node.second()))
                .toList();
    }

    public List<String> orbitNames() {
        return hierarchy.orbitNames();
    }

    /** The pairs that a coupling joins, without those that have no mass at all. */
    public List<Pair> pairs(Coupling coupling) {
        int count = hierarchy.bodies.size();
        Stream<Pair> pairs = switch (coupling) {
            case FULL ->
                IntStream.range(1, count)
                        .boxed()
                        .flatMap(second -> IntStream.range(0, second).mapToObj(first -> pair(first, second)));
            case CENTRAL -> IntStream.range(1, count).mapToObj(second -> pair(0, second));
            case HIERARCHICAL -> orbits().stream();
            case BINARIES ->
                orbits().stream()
                        .filter(pair -> pair.first().range.isBody()
                                && pair.second().range.isBody());
            case BINARY_BINARY ->
                orbits().stream()
                        .filter(pair -> !pair.first().range.isBody()
                                && !pair.second().range.isBody());
        };
        return pairs.filter(pair -> !Calculus.isZero(pair.mass())).toList();
    }

    /** Adds to the logged energy, so that it is conserved with a force. */
    public void addEnergy(Expr energy) {
        forceSum().addEnergy(energy);
    }

    /** Adds to the logged angular momentum. */
    public void addAngularMomentum(Vec3 angularMomentum) {
        forceSum().addAngularMomentum(angularMomentum);
    }

    /** Holds an orbit's vector where it starts, whatever the other forces do. */
    public void freeze(int orbit) {
        forceSum().freeze(orbit);
    }

    /**
     * Ends the run, with an event of this name, where a comparison becomes true or a value positive. That may be at the
     * start.
     */
    public void stopWhen(String name, Expr condition) {
        stopWhen(model().when(name, condition, Direction.UP), name, condition);
    }

    /**
     * Ends the run by a condition that is only sampled, because it iterates and its bounds would be too loose to use.
     */
    void stopWhenSampled(String name, Expr condition) {
        stopWhen(model().when(name, condition, Direction.UP).sampled(), name, condition);
    }

    private void stopWhen(Trigger event, String name, Expr condition) {
        event.stop();
        holdsAtStart(name, condition)
                .ifPresent(holds -> model().at(states.epoch).stopIf(holds));
    }

    /** Records an event of this name where a comparison becomes true or a value positive, and lets the run go on. */
    public void flagWhen(String name, Expr condition) {
        model().when(name, condition, Direction.UP);
        var unused = holdsAtStart(name, condition);
    }

    ForceSum forceSum() {
        if (point.forceSum().isClosed()) {
            throw new ModelException("the forces have been added up already; only a force can accelerate a body");
        }
        return point.forceSum();
    }

    /**
     * Logs whether a condition holds at the start, unless it plainly does not, or that is known only during the run.
     */
    private Optional<Expr> holdsAtStart(String name, Expr condition) {
        Expr holds = states.atStart(condition).greaterThan(0);
        if (Calculus.known(holds) == 0
                || Calculus.depends(List.of(holds), model().states().toList())) {
            return Optional.empty();
        }
        return Optional.of(model().log(AT_START + name, holds));
    }
}
