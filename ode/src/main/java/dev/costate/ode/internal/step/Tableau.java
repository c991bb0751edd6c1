package dev.costate.ode.internal.step;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.ArrayList;
import java.util.List;

/**
 * An explicit Runge-Kutta pair whose last stage is the derivative at the end of the step.
 *
 * <p>The arrays are never changed. Tableaus compare by identity.
 */
public final class Tableau implements Algorithm {
    private final String name;
    private final int order;
    private final double[] nodes;
    private final double[][] couplings;
    private final double[] errorWeights;
    private final double[][] interpolant;

    /**
     * @param couplings row i holds the weights of the stages before stage i; the last row is the solution's
     * @param errorWeights the difference between the two solutions' weights
     * @param interpolant row m holds each stage's weight in the coefficient of theta^(m + 1)
     */
    Tableau(
            String name,
            int order,
            double[] nodes,
            double[][] couplings,
            double[] errorWeights,
            double[][] interpolant) {
        this.name = name;
        this.order = order;
        this.nodes = nodes;
        this.couplings = couplings;
        this.errorWeights = errorWeights;
        this.interpolant = interpolant;
    }

    @Override
    public Scheme compile(Equations equations, Lanes lanes, KernelMode mode) {
        return new Scheme(this, equations, lanes, mode);
    }

    @Override
    public List<Expr> step(Equations equations, Expr start, Expr end, Expr at) {
        Expr size = end.minus(start);
        Vec state = Vec.of(equations.states());
        List<Vec> slopes = new ArrayList<>();
        for (int stage = 0; stage < stages(); stage++) {
            Vec value =
                    state.plus(combine(slopes, couplings[stage], state.size()).times(size));
            Expr time = nodes[stage] == 1 ? end : start.plus(size.times(nodes[stage]));
            slopes.add(Vec.of(equations.evaluate(equations.rates(), time, value.toList())));
        }
        Expr fraction = at.minus(start).over(size);
        Vec sum = state.times(0);
        for (int power = interpolantDegree(); power > 0; power--) {
            sum = sum.plus(combine(slopes, interpolantWeights(power), state.size()))
                    .times(fraction);
        }
        return state.plus(sum.times(size)).toList();
    }

    private static Vec combine(List<Vec> slopes, double[] weights, int size) {
        Vec sum = Vec.constants(new double[size]);
        for (int stage = 0; stage < weights.length; stage++) {
            sum = sum.plus(slopes.get(stage).times(weights[stage]));
        }
        return sum;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public int order() {
        return order;
    }

    public int stages() {
        return nodes.length;
    }

    double node(int stage) {
        return nodes[stage];
    }

    double[] couplings(int stage) {
        return couplings[stage];
    }

    /** The stages' weights in the solution. The last stage has none. */
    public double[] weights() {
        return couplings[stages() - 1].clone();
    }

    double[] errorWeights() {
        return errorWeights;
    }

    public int interpolantDegree() {
        return interpolant.length;
    }

    double[] interpolantWeights(int power) {
        return interpolant[power - 1];
    }
}
