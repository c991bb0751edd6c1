package dev.costate.ode.internal.tableau;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The Runge-Kutta order conditions, one for each rooted tree (Hairer, Norsett and Wanner, section II.2). */
public final class OrderConditions {
    private static final int HIGHEST_ORDER = 12;
    private static final double TOLERANCE = 1e-7;

    /** A tree's elementary weight at each stage, and the matrix times those. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Tree(int order, double density, double[] atStages, double[] coupled) {}

    private final List<Weights> stages;
    private final List<Tree> trees = new ArrayList<>();
    private int grownTo;

    public OrderConditions(List<Weights> stages) {
        this.stages = List.copyOf(stages);
    }

    public int orderOf(double[] weights) {
        for (int order = 1; order <= HIGHEST_ORDER; order++) {
            if (order > grownTo) {
                double[] ones = new double[stages.size()];
                Arrays.fill(ones, 1);
                grow(order, 1, 1, ones, 0, trees.size());
                grownTo = order;
            }
            for (Tree tree : trees) {
                if (tree.order() == order
                        && !(Math.abs(dot(weights, tree.atStages()) * tree.density() - 1) <= TOLERANCE)) {
                    return order - 1;
                }
            }
        }
        return HIGHEST_ORDER;
    }

    /** Gives the root each multiset of the trees numbered from {@code from} up to {@code to} that fills the order. */
    private void grow(int order, int vertices, double density, double[] atStages, int from, int to) {
        if (vertices == order) {
            double[] coupled = new double[atStages.length];
            Arrays.setAll(coupled, stage -> dot(stages.get(stage).slopes(), atStages));
            trees.add(new Tree(order, order * density, atStages, coupled));
        }
        for (int i = from; i < to && vertices + trees.get(i).order() <= order; i++) {
            Tree branch = trees.get(i);
            double[] product = new double[atStages.length];
            Arrays.setAll(product, stage -> atStages[stage] * branch.coupled()[stage]);
            grow(order, vertices + branch.order(), density * branch.density(), product, i, to);
        }
    }

    private static double dot(double[] weights, double[] values) {
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            sum += weights[i] * values[i];
        }
        return sum;
    }
}
