package dev.costate.ode.internal.step;

import dev.costate.autodiff.Expr;
import java.util.List;

/** One whole step of a method as a graph, whose derivative is the exact derivative of that step. */
public interface StepGraph {
    /** The rows at the end of the step. */
    List<Expr> solution();

    /** The rows on the step's interpolant. */
    List<Expr> interpolant(Expr time);
}
