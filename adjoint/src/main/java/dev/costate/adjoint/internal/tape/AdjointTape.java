package dev.costate.adjoint.internal.tape;

import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import java.util.Arrays;

/**
 * What happened to one lane, as a stack of entries that the backward pass reads from the last to the first. An entry is a
 * header, then the system's rows from just before it, and then any {@linkplain #slopeRows slopes}.
 */
public final class AdjointTape {
    // The rows of an entry's header.
    public static final int TIME = 0;
    static final int KIND = 1;

    /** For a step, the time at which it started. */
    static final int STEP_START = 2;

    /** For a step, the time at which it was meant to end. */
    static final int STEP_END = 3;

    /** For a crossing, 1 if it borders on a step whose exact derivative is wanted. It shares a row that only steps use. */
    public static final int BORDERS_STEP = STEP_START;

    public static final int HEADER_ROWS = 4;

    // The kinds of entry. A kind from 0 up is an index into the system's jumps.

    /** The terminal cost, which has a pullback like an entry but is never written. */
    public static final int TERMINAL = -1;

    /** The initial values, which have a pullback like an entry but are never written. */
    public static final int INITIAL = -2;

    public static final int STEP = -3;

    /** A step that a crossing ended early, on its interpolant. It is the lowest kind that has a pullback. */
    public static final int CUT_STEP = -4;

    /** Marks the beginning of an instant. */
    static final int INSTANT_START = -5;

    /** Marks the beginning of a smooth arc, which is the part of a run between two instants. */
    public static final int ARC_START = -6;

    /** The number of rows in an entry. */
    public final int width;

    private double[] entries = new double[0];
    private int length;

    AdjointTape(SmoothSystem system, GradientMethod method) {
        width = width(system, method);
    }

    public static int width(SmoothSystem system, GradientMethod method) {
        return HEADER_ROWS + system.variables.size() + slopeRows(system, method);
    }

    /** The rows that hold the slope of a cut step's interpolant at the crossing, which only the discrete adjoint needs. */
    public static int slopeRows(SmoothSystem system, GradientMethod method) {
        return method == GradientMethod.DISCRETE && system.hasCrossings() ? system.variables.size() : 0;
    }

    public static boolean isJump(int kind) {
        return kind >= 0;
    }

    void clear() {
        length = 0;
    }

    public boolean isEmpty() {
        return length == 0;
    }

    long bytes() {
        return (long) Double.BYTES * length;
    }

    /** Adds an entry, which may replace the array of {@link #entries}. */
    void push(int kind, double time) {
        if (length + width > entries.length) {
            entries = Arrays.copyOf(entries, Math.addExact(length + length / 2, 4 * width));
        }
        length += width;
        set(KIND, kind);
        set(TIME, time);
        set(BORDERS_STEP, 0);
    }

    public void pop() {
        length -= width;
    }

    public double[] entries() {
        return entries;
    }

    /** Where the last entry starts in {@link #entries}. */
    public int top() {
        return length - width;
    }

    boolean endsWith(int kind) {
        return !isEmpty() && kind() == kind;
    }

    /** The kind of the last entry. */
    public int kind() {
        return (int) get(KIND);
    }

    /** The time of the last entry. For a step, that is where it ended. */
    public double time() {
        return get(TIME);
    }

    /** Reads a row of the last entry. */
    public double get(int row) {
        return entries[top() + row];
    }

    /** Changes a row of the last entry. */
    public void set(int row, double value) {
        entries[top() + row] = value;
    }
}
