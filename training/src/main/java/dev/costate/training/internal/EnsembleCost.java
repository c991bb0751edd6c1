package dev.costate.training.internal;

import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.Objective;
import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.SolveException;
import dev.costate.ode.Span;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The cost that training minimises: the mean of the worst share of the scenarios that do not diverge. */
public final class EnsembleCost {
    private final Objective objective;
    private final Model model;
    private final double tail;
    private final Set<String> warnings = new LinkedHashSet<>();
    private int evaluations;
    private boolean vectorised;

    /** A tail of 1 gives the plain mean. Scenarios may diverge only if the objective drops failed runs. */
    public EnsembleCost(Objective objective, double tail) {
        this.objective = objective;
        this.tail = tail;
        model = objective.simulation().model();
    }

    /**
     * With its gradient.
     *
     * @throws SolveException if every scenario diverges
     */
    public Point at(double[] x, Scenarios scenarios, Span span) {
        evaluations++;
        if (!Arrays.stream(x).allMatch(Double::isFinite)) {
            throw new SolveException("the parameters have left the finite numbers");
        }
        Parameters parameters = Parameters.of(model, x);
        double[] costs = tail < 1 ? objective.over(scenarios, span).runCosts(parameters) : new double[0];
        int[] worst = worst(costs);
        Gradient gradient = objective
                .over(worst.length == 0 ? scenarios : scenarios.select(worst), span)
                .gradient(parameters);
        vectorised = gradient.vectorised();
        if (warnings.isEmpty()) {
            warnings.addAll(gradient.warnings());
        }
        return new Point(
                x,
                gradient.cost(),
                gradient.parameters().toArray(),
                diverged(costs) + gradient.dropped().size());
    }

    /** Without its gradient. The cost is infinite if every scenario diverges. */
    public Point score(double[] x, Scenarios scenarios, Span span) {
        Parameters parameters = Parameters.of(model, x);
        double[] costs = objective.over(scenarios, span).runCosts(parameters);
        int[] worst = worst(costs);
        double cost = Double.POSITIVE_INFINITY;
        if (worst.length > 0) {
            double regulariser =
                    objective.over(scenarios.select(worst[0]), span).value(parameters) - costs[worst[0]];
            cost = Arrays.stream(worst).mapToDouble(run -> costs[run]).sum() / worst.length + regulariser;
        }
        return new Point(x, cost, new double[0], diverged(costs));
    }

    public int evaluations() {
        return evaluations;
    }

    public void countFrom(int earlier) {
        evaluations = earlier;
    }

    public boolean vectorised() {
        return vectorised;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    private static int diverged(double[] costs) {
        return (int) Arrays.stream(costs).filter(Double::isNaN).count();
    }

    private int[] worst(double[] costs) {
        // The margin keeps 0.1 of 30 scenarios from being rounded up to 4.
        long count = (long) Math.ceil(tail * (costs.length - diverged(costs)) * (1 - 1e-12));
        return IntStream.range(0, costs.length)
                .filter(run -> !Double.isNaN(costs[run]))
                .boxed()
                .sorted(Comparator.comparingDouble(run -> -costs[run]))
                .limit(count)
                .mapToInt(Integer::intValue)
                .sorted()
                .toArray();
    }
}
