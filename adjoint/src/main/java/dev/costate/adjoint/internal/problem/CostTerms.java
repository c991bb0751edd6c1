package dev.costate.adjoint.internal.problem;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.ode.Model;
import dev.costate.ode.internal.model.StateKind;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts of a cost, as expressions of one model. */
public record CostTerms(Expr running, Expr terminal, Expr regulariser, List<PointCost> pointCosts) {
    /** Gives the terms for a model. Unlike the terms themselves, it can be sent to another process. */
    public interface Source extends Serializable {
        CostTerms termsFor(Model model);
    }

    /**
     * A term that is added at instants.
     *
     * @param event the event at each of whose firings it is added, or null if it is added at the times
     * @param expression holds the term alone, in a list that serialises a deep graph without recursion
     */
    public record PointCost(@Nullable String event, List<Double> times, ExprList expression) implements Serializable {
        public Expr value() {
            return expression.get(0);
        }
    }

    boolean hasRunningCost() {
        return StateKind.forRate(running) == StateKind.CONTINUOUS;
    }
}
