package dev.costate.autodiff;

/** How a {@link Lookup} fills the gaps between its knots. */
public enum Interpolation {
    /** Each value holds from its knot up to the next. Choose it for commands and other sampled signals. */
    HOLD,
    /** Straight lines. A knot that is given twice makes a jump. */
    LINEAR,
    /** The not-a-knot spline, which has two continuous derivatives. Choose it for smooth data: solvers take longer steps. */
    CUBIC
}
