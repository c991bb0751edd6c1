package dev.costate.formats.internal.tables;

import java.util.ArrayList;
import java.util.List;

/**
 * One record of a table file, split into trimmed cells.
 *
 * @param mark the {@code #} that the line starts with and any spaces after it, or else empty
 * @param comment whether the line is taken as a comment; the cells are then what follows the mark
 * @param startsQuoted whether the first cell was in quotes
 * @param strayQuote whether a cell opens a quote that is not properly closed
 */
record TextRow(int line, List<String> cells, String mark, boolean comment, boolean startsQuoted, boolean strayQuote) {
    /** A comment as a row of data, whose first cell starts with the mark. */
    TextRow uncommented() {
        List<String> whole = new ArrayList<>(cells);
        whole.set(0, mark + cells.get(0));
        return new TextRow(line, whole, mark, false, startsQuoted, strayQuote);
    }

    /** The cell at this place, which is empty beyond the end of the row. */
    String cell(int place) {
        return place < cells.size() ? cells.get(place) : "";
    }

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

    /** How many cells are numbers. */
    int numbers() {
        int count = 0;
        for (String cell : cells) {
            count += Numerals.isNumber(cell) ? 1 : 0;
        }
        return count;
    }

    /** How many cells are not empty. */
    int filled() {
        int count = 0;
        for (String cell : cells) {
            count += cell.isEmpty() ? 0 : 1;
        }
        return count;
    }

    /** How many cells are neither numbers nor missing values. */
    int words() {
        int count = 0;
        for (String cell : cells) {
            count += Numerals.isWord(cell) ? 1 : 0;
        }
        return count;
    }

    boolean hasOnlyWords() {
        for (String cell : cells) {
            if (!cell.isEmpty() && !Numerals.isWord(cell)) {
                return false;
            }
        }
        return true;
    }

    /** Whether it is no comment and has only words, as a header or a title has. */
    boolean isPlainWords() {
        return !comment && hasOnlyWords();
    }
}
