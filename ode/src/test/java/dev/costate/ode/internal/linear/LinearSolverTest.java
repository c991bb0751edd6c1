package dev.costate.ode.internal.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LinearSolverTest {
    /** The right-hand side is made from a known solution. Some columns stay empty, and some entries share a place. */
    @ParameterizedTest
    @EnumSource(Lanes.class)
    void eachLaneRecoversItsOwnSolution(Lanes lanes) {
        var random = new SplittableRandom(1);
        for (int size = 1; size <= 12; size++) {
            int[] rows = random.ints(2L * size, 0, size).toArray();
            int[] columns = random.ints(2L * size, 0, size).toArray();
            var pattern = new MatrixPattern(size, 0.75, rows, columns);
            double[] entries =
                    random.doubles(lanes.allocate(rows.length).length, -2, 2).toArray();
            double[] solution =
                    random.doubles(lanes.allocate(size).length, -1, 1).toArray();
            double[] vector = solution.clone();
            for (int lane = 0; lane < lanes.count(); lane++) {
                for (int row = 0; row < size; row++) {
                    vector[lanes.at(row, lane)] *= pattern.diagonal();
                }
                for (int entry = 0; entry < rows.length; entry++) {
                    vector[lanes.at(rows[entry], lane)] +=
                            entries[lanes.at(entry, lane)] * solution[lanes.at(columns[entry], lane)];
                }
            }

            LinearSolver solver = LinearSolver.of(pattern, lanes);
            solver.factor(entries, Lanes.first(lanes.count()));
            solver.solve(vector, Lanes.first(lanes.count()));

            assertThat(vector).containsExactly(solution, within(1e-9));
        }
    }
}
