package dev.costate.ode.internal.step;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive rows that a step treats alike, so that they run as one loop.
 *
 * @param velocity if they are positions, the first of the consecutive rows that are their velocities
 */
record Stretch(int first, int count, int velocity) {
    static List<Stretch> of(int size, int @Nullable [] velocities) {
        List<Stretch> stretches = new ArrayList<>();
        for (int first = 0, end = 1; first < size; end++) {
            int velocity = velocities == null ? Positions.NONE : velocities[first];
            if (end == size
                    || (velocities != null
                            && velocities[end] != (velocity == Positions.NONE ? velocity : velocity + end - first))) {
                stretches.add(new Stretch(first, end - first, velocity));
                first = end;
            }
        }
        return stretches;
    }

    /** These rows of an input. */
    Expr of(Expr array) {
        return count == array.width() ? array : Nodes.slice(Node.of(array), first, 1, count);
    }

    Expr increment(Weights weights, Expr state, List<Expr> slopes, Expr step) {
        Stretch source = velocity == Positions.NONE ? this : new Stretch(velocity, count, Positions.NONE);
        var terms =
                new Increments(source.of(state), slopes.stream().map(source::of).toList(), step, null);
        return Nodes.widen(
                Node.of(
                        velocity == Positions.NONE
                                ? terms.of(weights)
                                : terms.travel(weights).times(step)),
                count);
    }

    /**
     * The increment of a second-order method's solution. Slopes enter as differences from the first, so that the weights add up to exactly 1 and 1/2,
     * and their rounding drives no drift of the energy.
     */
    Expr unbiasedIncrement(Weights weights, Expr state, List<Expr> slopes, Expr step) {
        Stretch source = velocity == Positions.NONE ? this : new Stretch(velocity, count, Positions.NONE);
        Expr initial = source.of(slopes.get(0));
        var terms = new Increments(
                state,
                IntStream.range(0, slopes.size())
                        .mapToObj(stage -> stage == 0
                                ? constant(0)
                                : source.of(slopes.get(stage)).minus(initial))
                        .toList(),
                step,
                null);
        return (velocity == Positions.NONE
                        ? terms.combination(weights.slopes()).plus(initial)
                        : terms.combination(weights.forces())
                                .plus(initial.times(0.5))
                                .times(step)
                                .plus(source.of(state)))
                .times(step);
    }
}
