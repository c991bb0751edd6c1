package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Port;

/** The ports that most kernels of a model have. */
public final class Ports {
    /** The parameters, and any other values that all runs share. */
    public static final Port SHARED = new Port("shared values");

    /** The scenario's values, and any others that are constant during a run. */
    public static final Port FIXED = new Port("fixed values");

    /** Values that are supplied for each step, as the forward solution is to the costates' equations. */
    public static final Port DRIVING = new Port("driving values");

    public static final Port TIME = new Port("time");
    public static final Port STATE = new Port("state");
    public static final Port RATES = new Port("rates");

    /** The output of a kernel that has only one. */
    public static final Port RESULTS = new Port("results");

    private Ports() {}
}
