package dev.costate.adjoint.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.kernel.LayerGradients;
import dev.costate.ode.internal.model.Definition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A {@link Pullback} taken once in a run, as for its terminal cost or its initial values. */
final class PointPullback {
    private final Lanes lanes;
    private final Pullback pullback;
    /** Ports: the model's three, the inputs; the states' shares and then the direct ones, the factors. */
    private final Kernel kernel;

    private final LayerGradients layers;

    PointPullback(Definition model, Lanes lanes, List<Expr> inputs, Pullback pullback) {
        this.lanes = lanes;
        this.pullback = pullback;
        List<Expr> shares = new ArrayList<>(pullback.states);
        shares.addAll(pullback.direct);
        kernel = model.kernel(lanes)
                .input(inputs)
                .output(shares)
                .output(pullback.factors)
                .compile(KernelMode.SCALAR);
        layers = new LayerGradients(lanes, KernelMode.SCALAR, pullback.terms, 1);
    }

    /** One thread's arrays. */
    final class Workspace {
        /** Its first rows are the states' shares. */
        final double[] shares = lanes.allocate(pullback.states.size() + pullback.targets.length);

        private final double[] weights = lanes.allocate(1);
        private final double[] sums = layers.allocateSums();
        private final Call call;
        private final Call accumulation;

        Workspace(double[] parameters, double[] scenarioValues, double[] time, double[] inputs) {
            double[] factors = lanes.allocate(Lanes.rows(pullback.factors));
            call = kernel.bind(parameters, scenarioValues, time, inputs, shares, factors);
            accumulation = layers.bind(sums, weights, List.of(factors));
        }

        /** Fills {@link #shares}, and adds the parameters' shares into the gradient. */
        void evaluate(int active, double[] gradient) {
            call.prepare(active);
            call.run(active);
            Arrays.fill(weights, 0);
            for (int set = active; set != 0; set &= set - 1) {
                weights[lanes.at(0, Lanes.lowest(set))] = 1;
                pullback.addDirect(gradient, lanes, shares, pullback.states.size(), Lanes.lowest(set));
            }
            Arrays.fill(sums, 0);
            accumulation.run(active);
            layers.addTo(gradient, sums);
        }
    }
}
