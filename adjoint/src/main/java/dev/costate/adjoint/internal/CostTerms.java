package dev.costate.adjoint.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Node;

/** The parts of a cost, as expressions of one model. */
public record CostTerms(Expr running, Expr terminal, Expr regulariser) {
    boolean integrates() {
        return !Node.of(running).is(0);
    }
}
