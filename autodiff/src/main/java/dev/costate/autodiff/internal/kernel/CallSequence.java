package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.kernel.backend.BoundRoutine;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Calls that always run one after another in the same lanes. A {@link CallGroup} makes it. */
public final class CallSequence {
    private final CallGroup group;
    private final Call[] calls;
    private BoundRoutine @Nullable [] joined;

    CallSequence(CallGroup group, List<Call> calls) {
        this.group = group;
        this.calls = calls.toArray(new Call[0]);
    }

    /** Runs each call in turn. */
    public void run(int active) {
        group.beforeRun();
        if (joined == null) {
            for (Call call : calls) {
                call.run(active);
            }
        } else {
            for (BoundRoutine routine : joined) {
                routine.run(active);
            }
        }
    }

    List<Call> calls() {
        return List.of(calls);
    }

    void replaceBy(List<BoundRoutine> routines) {
        joined = routines.toArray(new BoundRoutine[0]);
    }
}
