package dev.costate.ode;

/** A model, or something given to it, is inconsistent. The message names the cause. */
public final class ModelException extends IllegalArgumentException {
    public ModelException(String message) {
        super(message);
    }
}
