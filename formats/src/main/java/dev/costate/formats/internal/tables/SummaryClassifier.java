package dev.costate.formats.internal.tables;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tells totals, means and the like from data. A label alone proves nothing, since a scenario may well be called
 * {@code average}, so the row's numbers are checked against the rows that the table has so far.
 */
final class SummaryClassifier {
    enum RowKind {
        DATA,
        SUMMARY,
        /** It is taken as data, but the user must be told. */
        DOUBTFUL,
        /** It can only be a total by its label, and its numbers are not the sums. */
        WRONG_TOTAL
    }

    private static final Set<String> PLAIN_TOTALS = Set.of("total", "total:", "totals", "grand total", "sum", "summe");

    /** With fewer numbers than this, as in 1, 2, 3, the last is often the sum of the others by chance. */
    private static final int FEWEST_TERMS_BEYOND_CHANCE = 3;

    private final TableCells table;
    private final ColumnKinds kinds;
    /** For each of the table's columns, the place of its cell in a row of the file. */
    private final List<Integer> places;

    SummaryClassifier(TableCells table, ColumnKinds kinds, List<Integer> places) {
        this.table = table;
        this.kinds = kinds;
        this.places = places;
    }

    static boolean hasLabel(TextRow row) {
        return labelPlace(row) >= 0;
    }

    /** The place of the first cell that names a statistic, or -1. */
    static int labelPlace(TextRow row) {
        for (int place = 0; place < row.width(); place++) {
            String cell = row.cell(place);
            // Numbers start with a digit, a sign or a mark, none of which comes after '9'. This spares them the search.
            boolean isText = cell.endsWith("%") || (!cell.isEmpty() && cell.charAt(0) > '9');
            if (isText && SummaryStatistic.namedIn(cell) != null) {
                return place;
            }
        }
        return -1;
    }

    /** A labelled row with data below it can be the summary of the group of rows that begins at {@code first}. */
    RowKind classifyAmongData(TextRow row, int first) {
        SummaryStatistic statistic = statistic(row);
        if (statistic == null || row.numbers() == 0) {
            return RowKind.DATA;
        }
        boolean agrees = matchesStatistic(statistic, row, first);
        if (agrees && (statistic == SummaryStatistic.SUM || cannotBeData(row))) {
            return RowKind.SUMMARY;
        }
        // Two rows and their midpoint are a usual start for a list of scenarios.
        boolean isSuspect = statistic == SummaryStatistic.MEAN && table.rows() - first >= FEWEST_TERMS_BEYOND_CHANCE;
        return agrees && isSuspect ? RowKind.DOUBTFUL : RowKind.DATA;
    }

    /**
     * A labelled row with no data below it can be the summary of its group or of all.
     *
     * @param named the statistics that the rows at the end name, this one included
     */
    RowKind classifyAtEnd(TextRow row, int first, Set<SummaryStatistic> named) {
        SummaryStatistic statistic = statistic(row);
        // Without a mean beside it, a label such as 50% is more likely a setting.
        boolean isSetting = statistic == SummaryStatistic.QUARTILE && !named.contains(SummaryStatistic.MEAN);
        if (statistic == null || isSetting || table.rows() == 0) {
            return RowKind.DATA;
        }
        if (cannotBeData(row)) {
            return RowKind.SUMMARY;
        }
        if (matchesStatistic(statistic, row, 0) || (first > 0 && matchesStatistic(statistic, row, first))) {
            // The largest of each value is a scenario that people do try.
            boolean isExtreme = statistic == SummaryStatistic.MINIMUM || statistic == SummaryStatistic.MAXIMUM;
            return isExtreme && named.size() == 1 ? RowKind.DOUBTFUL : RowKind.SUMMARY;
        }
        int place = labelPlace(row);
        if (PLAIN_TOTALS.contains(row.cell(place).toLowerCase(Locale.ROOT))) {
            return place == 0 ? RowKind.WRONG_TOTAL : RowKind.DOUBTFUL;
        }
        return classifyUnlabelled(row);
    }

    /** Classifies the last row when its label is missing or is no word that we know. */
    RowKind classifyUnlabelled(TextRow row) {
        boolean lacksLabel = lacksLabel(row);
        int sums = 0;
        for (int column = 0; column < places.size(); column++) {
            String cell = row.cell(places.get(column));
            if (Numerals.isNumber(cell) && kinds.holdsNumbers(places.get(column))) {
                double[] above = numbersAbove(column, 0);
                long terms = Arrays.stream(above).filter(number -> number != 0).count();
                if (above.length < 2 || !(matches(cell, SummaryStatistic.SUM, above) || lacksLabel)) {
                    return RowKind.DATA;
                }
                if (terms >= FEWEST_TERMS_BEYOND_CHANCE && matches(cell, SummaryStatistic.SUM, above)) {
                    sums++;
                }
            }
        }
        if (lacksLabel) {
            return matchesStatistic(SummaryStatistic.SUM, row, 0) || matchesStatistic(SummaryStatistic.MEAN, row, 0)
                    ? RowKind.SUMMARY
                    : RowKind.DATA;
        }
        if (sums < 2) {
            return RowKind.DATA;
        }
        return row.words() > 0 ? RowKind.SUMMARY : RowKind.DOUBTFUL;
    }

    /** Whether the first column is filled in all rows but this. */
    private boolean lacksLabel(TextRow row) {
        return !places.isEmpty()
                && row.cell(places.get(0)).isEmpty()
                && IntStream.range(0, table.rows())
                        .noneMatch(above -> table.text(above, 0).isEmpty());
    }

    static @Nullable SummaryStatistic statistic(TextRow row) {
        int place = labelPlace(row);
        return place < 0 ? null : SummaryStatistic.namedIn(row.cell(place));
    }

    /** Whether a row starts with its label where the data have numbers, or leaves the first of their numbers out. */
    private boolean cannotBeData(TextRow row) {
        int place = labelPlace(row);
        boolean startsWithLabel = row.cells().subList(0, place).stream().allMatch(String::isEmpty);
        return (startsWithLabel && kinds.holdsNumbers(place))
                || (!places.isEmpty() && kinds.holdsNumbers(places.get(0)) && lacksLabel(row));
    }

    /** Whether enough of a row's numbers are this statistic of the rows from {@code first} on. */
    private boolean matchesStatistic(SummaryStatistic statistic, TextRow row, int first) {
        int informative = 0;
        int matching = 0;
        for (int column = 0; column < places.size(); column++) {
            String cell = row.cell(places.get(column));
            double[] above = Numerals.isNumber(cell) ? numbersAbove(column, first) : new double[0];
            if (isInformative(statistic, above) && !continuesCount(cell, above)) {
                informative++;
                matching += matches(cell, statistic, above) ? 1 : 0;
            }
        }
        if (statistic == SummaryStatistic.SUM && hasLabel(row)) {
            // A row of totals often gives the mean of what cannot be added.
            return matching > 0;
        }
        // Rows of data often share most of their values with the least, the greatest or the middle one.
        return statistic == SummaryStatistic.MEAN
                ? 2 * matching > informative
                : matching == informative && informative > 0;
    }

    /**
     * Whether a match in this column would mean anything. Zeros have the sum 0 and equal numbers are their own mean,
     * which a further row of data would match too.
     */
    private static boolean isInformative(SummaryStatistic statistic, double[] above) {
        return switch (statistic) {
            case SUM -> Arrays.stream(above).filter(number -> number != 0).count() > 1;
            case COUNT, SPREAD -> above.length > 1;
            default -> Arrays.stream(above).anyMatch(number -> number != above[0]);
        };
    }

    /** Whether the column numbers the rows, this one included. */
    private static boolean continuesCount(String cell, double[] above) {
        return value(cell) == above[0] + above.length
                && IntStream.range(0, above.length).allMatch(row -> above[row] == above[0] + row);
    }

    /**
     * Whether a cell is the statistic of the numbers above it, to the digits that it shows. Terms that were rounded too
     * may move a sum a little further.
     */
    private static boolean matches(String cell, SummaryStatistic statistic, double[] above) {
        double shown = value(cell);
        if (!Double.isFinite(shown)) {
            return false;
        }
        double lastDigit = lastDigit(cell);
        double rounding = statistic == SummaryStatistic.SUM ? lastDigit * Math.sqrt(above.length) : lastDigit;
        double allowed = Math.min(0.51 * rounding, 0.02 * Math.abs(shown)) + 1e-6 * Math.abs(shown);
        return statistic.of(above).stream().anyMatch(exact -> Math.abs(exact - shown) <= allowed);
    }

    private double[] numbersAbove(int column, int first) {
        return IntStream.range(first, table.rows())
                .mapToDouble(row -> value(table.text(row, column)))
                .filter(Double::isFinite)
                .toArray();
    }

    private static double value(String cell) {
        String plain = Numerals.plain(cell);
        return plain == null ? Double.NaN : Double.parseDouble(plain.replace(',', '.'));
    }

    /** The value of one unit in the cell's last digit. */
    private static double lastDigit(String cell) {
        try {
            return Math.pow(
                    10, -new BigDecimal(String.valueOf(Numerals.plain(cell)).replace(',', '.')).scale());
        } catch (NumberFormatException hugeExponent) {
            return 0;
        }
    }
}
