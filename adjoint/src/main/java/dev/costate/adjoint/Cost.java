package dev.costate.adjoint;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;

import dev.costate.adjoint.internal.CostTerms;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What to minimise: the mean over scenarios of the running cost's integral plus the terminal cost, and a regulariser.
 * Costs add with {@link #plus}.
 */
public final class Cost implements Serializable {
    /** Running, terminal, regulariser. */
    private final ExprList terms;

    private final double l2;

    private Cost(Expr running, Expr terminal, Expr regulariser, double l2) {
        terms = new ExprList(List.of(running, terminal, regulariser));
        for (Expr term : terms) {
            if (term.width() != 1) {
                throw new ModelException(
                        "a cost must be a scalar, not an array of " + term.width() + "; add its elements with sum()");
            }
        }
        this.l2 = l2;
    }

    /** Integrated from start to stop under error control. As any integral does, it changes sign when time runs backward. */
    public static Cost running(Expr integrand) {
        return new Cost(integrand, constant(0), constant(0), 0);
    }

    /** Evaluated where the run ends. */
    public static Cost terminal(Expr value) {
        return new Cost(constant(0), value, constant(0), 0);
    }

    /** Added once. It may use only parameters and {@link Network#weights}. */
    public static Cost regulariser(Expr value) {
        return new Cost(constant(0), constant(0), value, 0);
    }

    /** The factor times the sum of the squared weights and biases of all networks. */
    public static Cost l2(double factor) {
        if (!(factor >= 0 && Double.isFinite(factor))) {
            throw new ModelException("the l2 factor must be zero or positive, not " + factor);
        }
        return new Cost(constant(0), constant(0), constant(0), factor);
    }

    public Cost plus(Cost other) {
        return new Cost(
                terms.get(0).plus(other.terms.get(0)),
                terms.get(1).plus(other.terms.get(1)),
                terms.get(2).plus(other.terms.get(2)),
                l2 + other.l2);
    }

    /** The terms, checked against the model that they are meant for. */
    CostTerms termsFor(Model model) {
        Expr regulariser = terms.get(2);
        for (Network network : model.networks()) {
            for (Expr layer : l2 == 0 ? List.<Expr>of() : network.weights()) {
                regulariser = regulariser.plus(square(layer).sum().times(l2));
            }
        }
        Definition definition = Definition.of(model);
        definition.requireOwn(new Named(List.of("running", "terminal"), terms.subList(0, 2)), "the cost");
        Definition.requireOnly(
                definition.layout().variables(),
                new Named(Map.of("regulariser", regulariser)),
                "the cost",
                "but it may use only constants and parameters");
        return new CostTerms(terms.get(0), terms.get(1), regulariser);
    }
}
