package dev.costate.training.internal.optimise;

/** Why an optimiser has ended. */
public record Termination(Kind kind, String reason) {
    /** The ways to end. */
    public enum Kind {
        /** At a minimum, as far as the tolerance can tell. */
        CONVERGED,
        /** Short of a minimum, at a limit that the user has set. */
        LIMITED,
        /** Short of a minimum, with no way to go on. */
        STALLED
    }

    public static Termination converged(String reason) {
        return new Termination(Kind.CONVERGED, reason);
    }

    public static Termination limited(String reason) {
        return new Termination(Kind.LIMITED, reason);
    }

    public static Termination stalled(String reason) {
        return new Termination(Kind.STALLED, reason);
    }

    public boolean isConverged() {
        return kind == Kind.CONVERGED;
    }
}
