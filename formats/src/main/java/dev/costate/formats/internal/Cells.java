package dev.costate.formats.internal;

import dev.costate.formats.FormatException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The named columns of a table file. Cells share one buffer, since a string for each would take far more memory. */
public final class Cells {
    private static final Set<String> SUM_LABELS = Set.of("total", "total:", "totals", "grand total", "sum");

    private final String source;
    private final Row header;
    private final List<String> headings = new ArrayList<>();
    private final List<String> names = new ArrayList<>();
    private final DecimalMarks marks;
    private final StringBuilder buffer = new StringBuilder();
    /** In a lenient table, the rows that have too few or too many cells. */
    private final BitSet ragged = new BitSet();

    private boolean lenient;
    private int[] ends = new int[64];
    private int[] lines = new int[64];
    private int cells;
    private int rows;

    private Cells(String source, TableLayout layout, Row header) {
        this.source = source;
        this.header = header;
        this.marks = new DecimalMarks(layout.separator);
        if (layout.hasRowNames()) {
            headings.add("");
        }
        Set<String> seen = new HashSet<>();
        for (String cell : header.cells().subList(0, header.filledWidth())) {
            // What pandas calls an index column that it has read and saved again.
            String name = headings.isEmpty() && cell.equals("Unnamed: 0") ? "" : unguarded(cell);
            headings.add(name);
            if (!name.isEmpty()) {
                if (!seen.add(name)) {
                    throw new FormatException(source, header.line(), "two columns are named " + Messages.quote(name));
                }
                names.add(name);
            }
        }
    }

    public static Cells parse(String rawText, String source, boolean lenient) {
        String text = TextDecoder.normalise(rawText);
        TableLayout layout = TableLayout.detect(text);
        Row header = layout.header;
        if (header == null) {
            throw new FormatException(
                    source,
                    text.isBlank() ? "the file is empty" : "the table needs a first row that names its columns");
        }
        var table = new Cells(source, layout, header);
        table.lenient = lenient;
        var splitter = new RowSplitter(text, layout.separator);
        for (Row row = splitter.next(); row != null; row = splitter.next()) {
            if (row.comment() || row.line() < header.line()) {
                continue;
            }
            if (row.strayQuote()) {
                throw new FormatException(
                        source, row.line(), "a quoted cell lacks its closing quote or goes on after it");
            }
            // Files joined end to end repeat their header.
            boolean isHeader = row.cells().equals(header.cells());
            if (!isHeader && !(table.rows == 0 && layout.hasNumbers() && TableLayout.isUnits(row))) {
                table.add(row, layout.separator);
            }
        }
        if (table.rows == 0) {
            throw new FormatException(source, header.line(), "the table has no rows below its header");
        }
        if (table.rows > 1 && SUM_LABELS.contains(table.text(table.rows - 1, 0).toLowerCase(Locale.ROOT))) {
            throw new FormatException(
                    table.place(table.rows - 1),
                    "this looks like a row of totals, not data; delete it or put # before it");
        }
        return table;
    }

    public List<String> names() {
        return List.copyOf(names);
    }

    public int rows() {
        return rows;
    }

    public String headerPlace() {
        return source + ":" + header.line();
    }

    public String place(int row) {
        return source + ":" + lines[row];
    }

    public String text(int row, int column) {
        int index = row * names.size() + column;
        return unguarded(buffer.substring(index == 0 ? 0 : ends[index - 1], ends[index]));
    }

    /** A cell's number, or NaN for a missing value. */
    public double number(int row, int column) {
        String cell = text(row, column);
        String plain = Numerals.plain(cell);
        if (Numerals.isMissing(cell) || (lenient && (plain == null || ragged.get(row)))) {
            return Double.NaN;
        }
        if (plain == null) {
            throw error(row, column, "must be a number, not " + Messages.quote(cell));
        }
        if (marks.isAmbiguous(cell)) {
            String decimal = plain.replace(',', '.');
            throw error(
                    row,
                    column,
                    "has " + Messages.quote(cell) + ", which could mean " + decimal + " or " + decimal.replace(".", "")
                            + "; save the table with one kind of decimal mark and no thousands separators");
        }
        return Double.parseDouble(plain.replace(',', '.'));
    }

    public FormatException error(int row, int column, String predicate) {
        return new FormatException(place(row), "column " + Messages.quote(names.get(column)) + " " + predicate);
    }

    private void add(Row row, char separator) {
        ragged.set(rows, row.width() < headings.size() || row.filledWidth() > headings.size());
        if (ragged.get(rows) && !lenient) {
            boolean tooMany = row.width() > headings.size();
            int count = tooMany ? row.filledWidth() : row.width();
            throw new FormatException(
                    source,
                    row.line(),
                    "this row has " + count + (count == 1 ? " cell" : " cells") + ", but the header on line "
                            + header.line() + " has " + headings.size()
                            + (tooMany && separator == ',' ? "; decimal commas need semicolons between cells" : ""));
        }
        for (int i = 0; i < headings.size(); i++) {
            String cell = i < row.width() ? row.cells().get(i) : "";
            if (!headings.get(i).isEmpty()) {
                marks.observe(cell);
                ends = withRoom(ends, cells);
                ends[cells++] = buffer.append(cell).length();
            } else if (i > 0 && !cell.isEmpty()) {
                throw new FormatException(
                        source, row.line(), "column " + (i + 1) + " has a value but no name on line " + header.line());
            }
        }
        lines = withRoom(lines, rows);
        lines[rows++] = row.line();
    }

    /** Removes the apostrophe that keeps a spreadsheet from running text as a formula. */
    private static String unguarded(String cell) {
        boolean guarded = cell.length() > 1 && cell.charAt(0) == '\'' && "=+-@".indexOf(cell.charAt(1)) >= 0;
        return guarded ? cell.substring(1) : cell;
    }

    private static int[] withRoom(int[] array, int used) {
        return used < array.length ? array : Arrays.copyOf(array, used + used / 2);
    }
}
