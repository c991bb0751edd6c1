package dev.costate.adjoint.internal;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.kernel.LayerGradients;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A vector-Jacobian product with respect to the states and the parameters that are not frozen.
 *
 * <p>A layer's share is kept as the two factors of an outer product, which take inputs + outputs rows where the product
 * would take inputs x outputs.
 */
final class Pullback {
    /** One expression for each state. */
    final List<Expr> states;

    final Expr time;
    /** The shares that are written out in full: scalar parameters, and weights that are used outside their layer. */
    final List<Expr> direct = new ArrayList<>();
    /** For each row of {@link #direct}, its index in the gradient. */
    final int[] targets;
    /** Left and right factors in turn. */
    final List<Expr> factors = new ArrayList<>();

    final List<LayerGradients.Term> terms = new ArrayList<>();

    /** Modes take no share. */
    Pullback(SmoothSystem system, List<Expr> outputs, List<Expr> cotangents, Expr timeVariable) {
        Definition model = system.model;
        List<ParameterLayout.Slot> slots =
                model.layout().slots().stream().filter(slot -> !slot.frozen()).toList();
        List<Expr> variables = new ArrayList<>(system.states);
        slots.forEach(slot -> variables.add(slot.variable()));
        variables.add(timeVariable);
        List<Expr> results = Derivatives.reverse(outputs, cotangents, variables);
        states = IntStream.range(0, system.states.size())
                .mapToObj(row -> system.isMode(row) ? constant(0) : results.get(row))
                .toList();
        time = results.get(results.size() - 1);
        IntStream.Builder indices = IntStream.builder();
        for (int i = 0; i < slots.size(); i++) {
            split(Node.of(results.get(states.size() + i)), slots.get(i).offset(), indices);
        }
        targets = indices.build().toArray();
    }

    private void split(Node share, int target, IntStream.Builder indices) {
        Deque<Node> summands = new ArrayDeque<>(List.of(share));
        Expr rest = constant(0);
        while (!summands.isEmpty()) {
            Node summand = summands.pop();
            if (summand.op() == Op.OUTER) {
                terms.add(new LayerGradients.Term(summand.shape(), Lanes.rows(factors), target));
                factors.add(summand.operand(0));
                factors.add(summand.operand(1));
            } else if (summand.op() == Op.ADD && summand.width() > 1) {
                summands.push(summand.operand(1));
                summands.push(summand.operand(0));
            } else if (!(summand.op() == Op.COPY && summand.operand(0).is(0))) {
                rest = rest.plus(summand);
            }
        }
        if (!Node.of(rest).is(0)) {
            direct.add(Nodes.widen(Node.of(rest), share.width()));
            IntStream.range(target, target + share.width()).forEach(indices);
        }
    }

    /** Adds one lane's direct shares, which start at {@code firstRow}, into a gradient. */
    void addDirect(double[] gradient, Lanes lanes, double[] rows, int firstRow, int lane) {
        for (int i = 0; i < targets.length; i++) {
            gradient[targets[i]] += rows[lanes.at(firstRow + i, lane)];
        }
    }
}
