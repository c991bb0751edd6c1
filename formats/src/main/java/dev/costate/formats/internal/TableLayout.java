package dev.costate.formats.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the first rows of a table look like under one separator: how many numbers, how wide, and which is the header. */
final class TableLayout {
    private static final char[] SEPARATORS = {'\t', ';', ',', RowSplitter.SPACES};
    private static final int SAMPLE_ROWS = 200;
    private static final Pattern UNIT = Pattern.compile("|-|%|[\\[(].*[\\])]|(?:[kmcnuµ]?(?:s|m|g|N|Pa|V|A|W|J|Hz|rad)"
            + "|sec|min|h|d|days?|yr|years?|deg|°[CF]?|K|ft|rpm|bar|mol|L)(?:\\^?\\d|[/*·].+)?");

    final char separator;
    final @Nullable Row header;

    private final List<Row> sample = new ArrayList<>();
    private final List<Row> data = new ArrayList<>();
    private int numbers;
    private int width;
    private int filledWidth;

    private TableLayout(String text, char separator) {
        this.separator = separator;
        var splitter = new RowSplitter(text, separator);
        int rows = 0;
        for (Row row = splitter.next(); row != null && rows < SAMPLE_ROWS; row = splitter.next()) {
            if (row.line() > 1 || !text.startsWith("sep=")) {
                sample.add(row);
                rows += row.comment() ? 0 : 1;
            }
        }
        measure();
        header = findHeader();
    }

    /**
     * The layout that yields most numbers under a header that fits. Splitting decimal commas at most doubles the count,
     * so a layout with under half of the highest count is wrong even if a header happens to fit it.
     */
    static TableLayout detect(String text) {
        List<TableLayout> layouts = new ArrayList<>();
        int most = 0;
        for (char separator : SEPARATORS) {
            var layout = new TableLayout(text, separator);
            layouts.add(layout);
            most = Math.max(most, layout.numbers);
        }
        TableLayout best = layouts.get(0);
        for (TableLayout layout : layouts) {
            if (layout.rank(most) > best.rank(most)) {
                best = layout;
            }
        }
        return best;
    }

    /** R's write.table starts each row with a quoted name and gives that column no cell in the header. */
    boolean hasRowNames() {
        if (header == null || header.width() != width - 1) {
            return false;
        }
        for (Row row : data) {
            if (!row.startsQuoted()) {
                return false;
            }
        }
        return true;
    }

    boolean hasNumbers() {
        return numbers > 0;
    }

    static boolean isUnits(Row row) {
        for (String cell : row.cells()) {
            if (!UNIT.matcher(cell).matches()) {
                return false;
            }
        }
        return true;
    }

    private long rank(int mostNumbers) {
        if (mostNumbers == 0) {
            // Words alone say little: spaces occur in most text, the other separators rarely by chance.
            return header == null || width < 2 ? 0 : separator == RowSplitter.SPACES ? 1 : 2;
        }
        if (header == null || !(fits(header) || hasRowNames()) || 2 * numbers < mostNumbers) {
            return numbers;
        }
        long rank = mostNumbers;
        for (Row row : data) {
            rank += row.line() > header.line() ? row.numbers() : 0;
        }
        return rank;
    }

    /** Takes the commonest width among the rows with numbers, or among all rows if none has any. */
    private void measure() {
        List<Row> all = new ArrayList<>();
        List<Row> numeric = new ArrayList<>();
        for (Row row : sample) {
            int count = row.comment() ? 0 : row.numbers();
            numbers += count;
            if (count > 0) {
                numeric.add(row);
            }
            if (!row.comment()) {
                all.add(row);
            }
        }
        List<Row> voters = numeric.isEmpty() ? all : numeric;
        Map<Integer, Integer> votes = new HashMap<>();
        for (Row row : voters) {
            int count = votes.getOrDefault(row.width(), 0) + 1;
            votes.put(row.width(), count);
            if (count >= votes.getOrDefault(width, 0)) {
                width = row.width();
            }
        }
        for (Row row : voters) {
            if (row.width() == width) {
                data.add(row);
            }
        }
        // The median, so that one stray cell beside the table does not disqualify the header.
        List<Integer> filled = new ArrayList<>();
        for (Row row : data) {
            filled.add(row.filledWidth());
        }
        filled.sort(null);
        filledWidth = filled.isEmpty() ? 0 : filled.get((filled.size() - 1) / 2);
    }

    private boolean fits(Row row) {
        return row.filledWidth() >= filledWidth && row.filledWidth() <= width;
    }

    /**
     * The last fitting row of names above the data; or else a fitting comment, as numpy writes; or else a fitting row
     * that mixes names and numbers; or else the last row of names, whose misfit the reader will report.
     */
    private @Nullable Row findHeader() {
        Row names = null;
        Row comment = null;
        Row mixed = null;
        Row misfit = null;
        for (Row row : sample) {
            int words = row.words();
            boolean onlyWords = words == row.filled();
            if (row.comment()) {
                comment = mixed == null && words > 0 && fits(row) ? row : comment;
            } else if (onlyWords && fits(row)) {
                if (names == null || (numbers > 0 && !isUnits(row) && words >= row.filledWidth() - 1)) {
                    names = row;
                }
            } else if (onlyWords) {
                misfit = mixed == null ? row : misfit;
            } else if (fits(row) || row.width() == width) {
                if (names != null || (words == 0 && fits(row))) {
                    break;
                }
                mixed = mixed == null && fits(row) ? row : mixed;
            }
        }
        if (names != null) {
            return names;
        }
        boolean misfitIsNearer = misfit != null && comment != null && misfit.line() > comment.line();
        if (comment != null && !misfitIsNearer) {
            return comment;
        }
        return misfit != null && (mixed == null || mixed.startsQuoted() || misfit.filled() > 1) ? misfit : mixed;
    }
}
