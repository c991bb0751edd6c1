package dev.costate.adjoint.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.autodiff.internal.Node;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts of a cost, as expressions of one model. */
public record CostTerms(Expr running, Expr terminal, Expr regulariser, List<Charge> charges) {
    /** A term that is added at instants: at each firing of an event, or if that is null at each of some times. */
    public record Charge(@Nullable String event, List<Double> times, ExprList value) implements Serializable {}

    boolean integrates() {
        return !Node.of(running).is(0);
    }
}
