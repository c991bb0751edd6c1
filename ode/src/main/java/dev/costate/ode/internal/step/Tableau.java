package dev.costate.ode.internal.step;

import dev.costate.ode.Method;

/**
 * An explicit Runge-Kutta pair whose last stage is the derivative at the end of the step.
 *
 * <p>The arrays are never changed. Tableaus compare by identity.
 */
public final class Tableau implements Method {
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

    public static Tableau of(Method method) {
        return (Tableau) method;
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
