package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.program.Counts;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.LayerProduct;

/** Writes a product as tiles of results, whose sums stay in registers while it runs through the terms. */
final class TileWriter extends ProductWriter {
    /** Enough to hide the time that an addition takes, and few enough for the registers. */
    private static final int MOST_SUMS = 10;

    // The first registers. The sums follow the inputs.
    private static final int WEIGHT = 0;
    private static final int FIRST_INPUT = 1;

    /** How many values of neighbouring lanes share each load of a weight. */
    private final int columns;

    /** How many neighbouring results one value holds. */
    private final int resultsInValue;

    /** How many values of different results a tile has. */
    private final int rows;

    TileWriter(LayerProduct product, Lanes lanes, Instructions instructions) {
        super(product, lanes, instructions, columns(product, lanes, instructions) * instructions.width());
        columns = columns(product, lanes, instructions);
        resultsInValue = alongResults ? instructions.width() : 1;
        int tiles = Counts.pieces(product.results(), MOST_SUMS / columns * resultsInValue);
        rows = Math.min(Counts.pieces(product.results(), tiles * resultsInValue), product.results() / resultsInValue);
    }

    private static int columns(LayerProduct product, Lanes lanes, Instructions instructions) {
        boolean sharesWeights = lanes == Lanes.BLOCK && product.weights().isShared();
        return sharesWeights && instructions.width() > 1 ? 2 : 1;
    }

    @Override
    void write() {
        forResults(rows * resultsInValue, () -> {
            startSums();
            forTerms(product.terms(), 1, this::addTerm);
            storeSums();
        });
    }

    private void startSums() {
        for (int row = 0; row < rows; row++) {
            pushBias(row * resultsInValue);
            registers.assign(WEIGHT);
            for (int column = 0; column < columns; column++) {
                registers.push(WEIGHT);
                registers.assign(sum(row, column));
            }
        }
    }

    private void addTerm() {
        for (int column = 0; column < columns; column++) {
            pushInput(0, column * instructions.width());
            registers.assign(FIRST_INPUT + column);
        }
        for (int row = 0; row < rows; row++) {
            pushWeight(row * resultsInValue, 0);
            registers.assign(WEIGHT);
            for (int column = 0; column < columns; column++) {
                registers.push(WEIGHT);
                registers.push(FIRST_INPUT + column);
                registers.push(sum(row, column));
                instructions.combine(code, Op.FMA);
                registers.assign(sum(row, column));
            }
        }
    }

    private void storeSums() {
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                int sum = sum(row, column);
                store(row * resultsInValue, column * instructions.width(), () -> registers.push(sum));
            }
        }
    }

    private int sum(int row, int column) {
        return FIRST_INPUT + columns + row * columns + column;
    }
}
