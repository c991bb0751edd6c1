package dev.costate.formats;

import dev.costate.formats.internal.tables.HeadingUnits;
import dev.costate.formats.internal.tables.TableCells;
import dev.costate.formats.internal.tables.TableReader;
import dev.costate.formats.internal.text.Messages;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * An immutable table with named columns, read from text as people and programs save it.
 *
 * <p>Cells may be separated by commas, semicolons, tabs or runs of spaces, and may be quoted. Titles and settings above
 * the header, rows of units below it, {@code #} comments, blank rows, an unnamed first column, notes beside or below
 * the table and summary rows are passed over. The header may itself be a comment, as numpy writes it. Numbers may have
 * decimal commas or Fortran exponents. What could be read in two ways, such as a lone {@code 1,234}, is refused, or
 * else is among the {@link #warnings}.
 */
public final class DataTable {
    private final TableCells cells;
    private final List<String> columns;
    private final List<HeadingUnits.SplitHeading> headings = new ArrayList<>();

    private DataTable(TableCells cells) {
        this.cells = cells;
        this.columns = cells.names();
        for (String column : columns) {
            headings.add(HeadingUnits.split(column));
        }
    }

    public static DataTable read(Path file) {
        return read(file, List.of());
    }

    /** Reads a file. Where several rows could be the header, it takes the one with most of the expected names. */
    public static DataTable read(Path file, Collection<String> expectedColumns) {
        return new DataTable(TableReader.read(TextFiles.read(file), file.toString(), false, expectedColumns));
    }

    /** Parses text that messages will call {@code source}. */
    public static DataTable parse(String text, String source) {
        return new DataTable(TableReader.read(text, source, false, List.of()));
    }

    /**
     * Parses text whose rows stand alone, so that a bad one must not cost the others. A cell that is no number reads as
     * NaN, and so does every cell of a row that has too few or too many.
     */
    public static DataTable parseLeniently(String text, String source) {
        return new DataTable(TableReader.read(text, source, true, List.of()));
    }

    /** The column names, in file order. */
    public List<String> columns() {
        return columns;
    }

    /** The number of rows, which is at least one. */
    public int rowCount() {
        return cells.rows();
    }

    /**
     * Rows that were left out although they may be data, or kept although they may be none. Pass these on to the user.
     */
    public List<String> warnings() {
        return cells.warnings();
    }

    /**
     * The column with this name: exactly, or else with a unit after it, as in {@code time (h)}, or else in another
     * letter case. Two that match equally well are an error.
     */
    public @Nullable String findColumn(String name) {
        if (columns.contains(name)) {
            return name;
        }
        String found = onlyColumn(name, column -> headings.get(column).name().equals(name));
        if (found == null) {
            found = onlyColumn(name, column -> columns.get(column).equalsIgnoreCase(name));
        }
        if (found == null) {
            found = onlyColumn(name, column -> headings.get(column).name().equalsIgnoreCase(name));
        }
        return found;
    }

    /** A column's heading without its unit: {@code conc} for {@code conc (mg/L)}. */
    public String withoutUnit(String column) {
        return headings.get(index(column)).name();
    }

    /**
     * The unit that a column's heading or the row of units gives, or else an empty text. Numbers are never converted.
     */
    public String unit(String column) {
        int index = index(column);
        String unit = headings.get(index).unit();
        return unit.isEmpty() ? cells.unit(index) : unit;
    }

    /** The column of this name, or if that is null the one named {@code t} or {@code time}. It must exist. */
    public String timeColumn(@Nullable String name) {
        if (name != null) {
            return columns.get(index(name));
        }
        // A T beside a time column is more likely a temperature.
        String found = columns.contains("t") ? "t" : findColumn("time");
        if (found == null) {
            found = findColumn("t");
        }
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

    /**
     * The cells of an unnamed first column, in which pandas and R number or name the rows. Without one, it is empty.
     */
    public List<String> rowNames() {
        return cells.rowNames();
    }

    /** An error to throw, placed at the header's line. */
    public FormatException error(String cause) {
        return new FormatException(cells.headerPlace(), cause);
    }

    /** An error to throw, placed at the line of a row counted from 0. */
    public FormatException error(int row, String cause) {
        return new FormatException(cells.place(Objects.checkIndex(row, rowCount())), cause);
    }

    private @Nullable String onlyColumn(String name, IntPredicate matches) {
        String found = null;
        for (int column = 0; column < columns.size(); column++) {
            if (matches.test(column)) {
                if (found != null) {
                    throw error(Messages.quote(name) + " could be the column " + Messages.quote(found) + " or "
                            + Messages.quote(columns.get(column)));
                }
                found = columns.get(column);
            }
        }
        return found;
    }

    private int index(String name) {
        String column = findColumn(name);
        if (column == null) {
            throw error("there is no column " + Messages.quote(name) + "; " + Spelling.hint(name, columns));
        }
        return columns.indexOf(column);
    }
}
