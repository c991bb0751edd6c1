package dev.costate.ode.internal.tableau;

import dev.costate.ode.ModelException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An explicit Butcher tableau that has been checked and completed: its orders found, its last stage closed, an interpolant added. */
public record ButcherTableau(Tableau tableau, int order, int interpolantOrder) {
    private static final double CONSISTENCY = 1e-9;

    public static ButcherTableau of(String name, double[][] a, double[] b, double @Nullable [] embedded, double[] c) {
        int count = c.length;
        if (count == 0 || a.length != count || b.length != count || (embedded != null && embedded.length != count)) {
            throw refusal(
                    name, "the matrix needs one row, and the weights one element, for each of the " + count + " nodes");
        }
        List<Weights> stages = new ArrayList<>();
        for (int stage = 0; stage < count; stage++) {
            stages.add(checkedStage(name, stage, a[stage], c[stage]));
        }
        var conditions = new OrderConditions(stages);
        int order = checkedOrder(name, conditions, b, "weights");
        Weights error = null;
        int errorOrder = order;
        if (embedded != null) {
            errorOrder = 1 + Math.min(order, checkedOrder(name, conditions, embedded, "embedded weights"));
            if (Arrays.equals(b, embedded)) {
                throw refusal(name, "the two sets of weights are the same, so they estimate no error");
            }
            error = Weights.of(IntStream.range(0, count)
                    .mapToDouble(i -> b[i] - embedded[i])
                    .toArray());
        }
        double[] nodes = c.clone();
        boolean firstSameAsLast = Arrays.equals(Arrays.copyOf(a[count - 1], count), b);
        if (!firstSameAsLast) {
            stages.add(Weights.of(b.clone()));
            nodes = Arrays.copyOf(c, count + 1);
        }
        nodes[nodes.length - 1] = 1;
        var bare = new Tableau(
                nodes, stages, stages.size(), stages.get(stages.size() - 1), error, errorOrder, 0, List.of());
        int interiorNodes = Math.max(0, order - 4);
        return new ButcherTableau(
                BootstrappedInterpolant.firstOrder(bare, interiorNodes), order, Math.min(order, 3 + interiorNodes));
    }

    private static Weights checkedStage(String name, int stage, double[] row, double node) {
        double sum = 0;
        for (int column = 0; column < row.length; column++) {
            if (column >= stage && row[column] != 0) {
                throw refusal(
                        name,
                        "a[" + stage + "][" + column + "] is " + row[column]
                                + ", but an explicit method has only zeros on and above the diagonal");
            }
            sum += row[column];
        }
        if (!(Math.abs(sum - node) <= CONSISTENCY)) {
            throw refusal(name, "row " + stage + " of the matrix adds up to " + sum + ", but its node is " + node);
        }
        return Weights.of(Arrays.copyOf(row, stage));
    }

    private static int checkedOrder(String name, OrderConditions conditions, double[] weights, String what) {
        double sum = Arrays.stream(weights).sum();
        if (!(Math.abs(sum - 1) <= CONSISTENCY)) {
            throw refusal(name, "the " + what + " add up to " + sum + ", not 1");
        }
        return conditions.orderOf(weights);
    }

    private static ModelException refusal(String name, String cause) {
        return new ModelException("method '" + name + "': " + cause);
    }
}
