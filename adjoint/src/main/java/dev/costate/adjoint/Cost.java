package dev.costate.adjoint;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;

import dev.costate.adjoint.internal.problem.CostTerms;
import dev.costate.adjoint.internal.problem.CostTerms.PointCost;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.common.Suggestions;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.NamedExpressions;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What to minimise: the mean over scenarios of the running cost's integral, the costs at instants and the terminal cost, and a regulariser.
 * Costs add with {@link #plus}.
 */
public final class Cost implements Serializable {
    /** The running cost, the terminal cost and the regulariser, in a list that serialises deep graphs without recursion. */
    private final ExprList terms;

    private final double l2;
    private final List<PointCost> pointCosts;

    private Cost(Expr running, Expr terminal, Expr regulariser, double l2) {
        this(running, terminal, regulariser, l2, List.of());
    }

    private Cost(Expr running, Expr terminal, Expr regulariser, double l2, List<PointCost> pointCosts) {
        terms = new ExprList(List.of(running, terminal, regulariser));
        this.l2 = l2;
        this.pointCosts = pointCosts;
        for (Expr term : terms) {
            requireScalar(term);
        }
        for (PointCost pointCost : pointCosts) {
            requireScalar(pointCost.value());
        }
    }

    private static void requireScalar(Expr term) {
        if (term.width() != 1) {
            throw new ModelException(
                    "a cost must be a scalar, not an array of " + term.width() + "; add its elements with sum()");
        }
    }

    /** Integrated from start to stop under error control. As any integral does, it changes sign when time runs backward. */
    public static Cost running(Expr integrand) {
        return new Cost(integrand, constant(0), constant(0), 0);
    }

    /** Evaluated where the run ends. */
    public static Cost terminal(Expr value) {
        return new Cost(constant(0), value, constant(0), 0);
    }

    /**
     * Added at each of these times that the run reaches, as often as it is listed, with the values after any jump there.
     * Steps end at the times. To compare with data, use a {@link Lookup} of the time.
     */
    public static Cost at(double[] times, Expr value) {
        if (!Arrays.stream(times).allMatch(Double::isFinite)) {
            throw new ModelException("a cost's times must be finite, not " + Arrays.toString(times));
        }
        return atInstants(null, Arrays.stream(times).boxed().toList(), value);
    }

    /** Added each time that an event fires, with the values before its reset. The model's time gives the event's time. */
    public static Cost atEvent(String event, Expr value) {
        return atInstants(event, List.of(), value);
    }

    private static Cost atInstants(@Nullable String event, List<Double> times, Expr value) {
        var pointCost = new PointCost(event, times, new ExprList(List.of(value)));
        return new Cost(constant(0), constant(0), constant(0), 0, List.of(pointCost));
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

    /** The sum of the two costs. */
    public Cost plus(Cost other) {
        return new Cost(
                runningTerm().plus(other.runningTerm()),
                terminalTerm().plus(other.terminalTerm()),
                regulariserTerm().plus(other.regulariserTerm()),
                l2 + other.l2,
                Stream.concat(pointCosts.stream(), other.pointCosts.stream()).toList());
    }

    /** The terms, checked against the model that they are meant for. */
    CostTerms termsFor(Model model) {
        Expr regulariser = regulariserWithL2(model);
        Definition definition = Definition.of(model);
        definition.requireOwn(
                new NamedExpressions(List.of("running", "terminal"), List.of(runningTerm(), terminalTerm())),
                "the cost");
        Definition.requireOnly(
                definition.layout().variables(),
                new NamedExpressions(Map.of("regulariser", regulariser)),
                "the cost",
                "but it may use only constants and parameters");
        List<String> events = model.eventNames();
        for (PointCost pointCost : pointCosts) {
            String event = pointCost.event();
            if (event != null && !events.contains(event)) {
                throw new ModelException(Suggestions.unknown("event", event, events));
            }
            definition.requireOwn(new NamedExpressions(List.of("at instants"), pointCost.expression()), "the cost");
        }
        return new CostTerms(runningTerm(), terminalTerm(), regulariser, pointCosts);
    }

    private Expr regulariserWithL2(Model model) {
        Expr sum = regulariserTerm();
        if (l2 == 0) {
            return sum;
        }
        for (Network network : model.networks()) {
            for (Expr layer : network.weights()) {
                sum = sum.plus(square(layer).sum().times(l2));
            }
        }
        return sum;
    }

    private Expr runningTerm() {
        return terms.get(0);
    }

    private Expr terminalTerm() {
        return terms.get(1);
    }

    private Expr regulariserTerm() {
        return terms.get(2);
    }
}
