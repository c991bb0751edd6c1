package dev.costate.adjoint.internal.problem;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Roots;
import dev.costate.autodiff.internal.Selections;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The square roots and fractional powers of a problem's states, whose slopes are infinite at zero.
 *
 * <p>A backward pass takes such a slope as zero. That is right where the radicand only passes zero, since one instant adds
 * nothing to an integral, and where it rests there unmoved by any parameter, as in an empty tank. Only forward sensitivities
 * can tell whether a parameter moves it, so the runs that meet such a zero at either end are noted.
 */
public final class RootSingularities {
    // The kinds of contact that a run can have with a singularity. A larger number outranks a smaller.

    /** No radicand is zero. */
    private static final byte NONE = 0;

    /** A radicand is zero, and is moving. */
    public static final byte TOUCHING = 1;

    /** A radicand is zero, and so is its rate of change. */
    public static final byte RESTING = 2;

    private RootSingularities() {}

    /** The system's rates, made flat where a radicand is zero, and where an interpolant's error takes it below. */
    public static List<Expr> flattenedRates(SmoothSystem system) {
        Set<ExprNode> stateDependent = Graph.dependents(Graph.order(system.rates), system.states);
        return List.copyOf(Graph.rewrite(system.rates, (node, operands) -> {
            ExprNode value = node.with(operands);
            boolean isPower = node.op() == Op.SQRT || node.op() == Op.POW;
            if (!isPower || !Roots.hasRestrictedDomain(node) || !stateDependent.contains(node.operand(0))) {
                return value;
            }
            Expr base = operands[0];
            if (node.op() == Op.SQRT) {
                return Nodes.where(base.atMost(0), constant(0), value);
            }
            Expr isNaN = value.equalTo(value).not();
            Expr isUndefined = base.lessThan(0).and(isNaN);
            return Nodes.where(Roots.isAtSteepZero(value).or(isUndefined), constant(0), value);
        }));
    }

    /** The radicands in the rates and the results that depend on the states. In a branch that is not selected, one reads 1. */
    public static List<Expr> radicands(MayerProblem problem) {
        SmoothSystem system = problem.system();
        List<Expr> expressions = new ArrayList<>(system.rates);
        expressions.addAll(problem.results());
        List<ExprNode> order = Graph.order(expressions);
        Set<ExprNode> stateDependent = Graph.dependents(order, system.states);
        List<ExprNode> roots = order.stream()
                .filter(node -> Roots.isRoot(node) && stateDependent.contains(node.operand(0)))
                .toList();
        if (roots.isEmpty()) {
            return List.of();
        }
        var selections = new Selections(expressions);
        Set<Expr> radicands = new LinkedHashSet<>();
        for (ExprNode root : roots) {
            radicands.add(Nodes.where(selections.of(root), root.operand(0), Nodes.ONE));
        }
        return List.copyOf(radicands);
    }

    /** The highest kind of contact that any of the radicands has, in terms of the system's states. */
    public static Expr contact(SmoothSystem system, List<Expr> radicands) {
        List<Expr> slopes = system.alongSolution(radicands, system.rates);
        Expr touching = constant(0);
        Expr resting = constant(0);
        for (int i = 0; i < radicands.size(); i++) {
            Expr isZero = radicands.get(i).equalTo(0);
            touching = touching.plus(isZero.sum());
            resting = resting.plus(isZero.and(slopes.get(i).equalTo(0)).sum());
        }
        return where(resting, constant(RESTING), where(touching, constant(TOUCHING), constant(NONE)));
    }
}
