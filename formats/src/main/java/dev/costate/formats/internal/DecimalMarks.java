package dev.costate.formats.internal;

/** Learns a table's decimal mark from its unmistakable numbers, in order to read those such as 1,234. */
final class DecimalMarks {
    private final boolean semicolons;
    private boolean sawComma;
    private boolean sawPoint;

    DecimalMarks(char separator) {
        semicolons = separator == ';';
    }

    void observe(String cell) {
        if ((sawPoint || cell.indexOf('.') < 0) && (sawComma || cell.indexOf(',') < 0)) {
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
        boolean commaIsLikely = sawComma || semicolons;
        return cell.indexOf(',') >= 0 ? sawPoint || !commaIsLikely : sawComma || (semicolons && !sawPoint);
    }

    private static boolean isDoubtful(String cell) {
        int mark = Math.max(cell.indexOf('.'), cell.indexOf(','));
        return mark >= 0 && Numerals.couldBeThousands(cell, mark);
    }
}
