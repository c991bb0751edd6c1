package dev.costate.physics.spin;

/** What deltaphi does during a precession cycle. */
public enum Morphology {
    LIBRATING_ABOUT_ZERO,
    CIRCULATING,
    LIBRATING_ABOUT_PI;

    /** -1, 0 or 1, as in the precession package. */
    public int code() {
        return compareTo(CIRCULATING);
    }
}
