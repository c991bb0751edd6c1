package dev.costate.formats.internal.toml;

import dev.costate.formats.internal.text.Messages;
import dev.costate.formats.internal.tree.Lexer;
import dev.costate.formats.internal.tree.ParsedValue;
import dev.costate.formats.internal.tree.ParsedValue.ValueKind;
import java.math.BigInteger;
import java.time.YearMonth;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** TOML's unquoted values: numbers, booleans, dates and times. */
final class TomlBareValues {
    private static final String PUNCTUATION = "_+-.:";
    private static final int DATE_LENGTH = 10;
    private static final int LONGEST_RADIX_INTEGER = 200;

    private TomlBareValues() {}

    static ParsedValue read(Lexer in) {
        String word = in.word(PUNCTUATION);
        if (word.isEmpty()) {
            throw in.unexpected("a value");
        }
        if (word.equals("true") || word.equals("false")) {
            return in.value(ValueKind.BOOLEAN, word, in.line());
        }
        String digits = digits(word);
        if (digits != null) {
            return in.value(ValueKind.NUMBER, digits, in.line());
        }
        if (word.length() == DATE_LENGTH && in.peek() == ' ' && Lexer.isDigit(in.peek(1))) {
            word += in.next() + in.word(PUNCTUATION);
        }
        if (Dates.isDateOrTime(word)) {
            return in.value(ValueKind.TEXT, word, in.line());
        }
        String advice = Character.isLetter(word.charAt(0))
                ? "text and formulas go in quotes, and true and false are in lower case"
                : "numbers are written like 7, 0.5, 2.0 or 1e-3, and formulas go in quotes";
        throw in.error(Messages.quote(word) + " is not a value; " + advice);
    }

    /** A number in the form that {@link Double#parseDouble} reads, or null if the word is none. */
    private static @Nullable String digits(String word) {
        int start = afterSign(word, 0);
        if (word.length() == start + 3 && word.endsWith("inf")) {
            return word.charAt(0) == '-' ? "-Infinity" : "Infinity";
        }
        if (word.length() == start + 3 && word.endsWith("nan")) {
            return "NaN";
        }
        int radix = radix(word);
        if (radix != 10) {
            return word.length() <= LONGEST_RADIX_INTEGER && afterDigits(word, 2, radix) == word.length()
                    ? new BigInteger(word.substring(2).replace("_", ""), radix).toString()
                    : null;
        }
        int end = word.startsWith("0", start) ? start + 1 : afterDigits(word, start, 10);
        if (word.startsWith(".", end)) {
            end = afterDigits(word, end + 1, 10);
        }
        if (word.startsWith("e", end) || word.startsWith("E", end)) {
            end = afterDigits(word, afterSign(word, end + 1), 10);
        }
        return end == word.length() ? word.replace("_", "") : null;
    }

    /** The base that a prefix such as 0x gives, or else 10. */
    private static int radix(String word) {
        if (word.length() <= 2 || word.charAt(0) != '0') {
            return 10;
        }
        return switch (word.charAt(1)) {
            case 'x' -> 16;
            case 'o' -> 8;
            case 'b' -> 2;
            default -> 10;
        };
    }

    private static int afterSign(String word, int at) {
        return word.startsWith("+", at) || word.startsWith("-", at) ? at + 1 : at;
    }

    /** The end of a run of digits with single underscores between them, or -1 if there is no such run. */
    private static int afterDigits(String word, int from, int radix) {
        int at = from;
        while (at < word.length() && Character.digit(word.charAt(at), radix) >= 0) {
            at++;
            if (word.startsWith("_", at)) {
                at++;
            }
        }
        return at == from || word.charAt(at - 1) == '_' ? -1 : at;
    }

    /** In a class of its own so that files without dates never compile the pattern. */
    private static final class Dates {
        private static final String MINUTE = "(?:[01]\\d|2[0-3]):[0-5]\\d";
        private static final String TIME = MINUTE + "(?::(?:[0-5]\\d|60)(?:\\.\\d+)?)?";
        private static final Pattern DATE_OR_TIME = Pattern.compile(
                TIME + "|(\\d{4})-(0[1-9]|1[0-2])-(\\d\\d)(?:[Tt ]" + TIME + "(?:[Zz]|[+-]" + MINUTE + ")?)?");

        static boolean isDateOrTime(String word) {
            var match = DATE_OR_TIME.matcher(word);
            if (!match.matches()) {
                return false;
            }
            if (match.group(1) == null) {
                return true;
            }
            YearMonth month = YearMonth.of(Integer.parseInt(match.group(1)), Integer.parseInt(match.group(2)));
            return month.isValidDay(Integer.parseInt(match.group(3)));
        }
    }
}
