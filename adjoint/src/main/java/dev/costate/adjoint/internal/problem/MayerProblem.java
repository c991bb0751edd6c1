package dev.costate.adjoint.internal.problem;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.adjoint.internal.problem.CostTerms.PointCost;
import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.ode.internal.hybrid.system.LocationPolicy;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.hybrid.system.SystemRow;
import dev.costate.ode.internal.hybrid.system.Tangents;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import dev.costate.ode.internal.model.Rule;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A cost in Mayer form, which is a function of where a system's run ends. The running cost and the costs at instants gather
 * in an integral, which is one more row of the system.
 *
 * @param results what is wanted of each run, as functions of its final rows. A backward pass differentiates the first.
 * @param regulariser a function of the shared values alone
 * @param homogeneous whether there is no running cost, so that the costates are proportional to the cost's slopes
 */
public record MayerProblem(SmoothSystem system, List<Expr> results, Expr regulariser, boolean homogeneous) {
    /** Makes the same problem in any process. */
    public interface Factory extends Serializable {
        MayerProblem create();
    }

    public static MayerProblem of(Definition model, CostTerms cost, LocationPolicy locating) {
        Expr integral = variable("cost");
        List<SystemRow> integrals = List.of();
        Expr total = cost.terminal();
        if (cost.hasRunningCost() || !cost.pointCosts().isEmpty()) {
            integrals =
                    List.of(SystemRow.derived(integral, constant(0), cost.running(), "the running cost's integral"));
            total = integral.plus(cost.terminal());
        }

        List<Rule> rules = new ArrayList<>();
        for (Rule rule : model.rules()) {
            rules.add(withEventCosts(rule, cost.pointCosts(), integral));
        }
        for (PointCost pointCost : cost.pointCosts()) {
            rules.addAll(observations(pointCost, integral));
        }
        SmoothSystem system = SmoothSystem.of(model, integrals, rules, locating);
        return new MayerProblem(system, List.of(total), cost.regulariser(), !cost.hasRunningCost());
    }

    /** The rule, which now also adds the costs of its event to the integral. */
    private static Rule withEventCosts(Rule rule, List<PointCost> pointCosts, Expr integral) {
        Expr sum = integral;
        for (PointCost pointCost : pointCosts) {
            if (rule.name().equals(pointCost.event())) {
                sum = sum.plus(pointCost.value());
            }
        }
        return sum.equals(integral) ? rule : rule.with(Map.of(integral, sum));
    }

    /**
     * The rules that add a cost to the integral at its times. A rule acts only once at a time that is listed twice, so there
     * is one rule for each multiplicity.
     */
    private static List<Rule> observations(PointCost pointCost, Expr integral) {
        Map<Double, Integer> multiplicities = new TreeMap<>();
        for (double time : pointCost.times()) {
            // Adding zero turns -0.0 into 0.0, which would otherwise be another key.
            multiplicities.merge(time + 0.0, 1, Integer::sum);
        }
        Map<Integer, List<Double>> timesByMultiplicity = new TreeMap<>();
        multiplicities.forEach((time, multiplicity) -> timesByMultiplicity
                .computeIfAbsent(multiplicity, unused -> new ArrayList<>())
                .add(time));

        List<Rule> rules = new ArrayList<>();
        timesByMultiplicity.forEach((multiplicity, times) -> {
            Expr neverStops = constant(0);
            Expr sum = integral.plus(pointCost.value().times(multiplicity));
            var results = new ExprList(List.of(neverStops, sum));
            rules.add(new Rule("", new Cause.Listed(times, true), List.of(integral), results, List.of()));
        });
        return rules;
    }

    /** The first result, which is the cost of a run. */
    public Expr cost() {
        return results.get(0);
    }

    /**
     * The problem whose results are the derivatives of this one's cost along some directions, by forward sensitivities. The
     * directions are given at run time, one after another, as further shared values. Each has a tangent for every
     * parameter, and then for the initial value of each of the given states.
     */
    public MayerProblem directionalDerivatives(int directions, List<Expr> variedStates) {
        List<Expr> seeds = new ArrayList<>();
        List<Tangents.Perturbation> perturbations = new ArrayList<>();
        for (int direction = 0; direction < directions; direction++) {
            perturbations.add(newPerturbation(variedStates, seeds));
        }
        var tangents = new Tangents(system, perturbations, seeds);
        List<Expr> slopes = new ArrayList<>();
        for (int direction = 0; direction < directions; direction++) {
            slopes.addAll(tangents.of(List.of(cost()), direction));
        }
        Expr regulariserSlope = tangents.of(List.of(regulariser), 0).get(0);
        return new MayerProblem(tangents.system, List.copyOf(slopes), regulariserSlope, homogeneous);
    }

    /** Adds the new variables to {@code seeds}. A frozen parameter has one too, so that the layout is that of the model. */
    private Tangents.Perturbation newPerturbation(List<Expr> variedStates, List<Expr> seeds) {
        Map<Expr, Expr> tangents = new LinkedHashMap<>();
        for (ParameterLayout.Slot slot : system.model.layout().slots()) {
            Expr seed = variable("tangent", slot.variable().width());
            seeds.add(seed);
            if (!slot.frozen()) {
                tangents.put(slot.variable(), seed);
            }
        }
        for (Expr state : variedStates) {
            Expr seed = variable("tangent");
            seeds.add(seed);
            tangents.put(state, seed);
        }
        return new Tangents.Perturbation("an input", tangents);
    }

    /** For each row, its costate: a new variable, or a constant for an integral. */
    public List<Expr> newCostates() {
        List<Expr> costates = new ArrayList<>();
        for (Expr state : system.states) {
            costates.add(variable("the costate of " + state));
        }
        List<Expr> integrals = system.variables.subList(system.states.size(), system.variables.size());
        costates.addAll(Derivatives.gradient(cost(), integrals));
        return costates;
    }
}
