package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.Op;
import java.util.List;

/** Values computed by one routine: straight-line code, one loop over rows, or a single operation on whole arrays. */
record Segment(List<Value> values) {
    static final int MOST_STRANDS = 4;

    /** A loop of fewer operations than this is overlapped by the processor itself. */
    private static final int LEAST_WORK_FOR_STRANDS = 8;
    /** Beyond about this much work in a turn, HotSpot stops inlining and boxes the vectors. */
    private static final int STRANDS_BUDGET = 96;
    /** The widest vector. */
    static final int LEAST_ROWS_IN_VECTORS = BlockGradients.SLOTS;

    boolean isElementwise() {
        return !values.get(0).isRoutine();
    }

    /** The rows that the code loops over; 1 for straight-line code. */
    int span() {
        return values.get(0).span();
    }

    /** Whether a single run gains from SIMD code here. A sum must keep its order, and some functions have no SIMD form. */
    boolean fillsVectorsWithRows() {
        if (values.get(0).isProduct()) {
            return Product.of(values.get(0), Lanes.ONE).fillsVectorsWithResults();
        }
        return isElementwise()
                && span() >= LEAST_ROWS_IN_VECTORS
                && !sums()
                && values.stream().noneMatch(value -> Instructions.isLaneByLane(value.op));
    }

    /** How many values of this many rows each a turn of the loop takes. */
    int strands(int rowsInValue, int most) {
        int work = 0;
        for (Value value : values) {
            work += Instructions.cost(value.op);
            for (Value operand : value.operands) {
                work += operand.width > 1 && operand.segment != value.segment ? 1 : 0;
            }
        }
        int best = 1;
        double leastTime = Double.POSITIVE_INFINITY;
        for (int strands = 1;
                strands <= most
                        && strands * rowsInValue <= span()
                        && strands * work <= STRANDS_BUDGET
                        && work >= LEAST_WORK_FOR_STRANDS;
                strands++) {
            // A turn takes about as long as its strands and one more. A sum may not meet a row twice.
            double time = Math.ceil((double) span() / (strands * rowsInValue)) * (strands + 1);
            if (time < leastTime && (!sums() || span() % strands == 0)) {
                leastTime = time;
                best = strands;
            }
        }
        return best;
    }

    private boolean sums() {
        for (Value value : values) {
            if (value.op == Op.SUM) {
                return true;
            }
        }
        return false;
    }
}
