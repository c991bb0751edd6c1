package dev.costate.formats;

import dev.costate.formats.internal.Cells;
import dev.costate.formats.internal.Messages;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An immutable table with named columns, read from text as people and programs save it.
 *
 * <p>Cells may be separated by commas, semicolons, tabs or runs of spaces, and may be quoted. Titles above the header, a
 * row of units below it, {@code #} comments, blank rows and an unnamed first column are passed over. The header may
 * itself be a comment, as numpy writes it. Numbers may have decimal commas or Fortran exponents. What could be read in
 * two ways, such as a lone {@code 1,234}, is refused.
 */
public final class DataTable {
    private final Cells cells;
    private final List<String> columns;

    private DataTable(Cells cells) {
        this.cells = cells;
        this.columns = cells.names();
    }

    public static DataTable read(Path file) {
        return parse(TextFiles.read(file), file.toString());
    }

    /** Parses text that messages will call {@code source}. */
    public static DataTable parse(String text, String source) {
        return new DataTable(Cells.parse(text, source, false));
    }

    /** As {@link #parse}, but a cell that is no number reads as NaN, and so do all of a row that has too few or too many. Choose it where rows stand alone. */
    public static DataTable parseLeniently(String text, String source) {
        return new DataTable(Cells.parse(text, source, true));
    }

    /** The column names, in file order. */
    public List<String> columns() {
        return columns;
    }

    /** The number of rows, which is at least one. */
    public int rowCount() {
        return cells.rows();
    }

    /** The column with this name, exactly or else in another letter case; two of the latter are an error. */
    public @Nullable String findColumn(String name) {
        if (columns.contains(name)) {
            return name;
        }
        String found = null;
        for (String column : columns) {
            if (column.equalsIgnoreCase(name)) {
                if (found != null) {
                    throw error(Messages.quote(name) + " could be the column " + Messages.quote(found) + " or "
                            + Messages.quote(column));
                }
                found = column;
            }
        }
        return found;
    }

    /** The column of this name, or if that is null the one named {@code t} or {@code time}. It must exist. */
    public String timeColumn(@Nullable String name) {
        if (name != null) {
            return columns.get(index(name));
        }
        // A T beside a time column is more likely a temperature.
        String found = columns.contains("t") ? "t" : findColumn("time");
        found = found == null ? findColumn("t") : found;
        if (found == null) {
            throw error("there is no time column named t or time; the columns are " + String.join(", ", columns));
        }
        return found;
    }

    /** A column's numbers, with NaN where a cell is empty or says NaN, NA, N/A or the like. */
    public double[] numbers(String column) {
        int index = index(column);
        double[] values = new double[rowCount()];
        for (int row = 0; row < values.length; row++) {
            values[row] = cells.number(row, index);
        }
        return values;
    }

    /** A column's numbers, none of which may be missing or infinite. */
    public double[] finiteNumbers(String column) {
        double[] values = numbers(column);
        for (int row = 0; row < values.length; row++) {
            if (!Double.isFinite(values[row])) {
                int index = index(column);
                String cell = cells.text(row, index);
                throw cells.error(
                        row,
                        index,
                        "must be a finite number, not " + (cell.isEmpty() ? "empty" : Messages.quote(cell)));
            }
        }
        return values;
    }

    /** A column's cells as they were written, trimmed and unquoted. */
    public List<String> text(String column) {
        int index = index(column);
        List<String> values = new ArrayList<>(rowCount());
        for (int row = 0; row < rowCount(); row++) {
            values.add(cells.text(row, index));
        }
        return Collections.unmodifiableList(values);
    }

    /** An error to throw, placed at the header's line. */
    public FormatException error(String cause) {
        return new FormatException(cells.headerPlace(), cause);
    }

    /** An error to throw, placed at the line of a row counted from 0. */
    public FormatException error(int row, String cause) {
        return new FormatException(cells.place(Objects.checkIndex(row, rowCount())), cause);
    }

    private int index(String name) {
        String column = findColumn(name);
        if (column == null) {
            throw error("there is no column " + Messages.quote(name) + "; " + Spelling.hint(name, columns));
        }
        return columns.indexOf(column);
    }
}
