package dev.costate.formats.internal.tables;

import dev.costate.formats.FormatException;
import dev.costate.formats.internal.text.Messages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The named columns of a table file. The cells share one buffer, since a string for each would take far more memory.
 */
public final class TableCells {
    private final String source;
    private final TextRow header;
    private final List<String> headings = new ArrayList<>();
    private final List<String> names = new ArrayList<>();
    /** For each name, the place of its cell in a row of the file. */
    private final List<Integer> places = new ArrayList<>();

    private final List<String> warnings = new ArrayList<>();
    private final List<String> rowNames = new ArrayList<>();
    private final char separator;
    private final boolean lenient;
    private final DecimalMarks marks;
    private final StringBuilder buffer = new StringBuilder();
    /** In a lenient table, the rows that have too few or too many cells. */
    private final BitSet ragged = new BitSet();

    private @Nullable TextRow units;
    /** For each cell, row by row, where it ends in the buffer. */
    private int[] ends = new int[64];
    /** For each row, its line in the file. */
    private int[] lines = new int[64];

    private int cells;
    private int rows;

    TableCells(String source, TableLayout layout, TextRow header, boolean lenient) {
        this.lenient = lenient;
        this.separator = layout.separator;
        this.source = source;
        this.header = header;
        this.marks = new DecimalMarks(layout.separator);
        if (layout.hasRowNames()) {
            headings.add("");
        }
        Set<String> seen = new HashSet<>();
        for (String cell : header.cells().subList(0, header.filledWidth())) {
            // What pandas calls an index column that it has read and saved again.
            String name = headings.isEmpty() && cell.equals("Unnamed: 0") ? "" : withoutApostrophe(cell);
            headings.add(name);
            if (!name.isEmpty()) {
                if (!seen.add(name)) {
                    throw new FormatException(source, header.line(), "two columns are named " + Messages.quote(name));
                }
                names.add(name);
                places.add(headings.size() - 1);
            }
        }
    }

    public List<String> names() {
        return List.copyOf(names);
    }

    /** What the row of units gives for a column, which may be nothing. */
    public String unit(int column) {
        return units == null ? "" : units.cell(places.get(column));
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    public List<String> rowNames() {
        return List.copyOf(rowNames);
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
        return withoutApostrophe(buffer.substring(index == 0 ? 0 : ends[index - 1], ends[index]));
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

    List<Integer> places() {
        return List.copyOf(places);
    }

    void setUnits(TextRow row) {
        units = row;
    }

    void warn(String warning) {
        warnings.add(warning);
    }

    /** Whether all that a row has is beside the table. */
    boolean isBeside(TextRow row) {
        for (int place = 0; place < headings.size(); place++) {
            if (!row.cell(place).isEmpty()) {
                return false;
            }
        }
        return !overflows(row);
    }

    /**
     * Whether a row has cells beyond the last heading that are not just notes beside the table. A spreadsheet pads the
     * header to the width of its notes. Other cells there mean that the row has shifted, as decimal commas make it.
     */
    private boolean overflows(TextRow row) {
        if (row.filledWidth() <= headings.size()) {
            return false;
        }
        boolean isPadded = row.filledWidth() <= header.width();
        boolean standsApart = row.cell(headings.size()).isEmpty();
        boolean hasNumbers = row.cells().stream().skip(headings.size()).anyMatch(Numerals::isNumber);
        boolean areNotes = hasNumbers ? isPadded && standsApart : isPadded || standsApart;
        return !areNotes;
    }

    void add(TextRow row) {
        ragged.set(rows, row.width() < headings.size() || overflows(row));
        if (ragged.get(rows) && !lenient) {
            throw wrongWidth(row);
        }
        for (int i = 0; i < headings.size(); i++) {
            String cell = row.cell(i);
            if (!headings.get(i).isEmpty()) {
                marks.observe(cell);
                ends = withRoom(ends, cells);
                ends[cells++] = buffer.append(cell).length();
            } else if (i == 0) {
                rowNames.add(withoutApostrophe(cell));
            } else if (Numerals.isNumber(cell)) {
                throw new FormatException(
                        source, row.line(), "column " + (i + 1) + " has a value but no name on line " + header.line());
            }
        }
        lines = withRoom(lines, rows);
        lines[rows++] = row.line();
    }

    private FormatException wrongWidth(TextRow row) {
        boolean tooMany = row.width() > headings.size();
        int count = tooMany ? row.filledWidth() : row.width();
        String advice = tooMany && separator == ',' ? "; decimal commas need semicolons between cells" : "";
        return new FormatException(
                source,
                row.line(),
                "this row has " + count + (count == 1 ? " cell" : " cells") + ", but the header on line "
                        + header.line() + " has " + headings.size() + advice);
    }

    /** Removes the apostrophe that keeps a spreadsheet from running text as a formula. */
    private static String withoutApostrophe(String cell) {
        boolean isEscaped = cell.length() > 1 && cell.charAt(0) == '\'' && "=+-@".indexOf(cell.charAt(1)) >= 0;
        return isEscaped ? cell.substring(1) : cell;
    }

    private static int[] withRoom(int[] array, int used) {
        return used < array.length ? array : Arrays.copyOf(array, used + used / 2);
    }
}
