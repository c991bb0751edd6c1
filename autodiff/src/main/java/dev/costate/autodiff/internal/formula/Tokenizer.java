package dev.costate.autodiff.internal.formula;

import dev.costate.autodiff.FormulaException;
import java.util.List;
import java.util.Set;

/** Splits a formula into numbers, names and symbols, one token ahead of the parser. */
final class Tokenizer {
    enum Kind {
        NUMBER,
        NAME,
        SYMBOL,
        END
    }

    private static final List<String> SYMBOLS =
            List.of("**", "<=", ">=", "==", "!=", "//", "+", "-", "*", "/", "^", "<", ">", "(", ")", ",");
    private static final Set<String> KEYWORDS = Set.of("and", "or", "not");

    private final String text;
    private int start;
    private int end;
    private Kind kind = Kind.END;
    private String token = "";

    Tokenizer(String text) {
        this.text = text;
        advance();
    }

    Kind kind() {
        return kind;
    }

    String token() {
        return token;
    }

    int position() {
        return start;
    }

    /** Moves past the symbol if it is next. */
    boolean accept(String symbol) {
        boolean found = kind == Kind.SYMBOL && token.equals(symbol);
        if (found) {
            advance();
        }
        return found;
    }

    FormulaException error(String cause) {
        return new FormulaException(cause, text, start);
    }

    void advance() {
        start = end;
        while (Character.isWhitespace(at(start)) || Character.isSpaceChar(at(start))) {
            start++;
        }
        if (start == text.length()) {
            take(Kind.END, start);
        } else if (isDigit(start) || (at(start) == '.' && isDigit(start + 1))) {
            take(Kind.NUMBER, numberEnd());
        } else if (startsName(text.codePointAt(start))) {
            int stop = pathEnd(nameEnd(start));
            take(KEYWORDS.contains(text.substring(start, stop)) ? Kind.SYMBOL : Kind.NAME, stop);
        } else {
            take(Kind.SYMBOL, symbolEnd());
        }
    }

    private void take(Kind found, int stop) {
        kind = found;
        end = stop;
        token = text.substring(start, stop);
    }

    /** Takes in the parts of a name such as {@code arm.inertia[0,1]}. */
    private int pathEnd(int from) {
        int stop = from;
        while (true) {
            int next = partEnd(stop);
            if (next == stop) {
                return stop;
            }
            stop = next;
        }
    }

    /** The end of a part such as {@code .inertia} or {@code [0,1]}, or {@code from} itself if none starts there. */
    private int partEnd(int from) {
        if (at(from) == '.' && startsName(at(from + 1))) {
            return nameEnd(from + 1);
        }
        if (at(from) != '[') {
            return from;
        }
        int close = from + 1;
        while (isDigit(close) || at(close) == ',') {
            close++;
        }
        boolean hasIndices = close > from + 1 && at(close) == ']';
        return hasIndices ? close + 1 : from;
    }

    private int symbolEnd() {
        for (String symbol : SYMBOLS) {
            if (text.startsWith(symbol, start)) {
                return start + symbol.length();
            }
        }
        String hint = switch (at(start)) {
            case '=' -> "; compare with '=='";
            case '&', '|', '!' -> "; write 'and', 'or' and 'not'";
            case '%' -> "; write a - b*floor(a/b)";
            case '\u2212', '\u2013' -> "; write the minus sign as '-'";
            default -> "";
        };
        throw error("unexpected character '" + Character.toString(text.codePointAt(start)) + "'" + hint);
    }

    private int numberEnd() {
        int stop = digitsEnd(start);
        if (at(stop) == '.') {
            stop = digitsEnd(stop + 1);
        }
        if (at(stop) == 'e' || at(stop) == 'E') {
            boolean signed = at(stop + 1) == '+' || at(stop + 1) == '-';
            int exponent = signed ? stop + 2 : stop + 1;
            if (isDigit(exponent)) {
                stop = digitsEnd(exponent);
            }
        }
        return stop;
    }

    /** As in Python, an underscore may stand between two digits. */
    private int digitsEnd(int from) {
        int stop = from;
        while (isDigit(stop) || (stop > from && at(stop) == '_' && isDigit(stop + 1))) {
            stop++;
        }
        return stop;
    }

    private boolean isDigit(int index) {
        return at(index) >= '0' && at(index) <= '9';
    }

    private char at(int index) {
        return index < text.length() ? text.charAt(index) : '\0';
    }

    private static boolean startsName(int codePoint) {
        return Character.isLetter(codePoint) || codePoint == '_';
    }

    private static boolean continuesName(int codePoint) {
        return startsName(codePoint) || Character.isDigit(codePoint);
    }

    private int nameEnd(int from) {
        int stop = from;
        while (stop < text.length() && continuesName(text.codePointAt(stop))) {
            stop += Character.charCount(text.codePointAt(stop));
        }
        return stop;
    }
}
