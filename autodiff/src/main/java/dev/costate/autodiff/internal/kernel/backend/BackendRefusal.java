package dev.costate.autodiff.internal.kernel.backend;

/** A back end cannot make code for a program, as when the system grants no more executable memory. */
public final class BackendRefusal extends RuntimeException {
    public BackendRefusal(String reason) {
        super(reason);
    }
}
