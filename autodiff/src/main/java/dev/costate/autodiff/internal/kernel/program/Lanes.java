package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.Expr;
import java.util.List;

/**
 * How scenarios lie side by side in memory. An array holds rows, and a row holds one quantity for every lane. A set of
 * lanes is an {@code int} with one bit for each.
 */
public enum Lanes {
    /** A single run. */
    ONE(1),
    /** A block of scenarios. The count is the same on every processor, so sums have the same order on all of them. */
    BLOCK(Lanes.IN_A_BLOCK);

    /** Where row 0 starts. With objects aligned to 64 bytes, this puts rows on cache-line boundaries. */
    public static final int ORIGIN = 6;

    /** The most doubles that a SIMD vector holds on any processor. Layouts allow for it, so that they are the same on all. */
    public static final int WIDEST_VECTOR = 8;

    private static final int IN_A_BLOCK = 16;

    private final int count;

    Lanes(int count) {
        this.count = count;
    }

    /** The rows that these expressions take. */
    public static int rows(List<? extends Expr> expressions) {
        int rows = 0;
        for (Expr expression : expressions) {
            rows += expression.width();
        }
        return rows;
    }

    /** The set of the first {@code count} lanes. */
    public static int first(int count) {
        return (1 << count) - 1;
    }

    /** The lowest lane in a set. To visit them all: {@code for (int s = set; s != 0; s &= s - 1)}. */
    public static int lowest(int set) {
        return Integer.numberOfTrailingZeros(set);
    }

    public int count() {
        return count;
    }

    /** The set of all lanes. */
    public int all() {
        return first(count);
    }

    /** The index of a lane's element in a row. */
    public int at(int row, int lane) {
        return ORIGIN + row * count + lane;
    }

    public double[] allocate(int rows) {
        return new double[Math.addExact(ORIGIN, Math.multiplyExact(rows, count))];
    }

    /** Copies the first rows of one lane into consecutive elements. */
    public void read(double[] array, int lane, double[] values, int offset, int rows) {
        int at = at(0, lane);
        if (count == 1) {
            System.arraycopy(array, at, values, offset, rows);
            return;
        }
        // Constant offsets let four rows share one check of each array's bounds.
        int row = 0;
        while (row + 4 <= rows) {
            int to = offset + row;
            values[to + 3] = array[at + 3 * IN_A_BLOCK];
            values[to] = array[at];
            values[to + 1] = array[at + IN_A_BLOCK];
            values[to + 2] = array[at + 2 * IN_A_BLOCK];
            row += 4;
            at += 4 * IN_A_BLOCK;
        }
        while (row < rows) {
            values[offset + row] = array[at];
            row++;
            at += count;
        }
    }

    /** Copies consecutive elements into the first rows of one lane. */
    public void write(double[] values, int offset, int rows, double[] array, int lane) {
        write(values, offset, rows, array, 0, lane);
    }

    /** Copies consecutive elements into one lane, from a row on. */
    public void write(double[] values, int offset, int rows, double[] array, int firstRow, int lane) {
        int at = at(firstRow, lane);
        if (count == 1) {
            System.arraycopy(values, offset, array, at, rows);
            return;
        }
        // Constant offsets let four rows share one check of each array's bounds.
        int row = 0;
        while (row + 4 <= rows) {
            int from = offset + row;
            array[at + 3 * IN_A_BLOCK] = values[from + 3];
            array[at] = values[from];
            array[at + IN_A_BLOCK] = values[from + 1];
            array[at + 2 * IN_A_BLOCK] = values[from + 2];
            row += 4;
            at += 4 * IN_A_BLOCK;
        }
        while (row < rows) {
            array[at] = values[offset + row];
            row++;
            at += count;
        }
    }

    /** Copies every row of one lane between arrays of the same size. */
    public void copy(double[] from, double[] to, int lane) {
        for (int at = at(0, lane); at < to.length; at += count) {
            to[at] = from[at];
        }
    }

    /**
     * Replaces {@code current} by {@code next} in the accepted lanes and keeps it in the rejected ones. Any other lane of
     * {@code current}, and all of {@code next}, is then unspecified.
     */
    public void advance(double[] next, double[] current, int accepted, int rejected) {
        if (accepted != 0) {
            for (int set = rejected; set != 0; set &= set - 1) {
                copy(current, next, lowest(set));
            }
            System.arraycopy(next, 0, current, 0, current.length);
        }
    }
}
