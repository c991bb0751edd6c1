package dev.costate.ode.internal.step;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Graph;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** One whole step of a method as a graph, whose derivative is the exact derivative of that step. */
public final class StepGraph {
    private final Equations equations;
    private final Tableau tableau;
    private final Expr start;
    private final Expr step;
    private final Expr state;
    private final List<Expr> slopes = new ArrayList<>();
    private final Increments increments;

    /** The rows are the variables of the states and of the integrals, as at the start. The rates must be scalars. */
    public StepGraph(Scheme scheme, List<Expr> rows, Expr start, Expr end) {
        this.start = start;
        equations = scheme.equations;
        tableau = scheme.algorithm.tableau;
        step = end.minus(start);
        state = array(rows);
        increments = new Increments(state, slopes, step, scheme.steps.velocities);
        LinearStages.Coefficients linear = scheme.algorithm.linear;
        Rosenbrock implicit =
                linear == null || scheme.jacobian == null ? null : new Rosenbrock(linear, scheme.jacobian);
        for (int stage = 0; stage < tableau.stages().size(); stage++) {
            Expr point = stage == 0
                    ? state
                    : state.plus(increments.of(tableau.stages().get(stage)));
            double node = tableau.nodes()[stage];
            Expr rates = array(at(equations.rates(), node == 1 ? end : start.plus(step.times(node)), point));
            slopes.add(implicit == null || stage >= tableau.last() ? rates : implicit.slope(stage, rates));
        }
    }

    /** The rows at the end. */
    public List<Expr> solution() {
        return elements(state.plus(increments.of(tableau.solution())));
    }

    /** The rows on the interpolant. */
    public List<Expr> interpolant(Expr time) {
        Expr fraction = time.minus(start).over(step).minus(tableau.centre());
        Expr sum = constant(0);
        for (int power = tableau.degree(); power >= 0; power--) {
            sum = sum.times(fraction).plus(increments.of(tableau.powers().get(power)));
        }
        return elements(state.plus(sum));
    }

    private static List<Expr> elements(Expr array) {
        return IntStream.range(0, array.width()).mapToObj(array::get).toList();
    }

    private List<Expr> at(List<Expr> expressions, Expr time, Expr point) {
        Map<Expr, Expr> values = new HashMap<>(Map.of(equations.time(), time));
        for (int row = 0; row < equations.states().size(); row++) {
            values.put(equations.states().get(row), point.get(row));
        }
        return List.copyOf(Graph.substitute(expressions, values));
    }

    /** What {@link LinearStages} computes. */
    private final class Rosenbrock {
        private final LinearStages.Coefficients coefficients;
        private final List<Expr> entries = new ArrayList<>();
        private final List<Expr> drift = new ArrayList<>(Collections.nCopies(state.width(), constant(0)));
        private final LinearSolve system;

        Rosenbrock(LinearStages.Coefficients coefficients, JacobianKernel jacobian) {
            this.coefficients = coefficients;
            IntStream.Builder rows = IntStream.builder();
            IntStream.Builder columns = IntStream.builder();
            List<Expr> derivatives = at(jacobian.entries, start, state);
            for (int entry = 0; entry < derivatives.size(); entry++) {
                Expr derivative = derivatives.get(entry);
                Expr scaled =
                        where(abs(derivative).lessThan(Double.POSITIVE_INFINITY), derivative.times(step), constant(0));
                if (jacobian.columns[entry] == JacobianKernel.TIME) {
                    drift.set(jacobian.rows[entry], scaled);
                } else {
                    rows.add(jacobian.rows[entry]);
                    columns.add(jacobian.unknowns[jacobian.columns[entry]]);
                    entries.add(scaled.negate());
                }
            }
            for (int row = 0; row < state.width(); row++) {
                rows.add(row);
                columns.add(row);
                entries.add(constant(1 / coefficients.time()[0]));
            }
            system = new LinearSolve(
                    state.width(), rows.build().toArray(), columns.build().toArray());
        }

        Expr slope(int stage, Expr rates) {
            double timeWeight =
                    stage < coefficients.time().length ? coefficients.time()[stage] : 0;
            return system.solve(
                    rates.plus(increments.combination(coefficients.feedback()[stage]))
                            .plus(array(drift).times(timeWeight)),
                    entries);
        }
    }
}
