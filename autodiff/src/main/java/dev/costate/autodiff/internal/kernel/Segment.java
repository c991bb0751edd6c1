package dev.costate.autodiff.internal.kernel;

import java.util.List;

/** Values computed by one routine: straight-line code, one loop over rows, or a single hand-written operation. */
record Segment(List<Value> values) {
    boolean isGenerated() {
        return !values.get(0).isRoutine();
    }

    /** The rows that the code loops over; 1 for straight-line code. */
    int span() {
        return values.get(0).span();
    }
}
