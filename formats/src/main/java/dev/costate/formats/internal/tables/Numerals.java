package dev.costate.formats.internal.tables;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The ways in which tables spell numbers and missing values. */
public final class Numerals {
    private static final char MINUS_SIGN = 0x2212;
    private static final Set<String> MISSING = Set.of(
            "", "NaN", "nan", "NAN", "-nan", "+nan", "NA", "na", "N/A", "n/a", "#N/A", "<NA>", "null", "NULL", "None",
            "missing");
    private static final Set<String> INFINITE = Set.of("inf", "infinity");
    private static final Pattern GROUPED = Pattern.compile(
            "[+-]?[1-9]\\d{0,2}([.,' \\u00A0\\u202F\\u2019])\\d{3}(?:\\1\\d{3}){0,9}(?:(?!\\1)[.,]\\d+)?");

    private Numerals() {}

    /** Whether a cell is a number with either decimal mark. */
    public static boolean isNumber(String cell) {
        return plain(cell) != null;
    }

    /** Whether a cell is neither a number nor a missing value. */
    static boolean isWord(String cell) {
        return !isMissing(cell) && !isNumber(cell);
    }

    static boolean isMissing(String cell) {
        return MISSING.contains(cell);
    }

    /**
     * A number with an ASCII sign, an {@code e} exponent and at most one mark, which may be a comma; or null if the
     * cell is no number. Thousands separators are removed where they cannot be decimal marks.
     */
    static @Nullable String plain(String cell) {
        String text = cell.replace(MINUS_SIGN, '-');
        int start = afterSign(text, 0);
        int end = afterDigits(text, start);
        boolean hasDigits = end > start;
        if (text.startsWith(".", end) || (text.startsWith(",", end) && afterDigits(text, end + 1) > end + 1)) {
            int fraction = end + 1;
            end = afterDigits(text, fraction);
            hasDigits |= end > fraction;
        }
        if (!hasDigits) {
            boolean infinite = INFINITE.contains(text.substring(start).toLowerCase(Locale.ROOT));
            return infinite ? text.substring(0, start) + "Infinity" : null;
        }
        if (end == text.length()) {
            return text;
        }
        if ("eEdD".indexOf(text.charAt(end)) >= 0) {
            int exponent = afterSign(text, end + 1);
            boolean complete = exponent < text.length() && afterDigits(text, exponent) == text.length();
            return complete ? text.replace(text.charAt(end), 'e') : null;
        }
        var grouped = GROUPED.matcher(text);
        return grouped.matches() ? text.replace(grouped.group(1), "") : null;
    }

    /** Whether the one mark in a cell, as in 1,234 or 1.234, could as well separate thousands. */
    static boolean couldBeThousands(String cell, int mark) {
        int start = cell.charAt(0) == MINUS_SIGN ? 1 : afterSign(cell, 0);
        return cell.length() == mark + 4
                && mark > start
                && mark <= start + 3
                && cell.charAt(start) != '0'
                && afterDigits(cell, start) == mark
                && afterDigits(cell, mark + 1) == cell.length();
    }

    /** Only ASCII digits count, unlike in {@link Character#isDigit(char)}. */
    static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    private static int afterSign(String text, int at) {
        return text.startsWith("-", at) || text.startsWith("+", at) ? at + 1 : at;
    }

    private static int afterDigits(String text, int from) {
        int at = from;
        while (at < text.length() && isDigit(text.charAt(at))) {
            at++;
        }
        return at;
    }
}
