package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.linear.MatrixPattern;
import dev.costate.ode.internal.step.CompiledMethod;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.tableau.CoefficientFile;
import java.util.List;

/**
 * A Rosenbrock method in the form of Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.7. With the rates
 * f_i at a stage, its slope s_i solves (I / gamma - h J) s_i = f_i + sum of C_ij s_j + d_i h df/dt. The two sides of that system are
 * written here as graphs, from which come both the kernels that take a step and the graph that differentiates it.
 */
final class RosenbrockMethod extends RungeKuttaMethod {
    /** The d_i, of which the first is gamma. Those that are missing are zero. */
    private final double[] timeWeights;

    /** The C_ij, row by row. */
    private final double[][] feedback;

    RosenbrockMethod(String name, int order, int interpolantOrder, CoefficientFile file) {
        super(name, order, interpolantOrder, file.tableau(order));
        timeWeights = file.row("time");
        feedback = file.rows("feedback");
    }

    @Override
    public CompiledMethod compile(Equations equations, Lanes lanes, KernelMode mode) {
        return new CompiledRosenbrock(
                this, new StepKernelBuilder(tableau, equations, RowGroup.all(equations.size()), lanes, mode));
    }

    /** The form of I / gamma - h J. */
    MatrixPattern pattern(Jacobian jacobian, int size) {
        return new MatrixPattern(size, 1 / timeWeights[0], jacobian.rows, jacobian.columns);
    }

    /** The array of the pattern's entries, from that of the Jacobian's. */
    static Expr matrixEntries(Expr jacobian, Expr step) {
        return timesStep(jacobian, step).negate();
    }

    /** The right-hand side at a stage. Only the slopes before that stage are read. The time derivative may be the scalar 0. */
    Expr rightHandSide(int stage, Expr rates, List<Expr> slopes, Expr timeDerivative, Expr step) {
        Expr sum = rates.plus(StepFormulas.combination(feedback[stage], slopes));
        if (stage >= timeWeights.length || ExprNode.of(timeDerivative).is(0)) {
            return sum;
        }
        return sum.plus(timesStep(timeDerivative, step).times(timeWeights[stage]));
    }

    /** A derivative that is not finite counts as zero, and the error estimate then decides whether the step will do. */
    private static Expr timesStep(Expr derivative, Expr step) {
        return where(abs(derivative).lessThan(Double.POSITIVE_INFINITY), derivative.times(step), constant(0));
    }
}
