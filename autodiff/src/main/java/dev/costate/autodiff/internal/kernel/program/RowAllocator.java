package dev.costate.autodiff.internal.kernel.program;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives rows of the work array to the values that outlive their statement, and reuses rows to stay in the cache. */
final class RowAllocator {
    /** The last reader of a prepared value that the body reads, which every later call needs again. */
    private static final int NEVER_RELEASED = Integer.MAX_VALUE;

    private final int workPort;
    private final Map<Integer, Deque<Integer>> freeRowsByWidth = new HashMap<>();
    private int rows = KernelProgram.SCRATCH_ROWS;

    /** Finds how long each value of a program's statements lives. */
    RowAllocator(List<List<Value>> statements, int workPort) {
        this.workPort = workPort;
        for (List<Value> statement : statements) {
            for (Value value : statement) {
                recordReads(value);
            }
        }
    }

    /** Places the values of the next statements in rows that no earlier ones had, and returns how many rows are then taken. */
    int allocate(List<List<Value>> statements) {
        freeRowsByWidth.clear();
        for (List<Value> statement : statements) {
            // Releasing comes second, so that a statement never writes over rows that it still reads.
            for (Value value : statement) {
                place(value);
            }
            for (Value value : statement) {
                releaseOperands(value);
            }
        }
        return rows;
    }

    private static void recordReads(Value reader) {
        for (Value operand : reader.operands) {
            boolean keptBetweenCalls = reader.varying && !operand.varying;
            int lastReader = keptBetweenCalls ? NEVER_RELEASED : reader.statement;
            operand.home.lastReader = Math.max(operand.home.lastReader, lastReader);
        }
    }

    private void place(Value value) {
        Value home = value.home;
        if (home.isStored() || home.lastReader <= value.statement) {
            return;
        }
        home.port = workPort;
        Integer freeRow = freeRows(home.width).poll();
        if (freeRow == null) {
            home.row = rows;
            rows += home.width;
        } else {
            home.row = freeRow;
        }
    }

    private void releaseOperands(Value reader) {
        for (Value operand : reader.operands) {
            Value home = operand.home;
            if (home.port == workPort && home.lastReader == reader.statement) {
                freeRows(home.width).push(home.row);
                home.lastReader = Value.NOWHERE;
            }
        }
    }

    /** The first rows of the free ranges of this width. */
    private Deque<Integer> freeRows(int width) {
        return freeRowsByWidth.computeIfAbsent(width, unused -> new ArrayDeque<>());
    }
}
