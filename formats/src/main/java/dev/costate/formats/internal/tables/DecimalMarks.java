package dev.costate.formats.internal.tables;

/** Learns a table's decimal mark from its unmistakable numbers, in order to read a doubtful one such as 1,234. */
final class DecimalMarks {
    private final boolean semicolons;
    private boolean sawComma;
    private boolean sawPoint;

    DecimalMarks(char separator) {
        semicolons = separator == ';';
    }

    void observe(String cell) {
        boolean hasNewPoint = !sawPoint && cell.indexOf('.') >= 0;
        boolean hasNewComma = !sawComma && cell.indexOf(',') >= 0;
        if (!hasNewPoint && !hasNewComma) {
            return;
        }
        String plain = Numerals.plain(cell);
        if (plain != null && !isDoubtful(cell)) {
            sawComma |= plain.indexOf(',') >= 0;
            sawPoint |= plain.indexOf('.') >= 0;
        }
    }

    /** Whether a number's mark might separate thousands, given the rest of the table. */
    boolean isAmbiguous(String cell) {
        if (!isDoubtful(cell)) {
            return false;
        }
        // Spreadsheets separate with semicolons where the comma is the decimal mark.
        if (cell.indexOf(',') >= 0) {
            return sawPoint || !(sawComma || semicolons);
        }
        return sawComma || (semicolons && !sawPoint);
    }

    private static boolean isDoubtful(String cell) {
        int mark = Math.max(cell.indexOf('.'), cell.indexOf(','));
        return mark >= 0 && Numerals.couldBeThousands(cell, mark);
    }
}
