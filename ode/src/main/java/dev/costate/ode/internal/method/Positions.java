package dev.costate.ode.internal.method;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.ode.ModelException;
import dev.costate.ode.internal.step.Equations;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds which rows of a system are positions, for a second-order method. */
final class Positions {
    static final int NONE = -1;

    private Positions() {}

    /**
     * For each row, the row of the velocity that is its rate, or {@link #NONE}.
     *
     * @throws ModelException if any other rate depends on a continuous state that is not a position
     */
    static int[] velocities(Equations equations, String method) {
        int[] candidates = candidates(equations);
        int[] velocities = new int[candidates.length];
        Arrays.fill(velocities, NONE);
        boolean[] isVelocity = new boolean[candidates.length];
        // In a chain z' = x, x' = v, only the last link can be a position, so the last links are paired first.
        pair(candidates, true, velocities, isVelocity);
        pair(candidates, false, velocities, isVelocity);

        // A body that coasts has a velocity that is a discrete state.
        for (int row = 0; row < candidates.length; row++) {
            if (candidates[row] == NONE && !isVelocity[row]) {
                int state = equations.states().indexOf(equations.rates().get(row));
                if (state >= 0) {
                    velocities[row] = state;
                }
            }
        }
        requireForcesOfPositions(equations, velocities, method);
        return velocities;
    }

    /** Makes positions of the last links of chains, or else of the other links, where neither row has the other role already. */
    private static void pair(int[] candidates, boolean lastLinks, int[] velocities, boolean[] isVelocity) {
        for (int row = 0; row < candidates.length; row++) {
            int velocity = candidates[row];
            if (velocity == NONE || velocity == row) {
                continue;
            }
            boolean isLastLink = candidates[velocity] == NONE;
            if (isLastLink == lastLinks && !isVelocity[row] && velocities[velocity] == NONE) {
                velocities[row] = velocity;
                isVelocity[velocity] = true;
            }
        }
    }

    /** For each row, the continuous state that is its rate, or {@link #NONE}. */
    private static int[] candidates(Equations equations) {
        Map<Expr, Integer> continuous = new HashMap<>();
        equations
                .continuousStates()
                .forEach(row -> continuous.put(equations.states().get(row), row));
        return equations.rates().stream()
                .mapToInt(rate -> continuous.getOrDefault(rate, NONE))
                .toArray();
    }

    private static void requireForcesOfPositions(Equations equations, int[] velocities, String method) {
        List<Expr> others = equations
                .continuousStates()
                .filter(row -> velocities[row] == NONE)
                .mapToObj(equations.states()::get)
                .toList();
        Set<ExprNode> affected = Graph.dependents(Graph.order(equations.rates()), others);
        for (int row = 0; row < velocities.length; row++) {
            Expr rate = equations.rates().get(row);
            if (velocities[row] == NONE && affected.contains(ExprNode.of(rate))) {
                ExprNode culprit = Graph.variables(List.of(rate)).stream()
                        .filter(others::contains)
                        .findFirst()
                        .orElseThrow();
                throw new ModelException(
                        method + " cannot solve velocity-dependent forces, and the rate of "
                                + equations.descriptions().apply(row) + " depends on '" + culprit
                                + "', which is not a position. A position is a state whose rate is another state. Use vern9 for this model");
            }
        }
    }
}
