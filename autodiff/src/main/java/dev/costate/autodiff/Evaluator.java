package dev.costate.autodiff;

import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.lower.Simplification;
import java.util.Arrays;
import java.util.List;

/** Expressions compiled to a function of numbers, for use outside a solve. Not safe to share between threads. */
public final class Evaluator {
    private final double[] arguments;
    private final double[] results;
    private final int argumentCount;
    private final int resultCount;
    private final Call call;

    private Evaluator(List<? extends Expr> variables, List<? extends Expr> outputs) {
        argumentCount = Lanes.rows(variables);
        resultCount = Lanes.rows(outputs);
        arguments = Lanes.ONE.allocate(argumentCount);
        results = Lanes.ONE.allocate(resultCount);
        call = new KernelBuilder(Lanes.ONE)
                .input(variables)
                .output(outputs)
                .compile(KernelMode.SCALAR)
                .bind(arguments, results);
    }

    public static Evaluator of(List<? extends Expr> variables, List<? extends Expr> outputs) {
        return new Evaluator(variables, outputs);
    }

    /** The value of a scalar expression that holds no variable. */
    public static double valueOf(Expr constant) {
        Node folded = Simplification.apply(List.of(Node.of(constant))).get(0);
        return folded.op() == Op.CONSTANT
                ? folded.value()
                : of(List.of(), List.of(folded)).apply()[0];
    }

    /** Arrays, among both the variables and the outputs, are laid out element by element. */
    public double[] apply(double... values) {
        if (values.length != argumentCount) {
            throw new IllegalArgumentException("Expected " + argumentCount + " values, not " + values.length);
        }
        System.arraycopy(values, 0, arguments, Lanes.ORIGIN, argumentCount);
        call.prepare(1);
        call.run(1);
        return Arrays.copyOfRange(results, Lanes.ORIGIN, Lanes.ORIGIN + resultCount);
    }
}
