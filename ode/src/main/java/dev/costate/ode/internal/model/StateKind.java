package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;

/** How a state changes. Whoever makes a state decides its kind once, and all later code asks for the kind. */
public enum StateKind {
    /** It follows its rate, so it counts in a step's error and is an unknown of an implicit method. */
    CONTINUOUS,

    /** It keeps its value between the instants at which it is set. */
    DISCRETE;

    /** The kind for a state that is made from a rate. One whose rate is the constant zero need not be stepped. */
    public static StateKind forRate(Expr rate) {
        return ExprNode.of(rate).is(0) ? DISCRETE : CONTINUOUS;
    }
}
