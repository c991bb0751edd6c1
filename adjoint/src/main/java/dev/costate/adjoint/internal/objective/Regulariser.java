package dev.costate.adjoint.internal.objective;

import dev.costate.adjoint.internal.problem.MayerProblem;
import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.model.ParameterLayout;
import dev.costate.ode.internal.step.Ports;
import java.util.ArrayList;
import java.util.List;

/** The part of a cost that depends on the parameters alone. */
final class Regulariser {
    /** The value, and then its gradient. */
    private final double[] results;

    private final Call call;

    /** The shared values are read in place. */
    Regulariser(MayerProblem problem, double[] shared) {
        ParameterLayout layout = problem.system().model.layout();
        Expr value = problem.regulariser();
        List<Expr> outputs = new ArrayList<>(Derivatives.gradient(value, layout.variables()));
        for (int i = 0; i < outputs.size(); i++) {
            if (layout.slots().get(i).frozen()) {
                outputs.set(i, Nodes.widen(Nodes.ZERO, outputs.get(i).width()));
            }
        }
        outputs.add(0, value);
        results = Lanes.ONE.allocate(Lanes.rows(outputs));
        call = new KernelBuilder(Lanes.ONE)
                .shared(Ports.SHARED, problem.system().shared)
                .output(Ports.RESULTS, outputs)
                .compile(KernelMode.SCALAR)
                .bind(Bindings.of(Ports.SHARED, shared).with(Ports.RESULTS, results));
    }

    double evaluate() {
        call.prepare(Lanes.first(1));
        call.run(Lanes.first(1));
        return results[Lanes.ORIGIN];
    }

    /** One element of the gradient, as of the last {@link #evaluate}. */
    double slope(int index) {
        return results[Lanes.ORIGIN + 1 + index];
    }
}
