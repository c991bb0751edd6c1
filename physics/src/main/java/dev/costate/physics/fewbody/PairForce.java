package dev.costate.physics.fewbody;

/** A force between two bodies. By default it acts within every pair. */
@FunctionalInterface
public interface PairForce extends Force {
    void act(Pair pair);

    @Override
    default void apply(Bodies now) {
        now.pairs(Coupling.FULL).forEach(this::act);
    }

    /** The same force within only some pairs. */
    default Force coupled(Coupling coupling) {
        return now -> now.pairs(coupling).forEach(this::act);
    }
}
