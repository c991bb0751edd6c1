package dev.costate.physics.fewbody.internal.force;

import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.internal.Symbols;

/** The names by which the formulas of the forces refer to a pair. */
final class PairSymbols {
    private PairSymbols() {}

    /** Names G, the masses m1, m2 and M, and the distance r. */
    static Symbols of(Pair pair) {
        return new Symbols()
                .with("G", pair.units().gravitation())
                .with("m1", pair.first().mass())
                .with("m2", pair.second().mass())
                .with("M", pair.mass())
                .with("r", pair.distance());
    }
}
