package dev.costate.formats.internal;

import java.util.List;

/**
 * One record of a table file, split into trimmed cells.
 *
 * @param comment whether the line starts with {@code #}; the cells are then what follows it
 * @param startsQuoted whether the first cell was in quotes
 * @param strayQuote whether a cell opens a quote that is not properly closed
 */
record Row(int line, List<String> cells, boolean comment, boolean startsQuoted, boolean strayQuote) {
    int width() {
        return cells.size();
    }

    /** The width without empty cells at the end, with which spreadsheets pad rows. */
    int filledWidth() {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isEmpty()) {
            width--;
        }
        return width;
    }

    int numbers() {
        int count = 0;
        for (String cell : cells) {
            count += Numerals.isNumber(cell) ? 1 : 0;
        }
        return count;
    }

    int filled() {
        int count = 0;
        for (String cell : cells) {
            count += cell.isEmpty() ? 0 : 1;
        }
        return count;
    }

    /** Cells that are neither numbers nor missing values. */
    int words() {
        int count = 0;
        for (String cell : cells) {
            count += Numerals.isMissing(cell) || Numerals.isNumber(cell) ? 0 : 1;
        }
        return count;
    }
}
