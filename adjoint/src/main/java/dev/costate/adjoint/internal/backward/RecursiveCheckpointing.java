package dev.costate.adjoint.internal.backward;

import dev.costate.adjoint.internal.tape.RecordingPass;
import dev.costate.ode.internal.step.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Hands a block's forward pass to a backward one in short segments, last first, by solving each again from a snapshot. A
 * segment that is still too long is divided in the same way, so memory grows only with the logarithm of the number of steps.
 * Lengths are counted in attempts at a step, which all lanes make together.
 */
public final class RecursiveCheckpointing {
    private static final int FEWEST_IN_A_LEVEL = 4;

    private final RecordingPass forward;
    private final int storedSteps;

    /** The number of snapshots in a level. It is even, so that a full level can be halved. */
    private final int capacity;

    /** By level, the start of each segment. The first is never used, because that segment starts where its parent does. */
    private final List<Snapshot[]> levels = new ArrayList<>();

    private long attempts;
    private long topLevelSpacing;

    public RecursiveCheckpointing(RecordingPass forward, int storedSteps) {
        this.forward = forward;
        this.storedSteps = storedSteps;
        capacity = 2 * Math.max(FEWEST_IN_A_LEVEL / 2, storedSteps / 16);
    }

    public void begin() {
        attempts = 0;
        topLevelSpacing = storedSteps;
    }

    /** Takes a snapshot if one is due. Call it before each attempt of the first forward pass, whose length is not known yet. */
    public void beforeAttempt() {
        if (attempts > 0 && attempts % topLevelSpacing == 0) {
            if (attempts / topLevelSpacing == capacity) {
                dropEveryOtherSnapshot();
            }
            forward.save(level(0)[(int) (attempts / topLevelSpacing)]);
        }
        attempts++;
    }

    /** Swapping keeps the dropped snapshots' memory for the next ones. */
    private void dropEveryOtherSnapshot() {
        Snapshot[] top = level(0);
        for (int i = 1; i < capacity / 2; i++) {
            Snapshot dropped = top[i];
            top[i] = top[2 * i];
            top[2 * i] = dropped;
        }
        topLevelSpacing *= 2;
    }

    /** Takes the backward pass over the whole of these lanes' runs. */
    public void reverse(BackwardPass backward, int active) {
        reverseLevel(0, null, attempts, topLevelSpacing, backward, active);
    }

    /** Reverses {@code length} attempts, whose snapshots are in one level. The origin is null for the start of the runs. */
    private void reverseLevel(
            int depth, @Nullable Snapshot origin, long length, long spacing, BackwardPass backward, int active) {
        int lastSegment = (int) (Math.max(0, length - 1) / spacing);
        for (int segment = lastSegment; segment >= 0; segment--) {
            Snapshot start = segment == 0 ? origin : level(depth)[segment];
            long segmentLength = Math.min(spacing, length - segment * spacing);
            if (segmentLength <= storedSteps) {
                forward.restore(start, true);
                advance(segmentLength);
                backward.reverseRecord(active);
            } else {
                long finerSpacing = Math.max(storedSteps, (segmentLength + capacity - 1) / capacity);
                forward.restore(start, false);
                fillLevel(depth + 1, segmentLength, finerSpacing);
                reverseLevel(depth + 1, start, segmentLength, finerSpacing, backward, active);
            }
        }
    }

    /** Solves as far as the start of the last segment, with a snapshot at the start of each. */
    private void fillLevel(int depth, long length, long spacing) {
        int lastSegment = (int) ((length - 1) / spacing);
        for (int segment = 1; segment <= lastSegment; segment++) {
            advance(spacing);
            forward.save(level(depth)[segment]);
        }
    }

    private void advance(long length) {
        for (long attempt = 0; attempt < length; attempt++) {
            forward.advance();
        }
    }

    private Snapshot[] level(int depth) {
        while (levels.size() <= depth) {
            Snapshot[] level = new Snapshot[capacity];
            Arrays.setAll(level, segment -> new Snapshot());
            levels.add(level);
        }
        return levels.get(depth);
    }
}
