package dev.costate.formats.internal.tables;

import dev.costate.formats.FormatException;
import dev.costate.formats.internal.files.TextDecoder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Goes through the rows below a table's header, keeps the data, and says what it doubts about the others. */
public final class TableReader {
    private static final int MOST_ROWS_BELOW_THE_DATA = 20;
    private static final int MOST_LINES_LISTED = 5;

    private final String source;
    private final TableLayout layout;
    private final TextRow header;
    private final TableCells table;
    private final ColumnKinds kinds;
    private final CommentClassifier comments;
    private final SummaryClassifier summaries;

    /** The header and the rows of units below it. Files that are joined end to end repeat them. */
    private final List<List<String>> headRows = new ArrayList<>();
    /** The latest row, and any labelled ones and notes before it. What they are depends on whether data follow. */
    private final Deque<TextRow> undecided = new ArrayDeque<>();
    /** Labels such as "total" that rows of data have, and that therefore name a kind of data. */
    private final Set<String> categories = new HashSet<>();

    private final List<Integer> doubtfulComments = new ArrayList<>();
    private final List<Integer> summaryLines = new ArrayList<>();
    private final List<Integer> doubtfulData = new ArrayList<>();
    private final List<Integer> wordLines = new ArrayList<>();
    /** The first row of the table below the latest summary. */
    private int firstOfGroup;

    private TableReader(String source, TableLayout layout, TextRow header, boolean lenient) {
        this.source = source;
        this.layout = layout;
        this.header = header;
        table = new TableCells(source, layout, header, lenient);
        List<TextRow> data = layout.dataBelow(header);
        List<TextRow> unlabelled =
                data.stream().filter(row -> !SummaryClassifier.hasLabel(row)).toList();
        List<TextRow> typical = unlabelled.isEmpty() ? data : unlabelled;
        kinds = new ColumnKinds(typical);
        comments = new CommentClassifier(
                header, typical.stream().filter(row -> row.mark().isEmpty()).toList());
        summaries = new SummaryClassifier(table, kinds, table.places());
        headRows.add(header.cells());
    }

    /** Reads a table whose header is likely to have some of the expected names, of which there may be none. */
    public static TableCells read(String rawText, String source, boolean lenient, Collection<String> expected) {
        String text = TextDecoder.normalise(rawText);
        TableLayout layout = TableLayout.detect(text, new ExpectedNames(expected));
        TextRow header = layout.header;
        if (header == null) {
            throw new FormatException(
                    source,
                    text.isBlank() ? "the file is empty" : "the table needs a first row that names its columns");
        }
        var reader = new TableReader(source, layout, header, lenient);
        var splitter = new RowSplitter(text, layout.separator);
        for (TextRow row = splitter.next(); row != null; row = splitter.next()) {
            if (row.line() > header.line()) {
                reader.accept(row);
            }
        }
        return reader.finish();
    }

    private void accept(TextRow line) {
        TextRow row = line;
        if (line.comment()) {
            CommentClassifier.LineKind kind = comments.classify(line);
            if (kind == CommentClassifier.LineKind.DOUBTFUL) {
                doubtfulComments.add(line.line());
            }
            if (kind != CommentClassifier.LineKind.DATA) {
                return;
            }
            row = line.uncommented();
        }
        if (row.strayQuote()) {
            throw new FormatException(source, row.line(), "a quoted cell lacks its closing quote or goes on after it");
        }
        if (headRows.contains(row.cells()) || table.isBeside(row)) {
            return;
        }
        if (table.rows() == 0 && undecided.isEmpty() && describesColumns(row)) {
            passOverUnits(row);
            return;
        }
        if (!mayBeFooter(row)) {
            while (!undecided.isEmpty()) {
                settleAmongData(undecided.remove());
            }
        } else if (undecided.size() == MOST_ROWS_BELOW_THE_DATA) {
            settleAmongData(undecided.remove());
        }
        undecided.add(row);
    }

    /** Whether a row has words, and no values, where the data have numbers. The unit of a pure number may be 1. */
    private boolean describesColumns(TextRow row) {
        if (!layout.hasNumbers() || row.words() == 0) {
            return false;
        }
        boolean hasUnits = false;
        boolean hasOnes = false;
        for (String cell : row.cells()) {
            if (Numerals.isNumber(cell) && !cell.equals("1")) {
                return false;
            }
            hasOnes |= cell.equals("1");
        }
        for (int column = 0; column < row.width(); column++) {
            hasUnits |= kinds.holdsNumbers(column) && HeadingUnits.isSymbol(row.cell(column));
        }
        return hasOnes ? hasUnits : kinds.contradicts(row) || HeadingUnits.isRowOfUnits(row);
    }

    private void passOverUnits(TextRow row) {
        boolean isLabelled =
                kinds.holdsLabels(0) && !row.cell(0).matches("(?i)|units?:?|einheit|text|string|name|label|id");
        if (isLabelled && row.cells().stream().noneMatch(HeadingUnits::isKnown)) {
            wordLines.add(row.line());
        } else if (headRows.size() == 1) {
            table.setUnits(row);
        }
        headRows.add(row.cells());
    }

    private boolean mayBeFooter(TextRow row) {
        int place = SummaryClassifier.labelPlace(row);
        return isNote(row) || (place >= 0 && !categories.contains(category(row, place)));
    }

    /** A label together with the column that it stands in. */
    private static String category(TextRow row, int place) {
        return place + " " + row.cell(place);
    }

    /** Whether a row is text alone on its line, such as the source of the data. */
    private boolean isNote(TextRow row) {
        return header.filled() > 1 && layout.hasNumbers() && row.filled() == 1 && row.words() == 1;
    }

    private boolean isFooter(TextRow row, Set<SummaryStatistic> named) {
        return isNote(row) || summaries.classifyAtEnd(row, firstOfGroup, named) == SummaryClassifier.RowKind.SUMMARY;
    }

    private void settleAmongData(TextRow row) {
        boolean isLabelled = !isNote(row) && mayBeFooter(row);
        settle(row, isLabelled ? summaries.classifyAmongData(row, firstOfGroup) : SummaryClassifier.RowKind.DATA);
    }

    private void settle(TextRow row, SummaryClassifier.RowKind kind) {
        if (kind == SummaryClassifier.RowKind.WRONG_TOTAL) {
            throw new FormatException(
                    source,
                    row.line(),
                    "this looks like a row of totals, not data, though its numbers are not the sums; delete it or put"
                            + " # before it");
        }
        if (kind == SummaryClassifier.RowKind.SUMMARY) {
            summaryLines.add(row.line());
            firstOfGroup = table.rows();
            return;
        }
        if (kind == SummaryClassifier.RowKind.DOUBTFUL) {
            doubtfulData.add(row.line());
        }
        int place = SummaryClassifier.labelPlace(row);
        if (place >= 0 && categories.size() < MOST_ROWS_BELOW_THE_DATA) {
            categories.add(category(row, place));
        }
        table.add(row);
    }

    private TableCells finish() {
        settleLastRows();
        if (table.rows() == 0) {
            throw new FormatException(source, header.line(), "the table has no rows below its header");
        }
        warnOfDoubts();
        return table;
    }

    /** Decides the rows that are still open at the end of the file, where a footer may be. */
    private void settleLastRows() {
        Set<SummaryStatistic> named = undecided.stream()
                .flatMap(row -> Stream.ofNullable(SummaryClassifier.statistic(row)))
                .collect(Collectors.toSet());
        int previousLine = header.line();
        boolean inFooter = false;
        while (!undecided.isEmpty()) {
            TextRow row = undecided.remove();
            if (isNote(row) && table.rows() > 0) {
                // Directly below the data, it could be a row that was cut short.
                if (!inFooter && row.line() == previousLine + 1 && row.cell(0).matches("\\S*\\w\\S*")) {
                    wordLines.add(row.line());
                }
                inFooter = true;
            } else if (!undecided.stream().allMatch(below -> isFooter(below, named))) {
                settleAmongData(row);
            } else if (mayBeFooter(row)) {
                settle(row, summaries.classifyAtEnd(row, firstOfGroup, named));
            } else {
                settle(row, summaries.classifyUnlabelled(row));
            }
            previousLine = row.line();
        }
    }

    private void warnOfDoubts() {
        warn(
                doubtfulComments,
                "taken as a comment, though it has all the cells of a row; to keep a label that starts with #, put it in"
                        + " quotes, and to mark a comment, put a space after the #");
        warn(
                summaryLines,
                "left out as a summary of the rows above it; put # before such a row, or rename it if it is data");
        warn(
                doubtfulData,
                "taken as data, though it looks like a summary of the rows above it; if it is one, put # before it");
        warn(wordLines, "left out, since it has no numbers");
    }

    private void warn(List<Integer> lines, String outcome) {
        if (lines.size() == 1) {
            table.warn(source + ":" + lines.get(0) + ": 1 row is " + outcome);
        } else if (lines.size() > 1) {
            String listed =
                    lines.stream().limit(MOST_LINES_LISTED).map(String::valueOf).collect(Collectors.joining(", "));
            table.warn(source + ": " + lines.size() + " rows, on lines " + listed
                    + (lines.size() > MOST_LINES_LISTED ? " and so on" : "") + ": each is " + outcome);
        }
    }
}
