package dev.costate.ode.internal.linear;

/** A square matrix that is factored in place with partial pivoting. It skips zeros, so a banded one costs far less than n cubed. */
final class LuFactors {
    /** Row by row. Fill it, then call {@link #factor}. */
    final double[][] rows;

    private final int[] pivots;

    /** Each row of the factors is zero outside these columns. */
    private final int[] from;

    private final int[] to;

    LuFactors(int size) {
        rows = new double[size][size];
        pivots = new int[size];
        from = new int[size];
        to = new int[size];
    }

    /** A singular matrix gives solutions that are not finite. */
    void factor() {
        int size = rows.length;
        for (int column = 0; column < size; column++) {
            double[] pivotRow = pivot(column);
            int first = 0;
            int end = size;
            while (first < column && pivotRow[first] == 0) {
                first++;
            }
            while (end > column + 1 && pivotRow[end - 1] == 0) {
                end--;
            }
            from[column] = first;
            to[column] = end;
            pivotRow[column] = 1 / pivotRow[column];
            for (int below = column + 1; below < size; below++) {
                double[] row = rows[below];
                if (row[column] != 0) {
                    double factor = row[column] * pivotRow[column];
                    row[column] = factor;
                    for (int i = column + 1; i < end; i++) {
                        row[i] -= factor * pivotRow[i];
                    }
                }
            }
        }
    }

    private double[] pivot(int column) {
        int best = column;
        for (int row = column + 1; row < rows.length; row++) {
            best = Math.abs(rows[row][column]) > Math.abs(rows[best][column]) ? row : best;
        }
        pivots[column] = best;
        double[] chosen = rows[best];
        rows[best] = rows[column];
        rows[column] = chosen;
        return chosen;
    }

    /** Replaces a right-hand side by the solution. */
    void solve(double[] x) {
        for (int row = 0; row < x.length; row++) {
            double sum = x[pivots[row]];
            x[pivots[row]] = x[row];
            for (int i = from[row]; i < row; i++) {
                sum -= rows[row][i] * x[i];
            }
            x[row] = sum;
        }
        for (int row = x.length - 1; row >= 0; row--) {
            double sum = x[row];
            for (int i = row + 1; i < to[row]; i++) {
                sum -= rows[row][i] * x[i];
            }
            x[row] = sum * rows[row][row];
        }
    }
}
