package dev.costate.ode;

/** How a run ended. */
public enum Status {
    /** It reached the end of its span. */
    OK,
    /** It was told to stop early. */
    STOPPED,
    /** It could not go on. {@link Run#message} says why, and what was computed until then is kept. */
    FAILED
}
