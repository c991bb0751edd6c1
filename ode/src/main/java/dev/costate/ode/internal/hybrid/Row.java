package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.Expr;

/** One equation of a {@link SmoothSystem}, with what to call it in a message. */
public record Row(Expr variable, Expr initial, Expr rate, String description) {}
