package dev.costate.formats.internal.tables;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the first rows of a table look like under one separator: how many numbers, how wide, and which is the header.
 */
final class TableLayout {
    private static final char[] SEPARATORS = {'\t', ';', ',', RowSplitter.SPACES};
    private static final int SAMPLE_ROWS = 200;
    /** For a table whose header is not among the usual number of rows, as after a long preamble. */
    private static final int LONG_SAMPLE_ROWS = 5000;

    final char separator;
    final @Nullable TextRow header;

    private final List<TextRow> sample;
    private final List<TextRow> data = new ArrayList<>();
    private int numbers;
    private int width;
    private int filledWidth;

    private TableLayout(List<TextRow> rows, char separator, ExpectedNames expected) {
        this.separator = separator;
        sample = rows.subList(Preamble.length(rows, expected), rows.size());
        measure();
        header = new HeaderSearch(sample, this, expected).header();
    }

    static TableLayout detect(String text, ExpectedNames expected) {
        TableLayout layout = best(text, SAMPLE_ROWS, expected);
        if (expected.isEmpty() || layout.hasExpectedHeader(expected)) {
            return layout;
        }
        TableLayout further = best(text, LONG_SAMPLE_ROWS, expected);
        return further.hasExpectedHeader(expected) ? further : layout;
    }

    private boolean hasExpectedHeader(ExpectedNames expected) {
        return header != null && expected.countIn(header) > 0;
    }

    private static List<TextRow> firstRows(String text, char separator, int count) {
        List<TextRow> rows = new ArrayList<>();
        var splitter = new RowSplitter(text, separator);
        int plainRows = 0;
        while (plainRows < count) {
            TextRow row = splitter.next();
            if (row == null) {
                break;
            }
            // Excel may state its separator on the first line.
            if (row.line() > 1 || !text.startsWith("sep=")) {
                rows.add(row);
                plainRows += row.comment() ? 0 : 1;
            }
        }
        return CommentClassifier.withLabelledRows(rows, count);
    }

    /**
     * The layout that yields most numbers under a header that fits. Splitting decimal commas at most doubles the count,
     * so a layout with under half of the highest count is wrong even if a header happens to fit it.
     */
    private static TableLayout best(String text, int sampleRows, ExpectedNames expected) {
        List<TableLayout> layouts = new ArrayList<>();
        int most = 0;
        for (char separator : SEPARATORS) {
            var layout = new TableLayout(firstRows(text, separator, sampleRows), separator, expected);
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
        for (TextRow row : data) {
            if (!row.startsQuoted()) {
                return false;
            }
        }
        return true;
    }

    boolean hasNumbers() {
        return numbers > 0;
    }

    /** The first few rows of data, which have the usual width and some numbers. */
    List<TextRow> dataBelow(TextRow heading) {
        return data.stream().filter(row -> row.line() > heading.line()).toList();
    }

    int width() {
        return width;
    }

    /** How likely this separator is the right one, given the most numbers that any separator yields. */
    private long rank(int mostNumbers) {
        if (mostNumbers == 0) {
            if (header == null || width < 2) {
                return 0;
            }
            // Words alone say little: spaces occur in most text, the other separators rarely by chance.
            return separator == RowSplitter.SPACES ? 1 : 2;
        }
        if (header == null || !(fits(header) || hasRowNames()) || 2 * numbers < mostNumbers) {
            return numbers;
        }
        long rank = mostNumbers;
        for (TextRow row : data) {
            rank += row.line() > header.line() ? row.numbers() : 0;
        }
        return rank;
    }

    /** Takes the commonest width among the rows with numbers, or among all rows if none has any. */
    private void measure() {
        List<TextRow> all = new ArrayList<>();
        List<TextRow> numeric = new ArrayList<>();
        for (TextRow row : sample) {
            int count = row.comment() ? 0 : row.numbers();
            numbers += count;
            if (count > 0) {
                numeric.add(row);
            }
            if (!row.comment()) {
                all.add(row);
            }
        }
        List<TextRow> voters = numeric.isEmpty() ? all : numeric;
        Map<Integer, Integer> votes = new HashMap<>();
        for (TextRow row : voters) {
            int count = votes.getOrDefault(row.width(), 0) + 1;
            votes.put(row.width(), count);
            if (count >= votes.getOrDefault(width, 0)) {
                width = row.width();
            }
        }
        for (TextRow row : voters) {
            if (row.width() == width) {
                data.add(row);
            }
        }
        filledWidth = medianFilledWidth(data);
    }

    /** The median is taken so that one stray cell beside the table does not disqualify the header. */
    private static int medianFilledWidth(List<TextRow> rows) {
        List<Integer> widths = new ArrayList<>();
        for (TextRow row : rows) {
            widths.add(row.filledWidth());
        }
        widths.sort(null);
        return widths.isEmpty() ? 0 : widths.get((widths.size() - 1) / 2);
    }

    /** Whether a row could head the data. A spreadsheet may have notes to the right, under padding instead of names. */
    boolean fits(TextRow row) {
        if (row.filledWidth() >= filledWidth) {
            return row.filledWidth() <= width;
        }
        return row.width() == width && !row.comment() && hasOnlyNotesFrom(row.filledWidth());
    }

    private boolean hasOnlyNotesFrom(int place) {
        boolean hasGap = true;
        boolean hasNumbersBefore = false;
        boolean hasNumbersAfter = false;
        for (TextRow row : data) {
            hasGap &= row.cell(place).isEmpty();
            for (int column = 0; column < row.width(); column++) {
                hasNumbersBefore |= column < place && Numerals.isNumber(row.cell(column));
                hasNumbersAfter |= column >= place && Numerals.isNumber(row.cell(column));
            }
        }
        return hasNumbersBefore && (hasGap || !hasNumbersAfter);
    }
}
