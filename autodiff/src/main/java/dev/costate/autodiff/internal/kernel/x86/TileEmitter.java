package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.program.Counts;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.x86.Assembler.When;
import dev.costate.autodiff.internal.kernel.x86.CodeBuffer.Label;
import dev.costate.autodiff.internal.kernel.x86.MatrixProduct.Strided;
import java.util.ArrayList;
import java.util.List;

/** Writes a {@link MatrixProduct} as tiles of sums, which stay in registers while the code runs through the terms. */
final class TileEmitter {
    // The pointers, which follow the present tile and term.
    private static final Register LEFT = Register.R8;
    private static final Register RIGHT = Register.RDX;
    private static final Register START = Register.R9;
    private static final Register RESULT = Register.RCX;

    /** A processor finishes two multiplications in a cycle and takes four cycles for each, so it needs this many sums. */
    private static final int SUMS_IN_FLIGHT = 8;

    /** A matrix with more elements than this does not stay in the second-level cache from one call to the next. */
    private static final int MOST_CACHED_ELEMENTS = 32_768;

    /** How many rows of a large matrix are read side by side where each term lies in another row. */
    private static final int TERMS_IN_BAND = 32;

    /** How far ahead of its use a row of a large matrix is asked for. */
    private static final int PREFETCH_BYTES = 512;

    private final RoutineFrame frame;
    private final Assembler asm;
    private final VectorAssembler vectors;
    private final MatrixProduct product;

    /** Whether the left operand comes from main memory, and is to be asked for ahead of its use. */
    private final boolean streams;

    // The size of a whole tile, in rows and in vectors.
    private int tileRows = 1;
    private int tileVectors = 1;

    private TileEmitter(RoutineFrame frame, MatrixProduct product, boolean streams) {
        this.frame = frame;
        this.product = product;
        this.streams = streams;
        asm = frame.asm;
        vectors = frame.vectors;
        chooseTile();
    }

    static void emit(RoutineFrame frame, MatrixProduct product) {
        int terms = product.termsInGroup();
        Strided matrix = product.rows() == 1 ? product.right() : product.left();
        long elements = (long) terms * (product.rows() == 1 ? product.columns() : product.rows());
        boolean isLarge = product.groups() == 1 && elements > MOST_CACHED_ELEMENTS;
        boolean streams = isLarge && product.rows() > 1;
        if (!isLarge || matrix.termStep() == 1 || terms < 2 * TERMS_IN_BAND) {
            new TileEmitter(frame, product, streams).emitBands(1);
            return;
        }
        // A tile that ran through all terms would touch another page for each.
        // A band has few rows, and reads each from end to end.
        int bands = terms / TERMS_IN_BAND;
        new TileEmitter(frame, product.terms(0, TERMS_IN_BAND), streams).emitBands(1);
        new TileEmitter(frame, product.terms(TERMS_IN_BAND, TERMS_IN_BAND), streams).emitBands(bands - 1);
        if (terms % TERMS_IN_BAND != 0) {
            new TileEmitter(frame, product.terms(bands * TERMS_IN_BAND, terms % TERMS_IN_BAND), streams).emitBands(1);
        }
    }

    /** Chooses the tile that takes the least time, with a register for each sum, each right factor and one left factor. */
    private void chooseTile() {
        int allVectors = Counts.pieces(product.columns(), frame.width);
        long leastCost = Long.MAX_VALUE;
        for (int across = 1; across <= allVectors && 2 * across < vectors.set.registers; across++) {
            int mostRows = Math.min(product.rows(), (vectors.set.registers - 1 - across) / across);
            int rowTiles = Counts.pieces(product.rows(), mostRows);
            int down = Counts.pieces(product.rows(), rowTiles);
            // The slowest of three limits sets the time for a term. Loads overlap with the rest, but not wholly.
            int loads = down + across;
            int tileCost = 4 * Math.max(Math.max(down * across, loads), SUMS_IN_FLIGHT) + loads;
            long cost = (long) rowTiles * Counts.pieces(allVectors, across) * tileCost;
            if (cost < leastCost) {
                leastCost = cost;
                tileRows = down;
                tileVectors = across;
            }
        }
    }

    /** Repeats the product for further terms, which follow its own. */
    private void emitBands(int bands) {
        point(LEFT, product.left());
        point(RIGHT, product.right());
        point(RESULT, product.result());
        point(START, start());
        PointerLoop overBands = PointerLoop.open(asm, bands)
                .moving(LEFT, product.termsInGroup() * product.left().termStep())
                .moving(RIGHT, product.termsInGroup() * product.right().termStep());
        int wholeTiles = product.rows() / tileRows;
        PointerLoop overRows = PointerLoop.open(asm, wholeTiles)
                .moving(LEFT, tileRows * product.left().rowStep())
                .moving(START, tileRows * start().rowStep())
                .moving(RESULT, tileRows * product.result().rowStep());
        emitRowOfTiles(0, tileRows);
        overRows.close();
        if (product.rows() % tileRows != 0) {
            emitRowOfTiles(wholeTiles * tileRows, product.rows() % tileRows);
        }
        overBands.close();
    }

    /** Where the sums start from a constant, the pointer to their start just follows the result. */
    private Strided start() {
        Strided start = product.start();
        return start == null ? product.result() : start;
    }

    private void point(Register pointer, Strided operand) {
        frame.point(pointer, operand.port(), operand.offset());
    }

    private void emitRowOfTiles(int firstRow, int rows) {
        int tileColumns = tileVectors * frame.width;
        int column = 0;
        int wholeTiles = product.columns() / tileColumns;
        if (!product.columnsAreLanes() && wholeTiles > 1) {
            PointerLoop overColumns = PointerLoop.open(asm, wholeTiles)
                    .moving(LEFT, tileColumns * product.left().columnStep())
                    .moving(RIGHT, tileColumns)
                    .moving(START, tileColumns * start().columnStep())
                    .moving(RESULT, tileColumns);
            emitTile(firstRow, rows, vectorsFrom(0));
            overColumns.close();
            column = wholeTiles * tileColumns;
        }
        while (column < product.columns()) {
            List<Columns> tile = vectorsFrom(column);
            int end = tile.get(tile.size() - 1).end();
            var idle = new Label();
            if (product.columnsAreLanes() && end - column < product.columns()) {
                asm.test(RoutineFrame.ACTIVE, Lanes.first(end - column) << column);
                asm.jump(When.ZERO, idle);
            }
            emitTile(firstRow, rows, tile);
            asm.code.place(idle);
            column = end;
        }
    }

    /** The columns that one vector holds. */
    private record Columns(int first, int width) {
        int end() {
            return first + width;
        }
    }

    /** The vectors of a tile that starts at a column. Past the last whole vector, they are ever narrower. */
    private List<Columns> vectorsFrom(int firstColumn) {
        List<Columns> tile = new ArrayList<>();
        int column = firstColumn;
        while (tile.size() < tileVectors && column < product.columns()) {
            int width = Math.min(frame.width, Integer.highestOneBit(product.columns() - column));
            tile.add(new Columns(column, width));
            column += width;
        }
        return tile;
    }

    private void emitTile(int firstRow, int rows, List<Columns> tile) {
        for (int row = 0; row < rows; row++) {
            for (int vector = 0; vector < tile.size(); vector++) {
                Columns columns = tile.get(vector);
                Memory start = product.start() == null
                        ? frame.constants.of(-0.0)
                        : at(START, start(), firstRow + row, columns);
                vectors.load(columns.width(), sum(row, vector), start);
            }
        }
        emitTerms(firstRow, rows, tile);
        for (int row = 0; row < rows; row++) {
            for (int vector = 0; vector < tile.size(); vector++) {
                Columns columns = tile.get(vector);
                vectors.store(columns.width(), at(RESULT, product.result(), firstRow + row, columns), sum(row, vector));
            }
        }
    }

    private void emitTerms(int firstRow, int rows, List<Columns> tile) {
        Strided left = product.left();
        boolean hasOneTermInGroup = product.termsInGroup() == 1;
        PointerLoop overGroups = hasOneTermInGroup
                ? PointerLoop.openInnermost(asm, product.groups())
                : PointerLoop.open(asm, product.groups());
        overGroups.moving(LEFT, left.groupStep()).moving(RIGHT, product.right().groupStep());
        // Where each row is read from end to end, a turn takes one cache line of each and asks for a later one.
        int termsInTurn = streams && left.termStep() == 1 ? Math.min(product.termsInGroup(), Lanes.WIDEST_VECTOR) : 1;
        int turns = product.termsInGroup() / termsInTurn;
        PointerLoop overTerms = PointerLoop.openInnermost(asm, turns)
                .moving(LEFT, termsInTurn * left.termStep())
                .moving(RIGHT, termsInTurn * product.right().termStep());
        if (streams) {
            prefetch(firstRow, rows, tile.get(0));
        }
        for (int term = 0; term < termsInTurn; term++) {
            addTerm(term, firstRow, rows, tile);
        }
        overTerms.close();
        for (int term = turns * termsInTurn; term < product.termsInGroup(); term++) {
            addTerm(term, firstRow, rows, tile);
        }
        overGroups.close();
    }

    private void prefetch(int firstRow, int rows, Columns columns) {
        int rowsInLine = Math.max(1, Lanes.WIDEST_VECTOR / product.left().rowStep());
        for (int row = 0; row < rows; row += rowsInLine) {
            asm.prefetch(at(LEFT, product.left(), firstRow + row, columns).plus(PREFETCH_BYTES));
        }
    }

    private void addTerm(int term, int firstRow, int rows, List<Columns> tile) {
        int leftFactor = tileVectors;
        for (int vector = 0; vector < tile.size(); vector++) {
            Memory right = at(RIGHT, product.right(), 0, tile.get(vector));
            vectors.load(
                    tile.get(vector).width(),
                    vector,
                    right.plus(term * product.right().termStep() * Double.BYTES));
        }
        for (int row = 0; row < rows; row++) {
            for (int vector = 0; vector < tile.size(); vector++) {
                int width = tile.get(vector).width();
                Memory left = at(LEFT, product.left(), firstRow + row, tile.get(vector))
                        .plus(term * product.left().termStep() * Double.BYTES);
                boolean isReadOnce = !left.broadcast() || tile.size() == 1;
                if (isReadOnce && vectors.canRead(VectorOp.FMA_231, width, left.broadcast())) {
                    vectors.apply(VectorOp.FMA_231, width, sum(row, vector), vector, left);
                    continue;
                }
                // The first vector is the widest, so its broadcast serves the others.
                if (vector == 0) {
                    vectors.load(width, leftFactor, left);
                }
                vectors.apply(VectorOp.FMA_231, width, sum(row, vector), vector, leftFactor);
            }
        }
    }

    private static Memory at(Register pointer, Strided operand, int row, Columns columns) {
        int element = row * operand.rowStep() + columns.first() * operand.columnStep();
        return pointer.plus(element * Double.BYTES).broadcastIf(operand.columnStep() == 0);
    }

    /** The register of a sum. The right factors have the first registers, and the left factor has the next. */
    private int sum(int row, int vector) {
        return tileVectors + 1 + row * tileVectors + vector;
    }
}
