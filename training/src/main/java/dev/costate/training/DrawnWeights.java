package dev.costate.training;

import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.SolveException;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import dev.costate.training.internal.Landscape;
import dev.costate.training.internal.Point;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The networks' layers that still hold what a seed drew, and so carry no knowledge. */
final class DrawnWeights {
    private static final int MOST_HALVINGS = 4;

    private DrawnWeights() {}

    static boolean[] mask(Model model, Parameters start, long seed) {
        double[] drawn = model.parameters(seed).toArray();
        double[] given = start.toArray();
        boolean[] mask = new boolean[given.length];
        for (ParameterLayout.Slot slot : Definition.of(model).layout().slots()) {
            int from = slot.offset();
            int to = from + slot.variable().width();
            Arrays.fill(
                    mask, from, to, to > from + 1 && !slot.frozen() && Arrays.equals(drawn, from, to, given, from, to));
        }
        return mask;
    }

    /** The start, with the drawn weights halved as often as makes fewer scenarios diverge. Each halving that is kept is told to the consumer. */
    static Point tamed(Landscape landscape, double[] start, boolean[] mask, IntConsumer halved) {
        boolean any = IntStream.range(0, mask.length).anyMatch(i -> mask[i]);
        Point best = null;
        SolveException failure = null;
        for (int halvings = 0;
                halvings <= (any ? MOST_HALVINGS : 0) && (best == null || best.diverged() > 0);
                halvings++) {
            int exponent = -halvings;
            try {
                Point point = landscape.at(IntStream.range(0, start.length)
                        .mapToDouble(i -> Math.scalb(start[i], mask[i] ? exponent : 0))
                        .toArray());
                if (best == null || point.diverged() < best.diverged()) {
                    best = point;
                    halved.accept(halvings);
                }
            } catch (SolveException failed) {
                failure = failure == null ? failed : failure;
            }
        }
        if (best == null) {
            throw Objects.requireNonNull(failure);
        }
        return best;
    }
}
