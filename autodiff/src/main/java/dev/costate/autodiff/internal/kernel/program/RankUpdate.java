package dev.costate.autodiff.internal.kernel.program;

/**
 * Adds outer products to a matrix of sums, whose columns lie side by side so that a vector holds neighbouring ones. Each stage
 * and lane gives one term, and the terms are fused into the sums in order: all lanes of the first stage, then those of the next.
 *
 * <p>A back end may cover up to {@link #paddedRows} rows and {@link #pitch} columns. The sums there are never read.
 *
 * @param firstRowFactor the index in the panel of the first stage's factor of row 0. Those of the other rows follow as rows of lanes.
 * @param firstColumnFactor the index in the panel of the first term's factor of column 0. Those of the other columns follow it.
 * @param termStep how many elements lie between the column factors of neighbouring terms
 */
public record RankUpdate(
        int rows,
        int columns,
        Panel panel,
        int firstRowFactor,
        int firstColumnFactor,
        int termStep,
        int sumsPort,
        int firstSum)
        implements Statement {
    private static final int MOST_TILE_ROWS = 5;

    /** A number of columns, rounded up to whole vectors. */
    public static int pitch(int columns) {
        return Counts.roundUp(columns, Lanes.WIDEST_VECTOR);
    }

    /** How many sums lie between neighbouring rows. */
    public int pitch() {
        return pitch(columns);
    }

    /** A height of equal tiles that cover the rows with little overhang. */
    public int tileRows() {
        return Counts.pieces(rows, tiles());
    }

    /** The rows, rounded up to whole tiles. */
    public int paddedRows() {
        return tiles() * tileRows();
    }

    /** How many elements the sums take. */
    public int sumsLength() {
        return paddedRows() * pitch();
    }

    /** The index of a sum. */
    public int index(int row, int column) {
        return firstSum + row * pitch() + column;
    }

    private int tiles() {
        return Counts.pieces(rows, MOST_TILE_ROWS);
    }
}
