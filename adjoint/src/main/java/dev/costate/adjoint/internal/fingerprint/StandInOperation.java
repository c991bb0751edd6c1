package dev.costate.adjoint.internal.fingerprint;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.List;

/**
 * Takes the place of an outside operation at the probe points. Outside code may fail on made-up inputs, be slow, or compute in
 * single precision. The stand-in is smooth, positive and depends on every input, so what goes into the operation still counts.
 */
record StandInOperation(int outputs) implements Operation {
    /** The operations behind tables are in this package or below it, and are evaluated as they are. */
    private static final String BUILT_IN_PREFIX = Operation.class.getPackageName() + ".";

    static List<Expr> replaceOutsideOperations(List<Expr> expressions) {
        return List.copyOf(Graph.rewrite(expressions, (node, operands) -> {
            if (node.op() == Op.CALL && !isBuiltIn(node.operation())) {
                return Nodes.call(new StandInOperation(node.width()), operands[0]);
            }
            return node.with(operands);
        }));
    }

    private static boolean isBuiltIn(Operation operation) {
        return operation.getClass().getName().startsWith(BUILT_IN_PREFIX);
    }

    @Override
    public void evaluate(double[][] inputs, double[][] results, int count) {
        for (int member = 0; member < count; member++) {
            double mix = 0;
            for (int i = 0; i < inputs[member].length; i++) {
                mix += StrictMath.atan(inputs[member][i]) / (i + 1);
            }
            for (int output = 0; output < outputs; output++) {
                results[member][output] = 0.5 + 0.4 * StrictMath.sin(mix + output);
            }
        }
    }

    @Override
    public Expr pullback(Expr input, Expr output, Expr cotangent) {
        throw new UnsupportedOperationException("A stand-in is only evaluated");
    }
}
