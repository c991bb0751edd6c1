package dev.costate.adjoint.internal.backward;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.gradient.LayerGradients;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A vector-Jacobian product with respect to the states, a time, and the parameters that are not frozen.
 *
 * <p>A layer's cotangent is kept as the two factors of an outer product, which take inputs + outputs rows where the product
 * would take inputs x outputs.
 */
final class Pullback {
    /** The cotangent of each state. That of a mode is zero. */
    final List<Expr> states = new ArrayList<>();

    /** The cotangent of the time. */
    final Expr time;

    /** The cotangents that are written out in full: of scalar parameters, and of weights that are used outside their layer. */
    final List<Expr> direct = new ArrayList<>();

    /** For each row of {@link #direct}, its index in the gradient. */
    final int[] directIndices;

    /** The left and then the right factor of each of the {@link #layerTerms}. */
    final List<Expr> layerFactors = new ArrayList<>();

    final List<LayerGradients.Term> layerTerms = new ArrayList<>();

    Pullback(SmoothSystem system, List<Expr> outputs, List<Expr> outputCotangents, Expr timeVariable) {
        List<ParameterLayout.Slot> slots = new ArrayList<>();
        List<Expr> inputs = new ArrayList<>(system.states);
        for (ParameterLayout.Slot slot : system.model.layout().slots()) {
            if (!slot.frozen()) {
                slots.add(slot);
                inputs.add(slot.variable());
            }
        }
        inputs.add(timeVariable);
        List<Expr> cotangents = Derivatives.reverse(outputs, outputCotangents, inputs);

        for (int row = 0; row < system.states.size(); row++) {
            states.add(system.isMode(row) ? constant(0) : cotangents.get(row));
        }
        time = cotangents.get(cotangents.size() - 1);
        IntStream.Builder indices = IntStream.builder();
        for (int i = 0; i < slots.size(); i++) {
            ExprNode cotangent = ExprNode.of(cotangents.get(states.size() + i));
            int offset = slots.get(i).offset();
            ExprNode rest = extractOuterProducts(cotangent, offset);
            if (!rest.is(0)) {
                direct.add(Nodes.widen(rest, cotangent.width()));
                IntStream.range(offset, offset + cotangent.width()).forEach(indices);
            }
        }
        directIndices = indices.build().toArray();
    }

    /** Makes a layer term of each outer product in a sum, and returns the sum of what is left. */
    private ExprNode extractOuterProducts(ExprNode sum, int offset) {
        Deque<ExprNode> summands = new ArrayDeque<>(List.of(sum));
        Expr rest = constant(0);
        while (!summands.isEmpty()) {
            ExprNode summand = summands.pop();
            if (summand.op() == Op.OUTER) {
                layerTerms.add(new LayerGradients.Term(summand.shape(), Lanes.rows(layerFactors), offset));
                layerFactors.add(summand.operand(0));
                layerFactors.add(summand.operand(1));
            } else if (summand.op() == Op.ADD && summand.width() > 1) {
                summands.push(summand.operand(1));
                summands.push(summand.operand(0));
            } else if (!isArrayOfZeros(summand)) {
                rest = rest.plus(summand);
            }
        }
        return ExprNode.of(rest);
    }

    private static boolean isArrayOfZeros(ExprNode node) {
        return node.op() == Op.COPY && node.operand(0).is(0);
    }

    /** Adds one lane's direct cotangents, which start at {@code firstRow}, into a gradient. */
    void addDirect(double[] gradient, Lanes lanes, double[] rows, int firstRow, int lane) {
        for (int i = 0; i < directIndices.length; i++) {
            gradient[directIndices[i]] += rows[lanes.at(firstRow + i, lane)];
        }
    }
}
