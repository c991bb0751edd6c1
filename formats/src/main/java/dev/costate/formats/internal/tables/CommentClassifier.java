package dev.costate.formats.internal.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Classifies the lines below a header that start with {@code #}. Such a line may be a remark, a row that someone has
 * switched off, or a row whose label starts so, as in {@code #2 engine out}.
 */
final class CommentClassifier {
    enum LineKind {
        COMMENT,
        DATA,
        /** It is taken as a comment, but the user must be told. */
        DOUBTFUL
    }

    private static final Pattern IDENTIFIER =
            Pattern.compile("(?i)(?:.*[ _])?(?:id|no\\.?|nr\\.?|number|#|run|case|sample|label|name|subject|trial)");

    private final TextRow header;
    private final ColumnKinds kinds;
    private final boolean othersExist;
    private final boolean labelsStartWithDigits;

    /** @param data the first rows below the header that do not start with the mark */
    CommentClassifier(TextRow header, List<TextRow> data) {
        this.header = header;
        kinds = new ColumnKinds(data);
        othersExist = !data.isEmpty();
        labelsStartWithDigits = data.stream().anyMatch(row -> startsWithDigit(row.cell(0)));
    }

    /**
     * The first lines of a table, with up to {@code count} rows uncommented if every row of data starts with the mark.
     * The table's shape could not be told without them.
     */
    static List<TextRow> withLabelledRows(List<TextRow> lines, int count) {
        int first = firstRowOfWordsBelowData(lines);
        List<TextRow> rows = new ArrayList<>(lines.subList(0, first));
        for (TextRow line : lines.subList(first, Math.min(first + count, lines.size()))) {
            boolean isLabelled = line.mark().equals("#") && line.uncommented().numbers() > 0;
            rows.add(isLabelled ? line.uncommented() : line);
        }
        return rows;
    }

    /** The index of the first row of words below all plain data, or the number of lines if there is none. */
    private static int firstRowOfWordsBelowData(List<TextRow> lines) {
        int belowData = lines.size();
        while (belowData > 0 && !isPlainData(lines.get(belowData - 1))) {
            belowData--;
        }
        for (int index = belowData; index < lines.size(); index++) {
            if (lines.get(index).isPlainWords()) {
                return index;
            }
        }
        return lines.size();
    }

    private static boolean isPlainData(TextRow row) {
        return !row.comment() && row.numbers() > 0 && !SummaryClassifier.hasLabel(row);
    }

    LineKind classify(TextRow line) {
        TextRow row = line.uncommented();
        boolean hasAllCells = row.width() >= header.filledWidth() && row.filledWidth() <= header.width();
        if (!hasAllCells || row.numbers() == 0 || SummaryClassifier.hasLabel(line) || hasWordAmongNumbers(row)) {
            return LineKind.COMMENT;
        }
        boolean markTouchesCell = line.mark().equals("#");
        boolean isNumbered = startsWithDigit(line.cell(0));
        if (!othersExist) {
            return markTouchesCell && !HeadingUnits.isTime(header.cell(0)) ? LineKind.DATA : LineKind.COMMENT;
        }
        if (kinds.holdsNumbers(0)) {
            // Before a measured number, the mark can only switch the row off.
            boolean identifies = IDENTIFIER.matcher(header.cell(0)).matches();
            return markTouchesCell && (identifies || Numerals.isWord(line.cell(0)))
                    ? LineKind.DOUBTFUL
                    : LineKind.COMMENT;
        }
        if (isNumbered && !labelsStartWithDigits) {
            // Without its mark, the label would be unlike all the others.
            return markTouchesCell ? LineKind.DATA : LineKind.DOUBTFUL;
        }
        return markTouchesCell ? LineKind.DOUBTFUL : LineKind.COMMENT;
    }

    private boolean hasWordAmongNumbers(TextRow row) {
        for (int column = 1; column < row.width(); column++) {
            if (kinds.holdsNumbers(column) && Numerals.isWord(row.cell(column))) {
                return true;
            }
        }
        return false;
    }

    private static boolean startsWithDigit(String cell) {
        return !cell.isEmpty() && Numerals.isDigit(cell.charAt(0));
    }
}
