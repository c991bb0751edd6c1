package dev.costate.adjoint.internal;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.ode.internal.hybrid.Row;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.hybrid.Tangents;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A cost reduced to a function of where a system's run ends. The running cost and the charges at instants gather in an
 * integral, which is one more row.
 *
 * @param results what is wanted of each run, as functions of its last rows. A backward pass differentiates the first.
 * @param regulariser a function of the shared values alone
 * @param homogeneous whether there is no running cost, so that the costates are proportional to the cost's slopes
 */
record Problem(SmoothSystem system, List<Expr> results, Expr regulariser, boolean homogeneous) {
    /** Makes the same problem in any process. */
    interface Recipe extends Serializable {
        Problem make();
    }

    static Problem of(Definition model, CostTerms cost, boolean locatesKinks) {
        boolean gathers = cost.integrates() || !cost.charges().isEmpty();
        Expr integral = variable("cost");
        List<Row> rows = gathers
                ? List.of(new Row(integral, constant(0), cost.running(), "the running cost's integral"))
                : List.of();
        SmoothSystem system = SmoothSystem.of(model, rows, rules(model, cost.charges(), integral), locatesKinks);
        return new Problem(
                system,
                List.of(gathers ? integral.plus(cost.terminal()) : cost.terminal()),
                cost.regulariser(),
                !cost.integrates());
    }

    private static List<Rule> rules(Definition model, List<CostTerms.Charge> charges, Expr integral) {
        List<Rule> rules = new ArrayList<>();
        for (Rule rule : model.rules()) {
            Expr sum = charges.stream()
                    .filter(charge -> rule.name().equals(charge.event()))
                    .map(charge -> charge.value().get(0))
                    .reduce(integral, Expr::plus);
            rules.add(sum.equals(integral) ? rule : rule.with(Map.of(integral, sum)));
        }
        for (CostTerms.Charge charge : charges) {
            // A clock ticks once at a time that is listed twice, so times are grouped by how often they come.
            Map<Double, Integer> counts = new TreeMap<>();
            charge.times().forEach(time -> counts.merge(time + 0.0, 1, Integer::sum));
            Map<Integer, List<Double>> byCount = new TreeMap<>();
            counts.forEach((time, count) ->
                    byCount.computeIfAbsent(count, unused -> new ArrayList<>()).add(time));
            byCount.forEach((count, times) -> rules.add(new Rule(
                    "",
                    new Cause.Listed(times, true),
                    List.of(integral),
                    new ExprList(List.of(
                            constant(0), integral.plus(charge.value().get(0).times(count)))),
                    List.of())));
        }
        return rules;
    }

    /** The derivatives of the first result along perturbations that are given by further shared variables. */
    Problem along(List<Tangents.Perturbation> perturbations, List<Expr> furtherShared) {
        var tangents = new Tangents(system, perturbations, furtherShared);
        List<Expr> slopes = IntStream.range(0, perturbations.size())
                .mapToObj(p -> tangents.of(results.subList(0, 1), p).get(0))
                .toList();
        return new Problem(
                tangents.system, slopes, tangents.of(List.of(regulariser), 0).get(0), homogeneous);
    }

    /** For each row, its costate: a new variable, or a constant for an integral. */
    List<Expr> newCostates() {
        List<Expr> costates = new ArrayList<>(system.states.stream()
                .map(state -> variable("the costate of " + state))
                .toList());
        costates.addAll(Derivatives.gradient(
                results.get(0), system.variables.subList(costates.size(), system.variables.size())));
        return costates;
    }
}
