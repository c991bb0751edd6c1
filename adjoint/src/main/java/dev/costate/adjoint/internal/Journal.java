package dev.costate.adjoint.internal;

import java.util.Arrays;

/** What happened to one lane, to be read back from the last entry to the first. An entry is a header and then the rows from before it. */
final class Journal {
    // The rows of an entry's header.
    static final int TIME = 0;
    static final int CODE = 1;
    /** For a step, its start. For a crossing, 1 if it borders on a step whose exact derivative is wanted. */
    static final int FIRST = 2;
    /** For a step, the end that it aimed at. */
    static final int SECOND = 3;

    static final int HEADER = 4;

    // The codes. Those from 0 up are the system's jumps.
    static final int TERMINAL = -1;
    static final int INITIAL = -2;
    static final int STEP = -3;
    /** A step that a crossing ended early, on its interpolant. */
    static final int CUT_STEP = -4;
    /** The beginning of an instant. */
    static final int HALT = -5;
    /** The beginning of a smooth stretch. */
    static final int ANCHOR = -6;
    /** A kink, to be hopped from the entry's time back to its first value. */
    static final int KINK = -7;

    final int width;

    private double[] entries = new double[0];
    private int length;

    Journal(int width) {
        this.width = width;
    }

    void clear() {
        length = 0;
    }

    boolean isEmpty() {
        return length == 0;
    }

    long bytes() {
        return (long) Double.BYTES * length;
    }

    /** It may replace the array of {@link #entries}. */
    void push(int code, double time) {
        if (length + width > entries.length) {
            entries = Arrays.copyOf(entries, Math.addExact(length + length / 2, 4 * width));
        }
        length += width;
        set(CODE, code);
        set(TIME, time);
        set(FIRST, 0);
    }

    void pop() {
        length -= width;
    }

    double[] entries() {
        return entries;
    }

    /** Where the last entry starts. */
    int top() {
        return length - width;
    }

    int code() {
        return (int) get(CODE);
    }

    double get(int row) {
        return entries[top() + row];
    }

    void set(int row, double value) {
        entries[top() + row] = value;
    }
}
