package dev.costate.formats.internal.tables;

import java.util.BitSet;
import java.util.List;

/** Which columns of some rows hold numbers, and which hold labels. Other rows are compared with that. */
final class ColumnKinds {
    private final BitSet numeric = new BitSet();
    private final BitSet labels = new BitSet();

    ColumnKinds(List<TextRow> rows) {
        int width = 0;
        for (TextRow row : rows) {
            width = Math.max(width, row.width());
        }
        for (int column = 0; column < width; column++) {
            int numbers = 0;
            int words = 0;
            for (TextRow row : rows) {
                numbers += Numerals.isNumber(row.cell(column)) ? 1 : 0;
                words += Numerals.isWord(row.cell(column)) ? 1 : 0;
            }
            numeric.set(column, numbers > 0 && numbers >= words);
            labels.set(column, words > numbers);
        }
    }

    boolean holdsNumbers(int column) {
        return numeric.get(column);
    }

    boolean holdsLabels(int column) {
        return labels.get(column);
    }

    /** Whether a row has a word where the others have numbers. */
    boolean contradicts(TextRow row) {
        for (int column = numeric.nextSetBit(0); column >= 0; column = numeric.nextSetBit(column + 1)) {
            if (Numerals.isWord(row.cell(column))) {
                return true;
            }
        }
        return false;
    }
}
