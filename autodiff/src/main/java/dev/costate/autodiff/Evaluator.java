package dev.costate.autodiff;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.lower.Simplification;
import java.util.Arrays;
import java.util.List;

/** Expressions compiled to a function of numbers, for use outside a solve. Not safe to share between threads. */
public final class Evaluator {
    private static final Port ARGUMENTS = new Port("arguments");
    private static final Port RESULTS = new Port("results");
    private static final int ONLY_LANE = Lanes.first(1);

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
                .input(ARGUMENTS, variables)
                .output(RESULTS, outputs)
                .compile(KernelMode.SCALAR)
                .bind(Bindings.of(ARGUMENTS, arguments).with(RESULTS, results));
    }

    /** Compiles the outputs as a function of the variables, which must include all that they read. */
    public static Evaluator of(List<? extends Expr> variables, List<? extends Expr> outputs) {
        return new Evaluator(variables, outputs);
    }

    /** The value of a scalar expression that holds no variable. */
    public static double valueOf(Expr constant) {
        ExprNode folded = Simplification.apply(List.of(ExprNode.of(constant))).get(0);
        if (folded.op() == Op.CONSTANT) {
            return folded.value();
        }
        return of(List.of(), List.of(folded)).apply()[0];
    }

    /** The outputs at these values of the variables. Arrays, among both, are laid out element by element. */
    public double[] apply(double... values) {
        if (values.length != argumentCount) {
            throw new IllegalArgumentException("Expected " + argumentCount + " values, not " + values.length);
        }
        System.arraycopy(values, 0, arguments, Lanes.ORIGIN, argumentCount);
        call.prepare(ONLY_LANE);
        call.run(ONLY_LANE);
        return Arrays.copyOfRange(results, Lanes.ORIGIN, Lanes.ORIGIN + resultCount);
    }
}
