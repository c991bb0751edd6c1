package dev.costate.ode;

/** A numerical failure in something that needs every solve to succeed, such as a gradient. */
public final class SolveException extends RuntimeException {
    public SolveException(String message) {
        super(message);
    }
}
