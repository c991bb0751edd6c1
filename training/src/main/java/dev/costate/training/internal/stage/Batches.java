package dev.costate.training.internal.stage;

import dev.costate.ode.Scenarios;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The scenarios of each iteration: every epoch is a fresh shuffle, which depends only on the seed and its number. */
final class Batches {
    private final Scenarios all;
    private final int size;
    private final long seed;
    private long epoch = -1;
    private int[] order = new int[0];

    Batches(Scenarios all, int size, long seed) {
        this.all = all;
        this.size = Math.min(size, all.size());
        this.seed = seed;
    }

    boolean isWhole() {
        return size == all.size();
    }

    int perEpoch() {
        return (all.size() + size - 1) / size;
    }

    /** The last batch of an epoch is filled up from its first. */
    Scenarios at(int iteration) {
        if (isWhole()) {
            return all;
        }
        if (iteration / perEpoch() != epoch) {
            epoch = iteration / perEpoch();
            order = all.permutation(new SplittableRandom(seed).nextLong() + epoch);
        }
        int first = iteration % perEpoch() * size;
        return all.select(IntStream.range(first, first + size)
                .map(i -> order[i % order.length])
                .sorted()
                .toArray());
    }
}
