package dev.costate.adjoint.internal;

import java.io.Serializable;

/** What a gradient method is underneath. Only the checkpointed one has a number of stored steps. */
public record Strategy(Kind kind, int storedSteps) implements Serializable {
    /** The methods. */
    public enum Kind {
        INTERPOLATING,
        CHECKPOINTED,
        DISCRETE,
        BACKSOLVE,
        FORWARD
    }

    /** Whether the backward pass reads the forward steps' interpolants. */
    boolean interpolates() {
        return kind == Kind.INTERPOLATING || kind == Kind.CHECKPOINTED;
    }
}
