package dev.costate.ode.internal.hybrid.time;

/** How close two times must be to count as one instant. */
public final class Simultaneity {
    private Simultaneity() {}

    /** For times that are written down, and differ only by their rounding. */
    public static double ofTicks(double time, double start) {
        return 4 * Math.ulp(Math.max(Math.abs(time), Math.abs(start)));
    }

    /** For a located time, which also carries the rounding of the steps that led to it. */
    public static double ofCrossings(double time, double start) {
        return ofTicks(time, start) + 64 * Math.ulp(time - start);
    }
}
