package dev.costate.training.internal;

import dev.costate.ode.Scenarios;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The scenarios of each iteration: every epoch is a fresh shuffle, which depends only on the seed and its number. */
public final class Batches {
    private final Scenarios all;
    private final int size;
    private final long seed;
    private long epoch = -1;
    private int[] order = new int[0];

    public Batches(Scenarios all, int size, long seed) {
        this.all = all;
        this.size = Math.min(size, all.size());
        this.seed = seed;
    }

    public boolean isWhole() {
        return size == all.size();
    }

    public int perEpoch() {
        return (all.size() + size - 1) / size;
    }

    /** The last batch of an epoch is filled up from its first. */
    public Scenarios at(int iteration) {
        if (isWhole()) {
            return all;
        }
        if (iteration / perEpoch() != epoch) {
            epoch = iteration / perEpoch();
            order = shuffled(all.size(), new SplittableRandom(seed).nextLong() + epoch);
        }
        int first = iteration % perEpoch() * size;
        return all.select(IntStream.range(first, first + size)
                .map(i -> order[i % order.length])
                .sorted()
                .toArray());
    }

    public static int[] shuffled(int count, long seed) {
        var random = new SplittableRandom(seed);
        int[] order = new int[count];
        for (int i = 0; i < count; i++) {
            int other = random.nextInt(i + 1);
            order[i] = order[other];
            order[other] = i;
        }
        return order;
    }
}
