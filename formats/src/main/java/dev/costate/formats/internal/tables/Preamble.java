package dev.costate.formats.internal.tables;

import java.util.List;

/** Finds the end of the settings that an instrument writes above its table, such as {@code Record Length,2500}. */
final class Preamble {
    private Preamble() {}

    /**
     * How many rows to pass over. They are followed by a row of names, and none of them could be data below that row.
     */
    static int length(List<TextRow> rows, ExpectedNames expected) {
        int length = 0;
        int afterLastValues = 0;
        int mostExpected = 0;
        for (int index = 0; index < rows.size(); index++) {
            TextRow row = rows.get(index);
            if (row.comment()) {
                continue;
            }
            if (!row.hasOnlyWords()) {
                afterLastValues = index + 1;
                continue;
            }
            int found = expected.countIn(row);
            if (afterLastValues == length && found == 0) {
                continue;
            }
            List<TextRow> body = bodyBelow(rows, index);
            if (!heads(row, body) || isTimeOfDay(row, body)) {
                continue;
            }
            // Rows below a header with the expected names are data, unless a better header follows.
            boolean isBetter = found > mostExpected || mostExpected == 0;
            boolean isFirstExpected = found > 0 && mostExpected == 0;
            if (isFirstExpected || (isBetter && areSettings(rows.subList(0, afterLastValues), body))) {
                length = afterLastValues;
            }
            mostExpected = Math.max(mostExpected, found);
        }
        return length;
    }

    /** A setting such as {@code Time,noon} starts like a header, but has no numbers below it in that column. */
    private static boolean isTimeOfDay(TextRow row, List<TextRow> body) {
        return row.filled() == 2 && HeadingUnits.isTime(row.cell(0)) && !new ColumnKinds(body).holdsNumbers(0);
    }

    /**
     * The rows with values that follow a row of words, and any rows of words directly below it, up to the next such
     * row.
     */
    private static List<TextRow> bodyBelow(List<TextRow> rows, int index) {
        int from = index;
        while (from < rows.size() && !hasValues(rows.get(from))) {
            from++;
        }
        int to = from;
        while (to < rows.size() && !rows.get(to).isPlainWords()) {
            to++;
        }
        return rows.subList(from, to).stream().filter(row -> !row.comment()).toList();
    }

    private static boolean hasValues(TextRow row) {
        return !row.comment() && !row.hasOnlyWords();
    }

    /** Whether a row of names is as wide as the numbers below it. */
    private static boolean heads(TextRow names, List<TextRow> body) {
        return !body.isEmpty()
                && body.get(0).numbers() > 0
                && names.filledWidth() >= body.get(0).filledWidth()
                && names.filledWidth() <= body.get(0).width();
    }

    private static boolean areSettings(List<TextRow> above, List<TextRow> body) {
        var kinds = new ColumnKinds(body);
        int width = body.get(0).width();
        for (TextRow row : above) {
            if (!hasValues(row)) {
                continue;
            }
            boolean startsWithKey = Numerals.isWord(row.cell(0));
            boolean isNarrower = row.width() < width;
            boolean isUnlikeData = row.width() != width || kinds.contradicts(row);
            boolean isSetting = startsWithKey ? isUnlikeData : isNarrower && row.numbers() <= 1;
            if (!isSetting) {
                return false;
            }
        }
        return true;
    }
}
