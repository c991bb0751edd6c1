package dev.costate.adjoint.internal;

import dev.costate.ode.internal.step.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Hands a block's forward pass to a sweep in short stretches, last first, by solving each again from a snapshot. A stretch
 * that is still too long is divided in the same way, so memory grows only with the logarithm of the number of steps.
 */
final class Checkpoints {
    private static final int FEWEST_IN_A_LEVEL = 4;

    private final StoringPass forward;
    private final int storedSteps;
    private final int capacity;
    /** By level. The first of each level is never used: a stretch starts where its parent does. */
    private final List<Snapshot[]> levels = new ArrayList<>();

    private long attempts;
    private long spacing;

    Checkpoints(StoringPass forward, int storedSteps) {
        this.forward = forward;
        this.storedSteps = storedSteps;
        capacity = 2 * Math.max(FEWEST_IN_A_LEVEL / 2, storedSteps / 16);
    }

    void begin() {
        attempts = 0;
        spacing = storedSteps;
    }

    /** Precedes each attempt of the first pass. When the level is full, every other snapshot goes. */
    void note() {
        if (attempts > 0 && attempts % spacing == 0) {
            Snapshot[] level = level(0);
            if (attempts / spacing == capacity) {
                for (int i = 1; i < capacity / 2; i++) {
                    Collections.swap(Arrays.asList(level), i, 2 * i);
                }
                spacing *= 2;
            }
            forward.save(level[(int) (attempts / spacing)]);
        }
        attempts++;
    }

    void replay(Sweep sweep, int active) {
        replay(0, null, attempts, spacing, sweep, active);
    }

    /** The origin is null for the start of the runs. */
    private void replay(int depth, @Nullable Snapshot origin, long length, long stride, Sweep sweep, int active) {
        for (int part = (int) (Math.max(0, length - 1) / stride); part >= 0; part--) {
            Snapshot start = part == 0 ? origin : level(depth)[part];
            long partLength = Math.min(stride, length - part * stride);
            boolean fits = partLength <= storedSteps;
            long finer = Math.max(storedSteps, (partLength + capacity - 1) / capacity);
            forward.restore(start, fits);
            for (long attempt = 1; attempt <= (fits ? partLength : (partLength - 1) / finer * finer); attempt++) {
                forward.advance();
                if (!fits && attempt % finer == 0) {
                    forward.save(level(depth + 1)[(int) (attempt / finer)]);
                }
            }
            if (fits) {
                sweep.cover(active);
            } else {
                replay(depth + 1, start, partLength, finer, sweep, active);
            }
        }
    }

    private Snapshot[] level(int depth) {
        while (levels.size() <= depth) {
            levels.add(Stream.generate(Snapshot::new).limit(capacity).toArray(Snapshot[]::new));
        }
        return levels.get(depth);
    }
}
