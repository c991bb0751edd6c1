package dev.costate.ode.internal.step;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.ode.ModelException;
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
     * @throws ModelException if any other rate depends on a moving state that is not a position
     */
    static int[] velocities(Equations equations, String method) {
        int[] candidates = candidates(equations);
        int[] velocities = new int[candidates.length];
        Arrays.fill(velocities, NONE);
        boolean[] isVelocity = new boolean[candidates.length];
        // In a chain z' = x, x' = v, only the last link can be a position.
        for (boolean lastLinks : new boolean[] {true, false}) {
            for (int row = 0; row < candidates.length; row++) {
                int velocity = candidates[row];
                if (velocity != NONE
                        && velocity != row
                        && !isVelocity[row]
                        && velocities[velocity] == NONE
                        && (candidates[velocity] == NONE) == lastLinks) {
                    velocities[row] = velocity;
                    isVelocity[velocity] = true;
                }
            }
        }
        // A body that coasts has a velocity that never moves.
        for (int row = 0; row < candidates.length; row++) {
            int velocity = candidates[row] == NONE && !isVelocity[row]
                    ? equations.states().indexOf(equations.rates().get(row))
                    : NONE;
            velocities[row] = velocity == NONE ? velocities[row] : velocity;
        }
        requireForcesOfPositions(equations, velocities, method);
        return velocities;
    }

    private static int[] candidates(Equations equations) {
        Map<Expr, Integer> moving = new HashMap<>();
        equations.movingStates().forEach(row -> moving.put(equations.states().get(row), row));
        return equations.rates().stream()
                .mapToInt(rate -> moving.getOrDefault(rate, NONE))
                .toArray();
    }

    private static void requireForcesOfPositions(Equations equations, int[] velocities, String method) {
        List<Expr> others = equations
                .movingStates()
                .filter(row -> velocities[row] == NONE)
                .mapToObj(equations.states()::get)
                .toList();
        Set<Node> affected = Graph.dependents(Graph.order(equations.rates()), others);
        for (int row = 0; row < velocities.length; row++) {
            Expr rate = equations.rates().get(row);
            if (velocities[row] == NONE && affected.contains(Node.of(rate))) {
                Node culprit = Graph.variables(List.of(rate)).stream()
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
