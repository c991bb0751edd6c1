package dev.costate.ode.internal.step;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a tableau's weights into the change of every row, as a graph over the arrays of a step's state and slopes. */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
record Increments(Expr state, List<Expr> slopes, Expr step, int @Nullable [] velocities) {
    /** The scalar 0 if there are no terms. */
    Expr of(Weights weights) {
        Expr own = combination(weights.slopes());
        if (velocities == null) {
            return own.times(step);
        }
        Expr travel = travel(weights);
        List<Expr> rows = new ArrayList<>();
        for (int row = 0; row < velocities.length; row++) {
            rows.add(velocities[row] == Positions.NONE ? element(own, row) : element(travel, velocities[row]));
        }
        return array(rows).times(step);
    }

    /** For a velocity, its position's change over the step's size. */
    Expr travel(Weights weights) {
        return state.times(weights.drift()).plus(combination(weights.forces()).times(step));
    }

    private static Expr element(Expr array, int row) {
        return array.width() == 1 ? array : array.get(row);
    }

    Expr combination(double[] weights) {
        Expr sum = Nodes.ZERO;
        for (int stage = 0; stage < weights.length; stage++) {
            if (weights[stage] != 0) {
                sum = Node.of(sum).is(0)
                        ? slopes.get(stage).times(weights[stage])
                        : Nodes.fma(slopes.get(stage), constant(weights[stage]), sum);
            }
        }
        return sum;
    }
}
