package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Divides values into segments. Each value is computed as late as possible, which lets neighbouring array operations
 * fuse into one loop and keeps few values alive between segments.
 */
final class Schedule {
    /**
     * The most operations and loads in one method. HotSpot never compiles a method over 8,000 bytes, and well before that
     * it stops inlining Vector API calls, which boxes every vector.
     */
    private static final int SEGMENT_BUDGET = 160;

    private final List<Segment> segments = new ArrayList<>();
    private final int preparationSegments;

    Schedule(List<Value> values) {
        assignDepths(values);
        divide(values, false);
        preparationSegments = segments.size();
        divide(values, true);
    }

    List<Segment> all() {
        return segments;
    }

    List<Segment> preparation() {
        return segments.subList(0, preparationSegments);
    }

    List<Segment> body() {
        return segments.subList(preparationSegments, segments.size());
    }

    private static void assignDepths(List<Value> values) {
        for (int i = values.size() - 1; i >= 0; i--) {
            Value reader = values.get(i);
            for (Value operand : reader.operands) {
                operand.depth = Math.max(operand.depth, reader.depth + (canFollowDirectly(reader, operand) ? 0 : 1));
            }
        }
    }

    private static boolean canFollowDirectly(Value reader, Value operand) {
        if (reader.op == Op.PACK || operand.op == Op.PACK) {
            return reader.op == Op.PACK;
        }

        return !reader.isRoutine() && !operand.isRoutine() && operand.op != Op.SUM && reader.span() == operand.span();
    }

    private void divide(List<Value> values, boolean varying) {
        List<Value> chosen = new ArrayList<>(values);
        chosen.removeIf(value -> !value.isComputed() || value.varying != varying);
        chosen.sort(Schedule::compareGroups);
        Set<Value> touched = new HashSet<>();
        List<Value> current = new ArrayList<>();
        int cost = 0;
        for (Value value : chosen) {
            if (current.isEmpty()
                    || value.isRoutine()
                    || compareGroups(current.get(0), value) != 0
                    || cost >= SEGMENT_BUDGET) {
                current = new ArrayList<>();
                segments.add(new Segment(current));
                touched.clear();
                cost = 0;
            }
            current.add(value);
            value.segment = segments.size() - 1;
            touched.add(value);
            cost += Instructions.cost(value.op);
            for (Value operand : value.operands) {
                cost += touched.add(operand) ? 1 : 0;
            }
        }
    }

    /** Values that compare equal may share a segment. The sort is stable, so they stay in a computable order. */
    private static int compareGroups(Value a, Value b) {
        if (a.depth != b.depth) {
            return Integer.compare(b.depth, a.depth);
        }
        return Integer.compare(a.isRoutine() ? 0 : a.span(), b.isRoutine() ? 0 : b.span());
    }
}
