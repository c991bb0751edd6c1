package dev.costate.autodiff.internal.kernel;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives rows of the work array to the values that outlive their segment, and reuses rows to stay in the cache. */
final class Storage {
    /** The first rows carry the arguments of functions that SIMD code computes lane by lane. With the room before them, they hold a single run's vector. */
    static final int SCRATCH_ROWS = 2;

    private final int port;
    private final Map<Integer, Deque<Integer>> freeByWidth = new HashMap<>();
    private int rows = SCRATCH_ROWS;

    Storage(Schedule schedule, int port) {
        this.port = port;
        List<Segment> segments = schedule.all();
        for (Segment segment : segments) {
            for (Value value : segment.values()) {
                for (Value operand : value.operands) {
                    boolean keptBetweenCalls = value.varying && !operand.varying;
                    operand.home.lastReader =
                            Math.max(operand.home.lastReader, keptBetweenCalls ? Integer.MAX_VALUE : value.segment);
                }
            }
        }
        for (Segment segment : segments) {
            segment.values().forEach(this::allocate);
            segment.values().forEach(this::releaseOperands);
        }
    }

    int port() {
        return port;
    }

    int rows() {
        return rows;
    }

    private void allocate(Value value) {
        Value home = value.home;
        if (!home.isStored() && home.lastReader > value.segment) {
            Integer free = free(home.width).poll();
            home.port = port;
            home.row = free == null ? rows : free;
            rows += free == null ? home.width : 0;
        }
    }

    private void releaseOperands(Value reader) {
        for (Value operand : reader.operands) {
            Value home = operand.home;
            if (home.port == port && home.lastReader == reader.segment) {
                free(home.width).push(home.row);
                home.lastReader = Value.NOWHERE;
            }
        }
    }

    private Deque<Integer> free(int width) {
        return freeByWidth.computeIfAbsent(width, unused -> new ArrayDeque<>());
    }
}
