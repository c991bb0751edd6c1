package dev.costate.ode.internal.hybrid.system;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.ode.internal.model.StateKind;

/** One equation of a {@link SmoothSystem}, with what to call it in a message. */
public record SystemRow(Expr variable, StateKind kind, Expr initial, Expr rate, String description) {
    /** A row whose rate was derived from others, and may have come out as zero. */
    public static SystemRow derived(Expr variable, Expr initial, Expr rate, String description) {
        return new SystemRow(variable, StateKind.forRate(rate), initial, rate, description);
    }

    /** A row that starts at zero, and changes only where it is set. */
    static SystemRow discrete(Expr variable, String description) {
        return new SystemRow(variable, StateKind.DISCRETE, constant(0), constant(0), description);
    }
}
