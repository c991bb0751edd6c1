package dev.costate.adjoint.internal.problem;

/** The ways to compute a gradient. Model files and fingerprints use these names. */
public enum GradientMethod {
    INTERPOLATING,
    CHECKPOINTED,
    DISCRETE,
    BACKSOLVE,
    FORWARD;

    /** Whether the backward pass reads the forward steps' interpolants. */
    public boolean interpolates() {
        return this == INTERPOLATING || this == CHECKPOINTED;
    }
}
