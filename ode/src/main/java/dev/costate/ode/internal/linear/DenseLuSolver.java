package dev.costate.ode.internal.linear;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Solves by a dense LU factorisation in each lane. An unknown whose column has no entry, as that of an integral has none, affects
 * no other. It stays out of the factors, and is found by substitution afterwards.
 */
final class DenseLuSolver implements LinearSolver {
    private static final int UNCOUPLED = -1;

    private final MatrixPattern pattern;
    private final Lanes lanes;

    /** The unknowns that are in the factors, and for each unknown its index among those, or {@link #UNCOUPLED}. */
    private final int[] coupled;

    private final int[] indexOf;

    /** The unknowns that are not in the factors, and the entries in their rows. */
    private final int[] uncoupled;

    private final int[] uncoupledEntries;

    private final LuFactors[] factors;
    private final double[][] uncoupledValues;
    private final double[] coupledSolution;

    DenseLuSolver(MatrixPattern pattern, Lanes lanes) {
        this.pattern = pattern;
        this.lanes = lanes;
        var columns = new BitSet();
        Arrays.stream(pattern.columns()).forEach(columns::set);
        coupled = columns.stream().toArray();
        indexOf = new int[pattern.size()];
        Arrays.fill(indexOf, UNCOUPLED);
        for (int i = 0; i < coupled.length; i++) {
            indexOf[coupled[i]] = i;
        }
        uncoupled = IntStream.range(0, pattern.size())
                .filter(row -> !columns.get(row))
                .toArray();
        uncoupledEntries = IntStream.range(0, pattern.entries())
                .filter(entry -> !columns.get(pattern.rows()[entry]))
                .toArray();

        factors = new LuFactors[lanes.count()];
        Arrays.setAll(factors, lane -> new LuFactors(coupled.length));
        uncoupledValues = new double[lanes.count()][uncoupledEntries.length];
        coupledSolution = new double[coupled.length];
    }

    @Override
    public void factor(double[] entries, int active) {
        for (int set = active; set != 0; set &= set - 1) {
            factorLane(entries, Lanes.lowest(set));
        }
    }

    private void factorLane(double[] entries, int lane) {
        double[][] matrix = factors[lane].rows;
        for (int i = 0; i < matrix.length; i++) {
            Arrays.fill(matrix[i], 0);
            matrix[i][i] = pattern.diagonal();
        }
        for (int entry = 0; entry < pattern.entries(); entry++) {
            int row = indexOf[pattern.rows()[entry]];
            if (row != UNCOUPLED) {
                matrix[row][indexOf[pattern.columns()[entry]]] += entries[lanes.at(entry, lane)];
            }
        }
        factors[lane].factor();
        for (int i = 0; i < uncoupledEntries.length; i++) {
            uncoupledValues[lane][i] = entries[lanes.at(uncoupledEntries[i], lane)];
        }
    }

    @Override
    public void solve(double[] vector, int active) {
        for (int set = active; set != 0; set &= set - 1) {
            solveLane(vector, Lanes.lowest(set));
        }
    }

    private void solveLane(double[] vector, int lane) {
        for (int i = 0; i < coupled.length; i++) {
            coupledSolution[i] = vector[lanes.at(coupled[i], lane)];
        }
        factors[lane].solve(coupledSolution);
        for (int i = 0; i < coupled.length; i++) {
            vector[lanes.at(coupled[i], lane)] = coupledSolution[i];
        }

        for (int i = 0; i < uncoupledEntries.length; i++) {
            int entry = uncoupledEntries[i];
            double known = coupledSolution[indexOf[pattern.columns()[entry]]];
            vector[lanes.at(pattern.rows()[entry], lane)] -= uncoupledValues[lane][i] * known;
        }
        double reciprocal = 1 / pattern.diagonal();
        for (int row : uncoupled) {
            vector[lanes.at(row, lane)] *= reciprocal;
        }
    }
}
