package dev.costate.autodiff.internal.kernel.backend;

import java.util.List;

/** What a back end made of several sequences of routines. */
public interface JoinedCalls {
    /** The fewer routines that do the work of a sequence. */
    List<BoundRoutine> sequence(int index);

    /** Copies the contents of the internal arrays to them, if they are kept elsewhere. */
    void updateInternalArrays();
}
