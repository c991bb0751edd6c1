package dev.costate.adjoint;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.adjoint.internal.CostTerms;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.autodiff.internal.Spelling;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import java.io.Serializable;
import java.util.ArrayList;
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
    /** Running, terminal, regulariser. */
    private final ExprList terms;

    private final double l2;
    private final List<CostTerms.Charge> charges;

    private Cost(Expr running, Expr terminal, Expr regulariser, double l2) {
        this(running, terminal, regulariser, l2, List.of());
    }

    private Cost(Expr running, Expr terminal, Expr regulariser, double l2, List<CostTerms.Charge> charges) {
        this.charges = charges;
        terms = new ExprList(List.of(running, terminal, regulariser));
        for (Expr term : Stream.concat(
                        terms.stream(),
                        charges.stream().map(charge -> charge.value().get(0)))
                .toList()) {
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

    /**
     * Added at each of these times that the run reaches, as often as it is listed, with the values after any jump there.
     * Steps end at the times. To compare with data, use a {@link Lookup} of the time.
     */
    public static Cost at(double[] times, Expr value) {
        if (!Arrays.stream(times).allMatch(Double::isFinite)) {
            throw new ModelException("a cost's times must be finite, not " + Arrays.toString(times));
        }
        return charge(null, Arrays.stream(times).boxed().toList(), value);
    }

    /** Added each time that an event fires, with the values before its reset. The model's time gives the event's time. */
    public static Cost atEvent(String event, Expr value) {
        return charge(event, List.of(), value);
    }

    private static Cost charge(@Nullable String event, List<Double> times, Expr value) {
        return new Cost(
                constant(0),
                constant(0),
                constant(0),
                0,
                List.of(new CostTerms.Charge(event, times, new ExprList(List.of(value)))));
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
                l2 + other.l2,
                Stream.concat(charges.stream(), other.charges.stream()).toList());
    }

    /** Every term, for telling one cost from another. */
    List<Expr> expressions(Model model) {
        CostTerms checked = termsFor(model);
        List<Expr> all = new ArrayList<>(List.of(checked.running(), checked.terminal(), checked.regulariser()));
        for (CostTerms.Charge charge : charges) {
            all.add(variable(charge.event() + " " + charge.times()));
            all.addAll(charge.value());
        }
        return all;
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
        List<String> events = model.eventNames();
        for (CostTerms.Charge charge : charges) {
            if (charge.event() != null && !events.contains(charge.event())) {
                throw new ModelException(Spelling.unknown("event", charge.event(), events));
            }
            definition.requireOwn(new Named(List.of("at instants"), charge.value()), "the cost");
        }
        return new CostTerms(terms.get(0), terms.get(1), regulariser, charges);
    }
}
