package dev.costate.ode.internal.hybrid.locate;

/**
 * A way to tell whether some root functions may hide a crossing within the window of each lane's
 * {@link CrossingSearch}.
 *
 * <p>Every window goes through {@link #screen}, which is cheap and settles most steps. In the other lanes,
 * {@link #measureStart} is called once, and then {@link #findSuspects} for each window.
 */
interface CrossingDetector {
    /** Takes note of new parameters and scenarios. */
    void prepare(int active);

    /** Looks at the windows of these lanes, and returns the lanes in which it takes more to rule out a crossing. */
    int screen(int active);

    /**
     * Calls {@link CrossingSearch#beginAt} for each of its root functions, with the noise in its value. The first
     * window has been screened, and the values at its left end are known.
     */
    void measureStart(int active);

    /**
     * Enters for each lane a root function that may leave its region and come back within the window, if there is one.
     * The window has been screened, and the values at both its ends are known.
     */
    void findSuspects(int active, int[] suspects);
}
