package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.backend.BoundRoutine;
import dev.costate.autodiff.internal.kernel.backend.JoinedCalls;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sequences of calls that work on the same arrays. A back end whose calls are costly to enter joins each sequence into one call.
 * Declare everything before the first run, and prepare each call on its own. A group belongs to one thread.
 */
public final class CallGroup {
    private final List<CallSequence> sequences = new ArrayList<>();
    private final List<double[]> internalArrays = new ArrayList<>();
    private boolean hasRun;
    private boolean hasRunSinceUpdate;
    private @Nullable JoinedCalls joined;

    /** Declares calls that always run one after another in the same lanes. */
    public CallSequence sequence(List<Call> calls) {
        requireOpen();
        var sequence = new CallSequence(this, calls);
        sequences.add(sequence);
        return sequence;
    }

    /**
     * Declares an array of zeros that only this group's sequences read and write. The back end may keep its contents elsewhere,
     * so it is up to date only after {@link #updateInternalArrays}.
     */
    public void internal(double[] array) {
        requireOpen();
        internalArrays.add(array);
    }

    /** Lets the internal arrays be read, until the next run. */
    public void updateInternalArrays() {
        if (joined != null && hasRunSinceUpdate) {
            joined.updateInternalArrays();
            hasRunSinceUpdate = false;
        }
    }

    private void requireOpen() {
        if (hasRun) {
            throw new IllegalStateException("A group of calls cannot change once it has run");
        }
    }

    void beforeRun() {
        hasRunSinceUpdate = true;
        if (!hasRun) {
            hasRun = true;
            join();
        }
    }

    /** Joins the sequences, if all their kernels have one back end and that gains by it. */
    private void join() {
        Set<Backend> backends = new HashSet<>();
        List<List<BoundRoutine>> routines = new ArrayList<>();
        for (CallSequence sequence : sequences) {
            List<BoundRoutine> ofSequence = new ArrayList<>();
            for (Call call : sequence.calls()) {
                backends.add(call.backend());
                ofSequence.addAll(call.routines());
            }
            routines.add(ofSequence);
        }
        JoinedCalls result = backends.size() == 1 ? backends.iterator().next().join(routines, internalArrays) : null;
        for (int i = 0; result != null && i < sequences.size(); i++) {
            sequences.get(i).replaceBy(result.sequence(i));
        }
        joined = result;
    }
}
