package dev.costate.formats;

import dev.costate.formats.internal.tables.Numerals;
import dev.costate.formats.internal.text.DoublePrinter;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Streams rows of comma-separated cells. Doubles read back to the same bits. */
public final class CsvWriter {
    /** A spreadsheet evaluates a cell that starts with one of these, unless an apostrophe comes first. */
    private static final String FORMULA_STARTS = "=+-@\t\r";

    private static final String MAGNITUDE = "(?:(?:\\d++\\.?\\d*+|\\.\\d++)(?:e[-+]?\\d++)?|nan|inf(?:inity)?)";
    /** A real or complex number as C and Python print it, or the dashes that stand for a missing one. */
    private static final Pattern VALUE =
            Pattern.compile("[-+]?" + MAGNITUDE + "(?:[ij]|[-+]" + MAGNITUDE + "[ij])?|-+", Pattern.CASE_INSENSITIVE);

    private final Writer out;
    private final int width;
    private final StringBuilder row = new StringBuilder();
    private int cells;

    /** Starts a table by writing its header. The caller flushes and closes {@code out}. */
    public CsvWriter(Writer out, List<String> columns) throws IOException {
        this.out = out;
        this.width = columns.size();
        for (String column : columns) {
            text(column);
        }
        endRow();
    }

    /** Writes a table to a file, whole or not at all. */
    public static void write(Path file, List<String> columns, OutputFiles.Content<CsvWriter> rows) {
        OutputFiles.writeText(file, out -> {
            var csv = new CsvWriter(out, columns);
            rows.writeTo(csv);
            if (csv.cells > 0) {
                throw new IllegalStateException("the last row was not ended");
            }
        });
    }

    /** Adds a number. One that is not finite is written as NaN, Infinity or -Infinity. */
    public CsvWriter number(double value) {
        startCell();
        DoublePrinter.append(row, value);
        return this;
    }

    /** Adds a number with all its digits. */
    public CsvWriter number(BigDecimal value) {
        startCell();
        row.append(value);
        return this;
    }

    public CsvWriter integer(long value) {
        startCell();
        row.append(value);
        return this;
    }

    /**
     * Adds text, or an empty cell. Text that a spreadsheet would run as a formula gets an apostrophe in front. Numbers
     * never do, be they complex or not finite.
     */
    public CsvWriter text(String text) {
        startCell();
        String bare = text.strip();
        boolean formula = (startsFormula(text) || startsFormula(bare)) && !holdsOnlyValues(text);
        String cell = formula ? "'" + text : text;
        if (bare.length() < text.length() || needsQuotes(cell) || (width == 1 && cell.isEmpty())) {
            row.append('"').append(cell.replace("\"", "\"\"")).append('"');
        } else {
            row.append(cell);
        }
        return this;
    }

    /** Ends a row, which must have one cell for each column. */
    public void endRow() throws IOException {
        if (cells != width) {
            throw new IllegalStateException("a row has " + cells + " cells, but there are " + width + " columns");
        }
        out.append(row.append('\n'));
        row.setLength(0);
        cells = 0;
    }

    private void startCell() {
        if (cells++ > 0) {
            row.append(',');
        }
    }

    private static boolean startsFormula(String text) {
        return !text.isEmpty() && FORMULA_STARTS.indexOf(text.charAt(0)) >= 0;
    }

    /** Several values with spaces between them are an array in one cell. A sum such as {@code -1 +2} is not. */
    private static boolean holdsOnlyValues(String text) {
        if (Numerals.isNumber(text)) {
            return true;
        }
        if (text.contains(" +") || text.contains("- ")) {
            return false;
        }
        for (String word : text.split(" ", -1)) {
            if (!VALUE.matcher(word).matches()) {
                return false;
            }
        }
        return true;
    }

    /** Quotes protect CSV's special characters, and any that other readers take as a separator or a comment. */
    private static boolean needsQuotes(String cell) {
        for (int i = 0; i < cell.length(); i++) {
            if (",\"\n\r;\t#".indexOf(cell.charAt(i)) >= 0) {
                return true;
            }
        }
        return false;
    }
}
