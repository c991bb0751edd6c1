package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Divides values into groups, each of which becomes a statement. Each value is computed as late as possible, which lets
 * neighbouring array operations fuse into one loop and keeps few values alive between statements.
 */
final class LoopScheduler {
    private final LoopBudget budget;
    private final List<List<Value>> groups = new ArrayList<>();
    private final int preparationGroups;

    LoopScheduler(List<Value> values, LoopBudget budget) {
        this.budget = budget;
        assignDepths(values);
        divide(values, false);
        preparationGroups = groups.size();
        divide(values, true);
    }

    /** The groups of the preparation, followed by those of the body. */
    List<List<Value>> groups() {
        return groups;
    }

    List<List<Value>> preparation() {
        return groups.subList(0, preparationGroups);
    }

    List<List<Value>> body() {
        return groups.subList(preparationGroups, groups.size());
    }

    private static void assignDepths(List<Value> values) {
        for (int i = values.size() - 1; i >= 0; i--) {
            Value reader = values.get(i);
            for (Value operand : reader.operands) {
                int leastDepth = canFuse(reader, operand) ? reader.depth : reader.depth + 1;
                operand.depth = Math.max(operand.depth, leastDepth);
            }
        }
    }

    /** Whether a value and its operand may be computed in one statement. */
    private static boolean canFuse(Value reader, Value operand) {
        // Packing takes no code, since the elements are written in place, but the array is whole only afterwards.
        if (reader.op == Op.PACK) {
            return true;
        }
        if (operand.op == Op.PACK || operand.op == Op.SUM) {
            return false;
        }
        return !reader.needsOwnStatement() && !operand.needsOwnStatement() && reader.loopRows() == operand.loopRows();
    }

    /** Appends groups for the values that are computed in every call, or for those that are computed when preparing. */
    private void divide(List<Value> values, boolean varying) {
        List<Value> chosen = new ArrayList<>(values);
        chosen.removeIf(value -> !value.isComputed() || value.varying != varying);
        chosen.sort(LoopScheduler::compareGroups);
        Set<Value> atHand = new HashSet<>();
        List<Value> group = new ArrayList<>();
        int cost = 0;
        for (Value value : chosen) {
            if (!canJoin(group, value) || cost >= budget.limit()) {
                group = new ArrayList<>();
                groups.add(group);
                atHand.clear();
                cost = 0;
            }
            group.add(value);
            value.statement = groups.size() - 1;
            atHand.add(value);
            cost += budget.cost(value.op);
            for (Value operand : value.operands) {
                boolean needsLoad = atHand.add(operand);
                if (needsLoad) {
                    cost++;
                }
            }
        }
    }

    private static boolean canJoin(List<Value> group, Value value) {
        return !group.isEmpty() && !value.needsOwnStatement() && compareGroups(group.get(0), value) == 0;
    }

    /** Values that compare equal may share a group. The sort is stable, so they stay in a computable order. */
    private static int compareGroups(Value a, Value b) {
        if (a.depth != b.depth) {
            return Integer.compare(b.depth, a.depth);
        }
        return Integer.compare(rankWithinDepth(a), rankWithinDepth(b));
    }

    /** Operations on whole arrays come first, and then the loops from the shortest up. */
    private static int rankWithinDepth(Value value) {
        return value.needsOwnStatement() ? 0 : value.loopRows();
    }
}
