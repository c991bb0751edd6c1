package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.ode.internal.tableau.Weights;
import java.util.ArrayList;
import java.util.List;

/**
 * The arithmetic of a Runge-Kutta step as graphs, over the arrays of its state and slopes. On variables they give the kernels that
 * take a step, and on the rates' own expressions they give the graph that differentiates it.
 */
final class StepFormulas {
    final List<RowGroup> groups;
    final Expr start;
    final Expr end;
    final Expr step;
    final Expr state;

    /** The slopes of the stages that have been added so far. */
    final List<Expr> slopes = new ArrayList<>();

    /** For each group, the rows of the slopes that move it. */
    private final List<List<Expr>> drivingSlopes = new ArrayList<>();

    StepFormulas(List<RowGroup> groups, Expr start, Expr end, Expr step, Expr state) {
        this.groups = groups;
        this.start = start;
        this.end = end;
        this.step = step;
        this.state = state;
        for (int group = 0; group < groups.size(); group++) {
            drivingSlopes.add(new ArrayList<>());
        }
    }

    void addSlope(Expr slope) {
        slopes.add(slope);
        for (int group = 0; group < groups.size(); group++) {
            drivingSlopes.get(group).add(groups.get(group).driver().of(slope));
        }
    }

    /** The time at a fraction of the step. The end is exact, so that a step never leaves the span by rounding. */
    Expr timeAt(double node) {
        return node == 1 ? end : start.plus(step.times(node));
    }

    /** For each group, its change under these weights. */
    List<Expr> increments(Weights weights) {
        List<Expr> increments = new ArrayList<>();
        for (int group = 0; group < groups.size(); group++) {
            Expr increment = meanRate(group, weights).times(step);
            increments.add(Nodes.widen(ExprNode.of(increment), groups.get(group).count()));
        }
        return increments;
    }

    private Expr meanRate(int group, Weights weights) {
        RowGroup rows = groups.get(group);
        if (!rows.isPosition()) {
            return combination(weights.slopes(), drivingSlopes.get(group));
        }
        Expr drift = rows.driver().of(state).times(weights.drift());
        return drift.plus(
                combination(weights.forces(), drivingSlopes.get(group)).times(step));
    }

    /** For each group, its state plus its change under these weights. */
    List<Expr> advanced(Weights weights) {
        List<Expr> sums = increments(weights);
        for (int group = 0; group < groups.size(); group++) {
            sums.set(group, groups.get(group).of(state).plus(sums.get(group)));
        }
        return sums;
    }

    /**
     * One group's change in the solution of a second-order method. Slopes enter as differences from the first, so that the weights
     * add up to exactly 1 and 1/2, and their rounding drives no drift of the energy.
     */
    Expr unbiasedIncrement(int group, Weights solution) {
        RowGroup rows = groups.get(group);
        List<Expr> own = drivingSlopes.get(group);
        Expr first = own.get(0);
        List<Expr> differences = new ArrayList<>(List.of(constant(0)));
        for (Expr slope : own.subList(1, own.size())) {
            differences.add(slope.minus(first));
        }
        if (!rows.isPosition()) {
            return combination(solution.slopes(), differences).plus(first).times(step);
        }
        Expr meanForce = combination(solution.forces(), differences).plus(first.times(0.5));
        return meanForce.times(step).plus(rows.driver().of(state)).times(step);
    }

    /** The weighted sum of the first terms, or the scalar 0 if all the weights are zero. */
    static Expr combination(double[] weights, List<Expr> terms) {
        Expr sum = Nodes.ZERO;
        for (int i = 0; i < weights.length; i++) {
            if (weights[i] == 0) {
                continue;
            }
            if (ExprNode.of(sum).is(0)) {
                sum = terms.get(i).times(weights[i]);
            } else {
                sum = Nodes.fma(terms.get(i), constant(weights[i]), sum);
            }
        }
        return sum;
    }
}
