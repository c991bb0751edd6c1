package dev.costate.ode.internal.step;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

/** Checks coefficients against the Runge-Kutta order conditions, one for each rooted tree. */
class TableauTest {
    private record Tree(int order, double density, List<Double> stageWeights) {}

    private final Tableau tableau = Tableaus.TSIT5;

    @Test
    void theSolutionHasOrderFiveAndTheEmbeddedOneFour() {
        List<Tree> trees = treesUpTo(5);
        assertThat(trees).hasSize(17);
        for (Tree tree : trees) {
            assertThat(weigh(tableau.weights(), tree)).isCloseTo(1 / tree.density(), rounding(tableau.weights(), tree));
            if (tree.order() < 5) {
                assertThat(weigh(tableau.errorWeights(), tree)).isCloseTo(0, rounding(tableau.errorWeights(), tree));
            }
        }
    }

    @Test
    void theInterpolantHasOrderFour() {
        for (Tree tree : treesUpTo(4)) {
            for (int power = 1; power <= tableau.interpolantDegree(); power++) {
                assertThat(weigh(tableau.interpolantWeights(power), tree))
                        .isCloseTo(
                                power == tree.order() ? 1 / tree.density() : 0,
                                rounding(tableau.interpolantWeights(power), tree));
            }
        }
    }

    @Test
    void eachNodeIsTheSumOfItsCouplings() {
        for (int stage = 0; stage < tableau.stages(); stage++) {
            assertThat(Arrays.stream(tableau.couplings(stage)).sum()).isCloseTo(tableau.node(stage), within(1e-14));
        }
    }

    /** What rounding the coefficients to doubles can do to a condition: one ulp of a row's terms for each factor. */
    private Offset<Double> rounding(double[] weights, Tree tree) {
        double largestRow = IntStream.range(0, tableau.stages())
                .mapToDouble(stage ->
                        Arrays.stream(tableau.couplings(stage)).map(Math::abs).sum())
                .max()
                .orElseThrow();
        return within(tree.order()
                * Math.ulp(largestRow)
                * Arrays.stream(weights).map(Math::abs).sum());
    }

    private List<Tree> treesUpTo(int order) {
        List<Tree> trees = new ArrayList<>();
        for (int size = 1; size <= order; size++) {
            graft(new Tree(1, 1, Collections.nCopies(tableau.stages(), 1.0)), size, List.copyOf(trees), trees);
        }
        return trees;
    }

    /** Adds each multiset of subtrees to the root once. Until the tree is whole, its density is that of its subtrees. */
    private void graft(Tree root, int size, List<Tree> subtrees, List<Tree> found) {
        if (root.order() == size) {
            found.add(new Tree(size, size * root.density(), root.stageWeights()));
        }
        for (int i = 0; i < subtrees.size(); i++) {
            Tree subtree = subtrees.get(i);
            if (root.order() + subtree.order() <= size) {
                List<Double> weights = IntStream.range(0, tableau.stages())
                        .mapToObj(stage -> root.stageWeights().get(stage) * weigh(tableau.couplings(stage), subtree))
                        .toList();
                graft(
                        new Tree(root.order() + subtree.order(), root.density() * subtree.density(), weights),
                        size,
                        subtrees.subList(i, subtrees.size()),
                        found);
            }
        }
    }

    private static double weigh(double[] weights, Tree tree) {
        return IntStream.range(0, weights.length)
                .mapToDouble(i -> weights[i] * tree.stageWeights().get(i))
                .sum();
    }
}
