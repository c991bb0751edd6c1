package dev.costate.physics.fewbody;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Direction;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A system at an instant, as expressions of a model's states: what forces act on and conditions watch. Bodies and orbits count from 0. */
public final class Bodies {
    /** The prefix of the signals that say whether a condition held from the outset. */
    static final String AT_START = "atStart.";

    final Hierarchy hierarchy;
    final States states;
    final Spins spins;
    final Field positions;
    final Field velocities;

    private final Units units;
    private final Tally tally;
    private final boolean averaged;
    private boolean finished;

    Bodies(
            FewBody system,
            States states,
            Spins spins,
            Field positions,
            Field velocities,
            Tally tally,
            boolean averaged) {
        hierarchy = system.hierarchy;
        units = system.units();
        this.states = states;
        this.spins = spins;
        this.positions = positions;
        this.velocities = velocities;
        this.tally = tally;
        this.averaged = averaged;
    }

    /** Where further signals, events and callbacks can be declared. */
    public ModelBuilder model() {
        return states.model;
    }

    public Units units() {
        return units;
    }

    /** Whether the orbit is averaged over, so that only its elements have meaning, and not the place on it. */
    public boolean isAveraged() {
        return averaged;
    }

    public List<Member> members() {
        return IntStream.range(0, hierarchy.bodies.size())
                .mapToObj(index -> new Member(this, Range.of(index)))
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
        return new Pair(this, Range.of(first), Range.of(second));
    }

    /** The two sides of each orbit. An orbit comes after those within it. */
    public List<Pair> orbits() {
        return hierarchy.forks.stream()
                .map(fork -> new Pair(this, fork.first(), fork.second()))
                .toList();
    }

    public List<String> orbitNames() {
        return hierarchy.forks.stream().map(Hierarchy.Fork::name).toList();
    }

    /** Pairs that have no mass at all are left out. */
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
        tally().energies.add(energy);
    }

    /** Adds to the logged angular momentum. */
    public void addAngularMomentum(Vec3 angularMomentum) {
        tally().angularMomenta.add(angularMomentum);
    }

    /** Holds an orbit's vector where it starts, whatever the other forces do. */
    public void freeze(int orbit) {
        tally().frozen.add(Objects.checkIndex(orbit, hierarchy.forks.size()));
    }

    /** Ends the run, with an event of this name, where a comparison becomes true or a value positive. That may be at the start. */
    public void stopWhen(String name, Expr condition) {
        model().when(name, condition, Direction.UP).stop();
        holdsAtStart(name, condition)
                .ifPresent(holds -> model().at(states.epoch).stopIf(holds));
    }

    /** As {@link #stopWhen}, but the run goes on. */
    public void flagWhen(String name, Expr condition) {
        model().when(name, condition, Direction.UP);
        var unused = holdsAtStart(name, condition);
    }

    Tally tally() {
        if (finished) {
            throw new ModelException("the forces have been added up already; only a force can accelerate a body");
        }
        return tally;
    }

    /** Lets the forces act, after which nothing more can. */
    Tally sum(List<? extends Force> forces) {
        forces.forEach(force -> force.apply(this));
        finished = true;
        return tally;
    }

    private Optional<Expr> holdsAtStart(String name, Expr condition) {
        Expr holds = states.atStart(condition).greaterThan(0);
        return Calculus.known(holds) == 0
                        || Calculus.depends(List.of(holds), model().states().toList())
                ? Optional.empty()
                : Optional.of(model().log(AT_START + name, holds));
    }
}
