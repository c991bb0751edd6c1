package dev.costate.formats.internal.tables;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a row below a table may say of its columns, and the labels that spreadsheets and people give such rows. */
enum SummaryStatistic {
    SUM("total totals subtotal sum sums Σ ∑ summe gesamt insgesamt gesamtergebnis zwischensumme somme suma soma somma "
            + "totale totaal som summa razem итого всего сумма 合計 合计 总计 総計 합계"),
    MEAN(
            "mean means average averages all overall avg ave ø mittelwert mittel durchschnitt moyenne media média promedio gemiddelde "
                    + "medel średnia среднее 平均 平均值 평균"),
    MEDIAN("median médiane mediana"),
    QUARTILE("25% 50% 75% q1 q3"),
    SPREAD("sd std stdev stddev deviation stabw standardabweichung écart sem se stderr var variance"),
    COUNT("count n anzahl"),
    MINIMUM("min minimum"),
    MAXIMUM("max maximum");

    private static final int LONGEST_LABEL = 40;
    private static final Pattern BETWEEN_WORDS = Pattern.compile("[ .:_()*=-]+");
    private static final Set<String> FILLERS = Set.of("", "standard", "st", "dev", "error", "type", "value");
    private static final Map<String, SummaryStatistic> BY_WORD = new HashMap<>();

    static {
        for (SummaryStatistic statistic : values()) {
            for (String word : statistic.words.toLowerCase(Locale.ROOT).split(" ", -1)) {
                BY_WORD.put(word, statistic);
            }
        }
    }

    private final String words;

    SummaryStatistic(String words) {
        this.words = words;
    }

    /**
     * The statistic that a label names. A sum or a mean may be one word of several, as in {@code North total}. The
     * names of the others are too common for that, as in {@code after 30 min}.
     */
    static @Nullable SummaryStatistic namedIn(String label) {
        if (label.length() > LONGEST_LABEL) {
            return null;
        }
        SummaryStatistic named = null;
        boolean hasOtherWords = false;
        for (String word : BETWEEN_WORDS.split(label.toLowerCase(Locale.ROOT), -1)) {
            SummaryStatistic meaning = BY_WORD.get(word);
            if (named == null) {
                named = meaning;
            }
            hasOtherWords |= meaning == null && !FILLERS.contains(word);
        }
        return !hasOtherWords || named == SUM || named == MEAN ? named : null;
    }

    /** Its values over some numbers, by each of the usual conventions. */
    List<Double> of(double[] numbers) {
        int count = numbers.length;
        double[] sorted = Arrays.stream(numbers).sorted().toArray();
        double sum = Arrays.stream(numbers).sum();
        double squares = Arrays.stream(numbers)
                .map(number -> (number - sum / count) * (number - sum / count))
                .sum();
        double variance = squares / (count - 1);
        return switch (this) {
            case SUM -> List.of(sum);
            case MEAN -> List.of(sum / count);
            case MEDIAN -> List.of(quantile(sorted, 0.5));
            case QUARTILE -> List.of(quantile(sorted, 0.25), quantile(sorted, 0.5), quantile(sorted, 0.75));
            case SPREAD ->
                List.of(
                        Math.sqrt(variance),
                        Math.sqrt(squares / count),
                        Math.sqrt(variance / count),
                        variance,
                        squares / count);
            case COUNT -> List.of((double) count);
            case MINIMUM -> List.of(sorted[0]);
            case MAXIMUM -> List.of(sorted[count - 1]);
        };
    }

    /** A quantile, interpolated between neighbours, as spreadsheets and pandas do. */
    private static double quantile(double[] sorted, double share) {
        double place = share * (sorted.length - 1);
        int below = (int) place;
        return sorted[below] + (place - below) * (sorted[(int) Math.ceil(place)] - sorted[below]);
    }
}
