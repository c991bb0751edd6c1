package dev.costate.formats.internal.tree;

import dev.costate.formats.FormatException;
import dev.costate.formats.internal.files.TextDecoder;
import dev.costate.formats.internal.text.InputLimits;
import dev.costate.formats.internal.text.Messages;
import dev.costate.formats.internal.tree.ParsedValue.ValueKind;
import java.util.Locale;

/** A position in a TOML or JSON document, and the lexical work that the two have in common. */
public final class Lexer {
    public static final int END = -1;

    private static final int FIRST_CURLY_QUOTE = 0x2018;
    private static final int LAST_CURLY_QUOTE = 0x201E;

    private final String text;
    private final String source;
    private final boolean hasLines;
    private int position;
    private int line = 1;
    private long valuesLeft = InputLimits.values();

    public Lexer(String text, String source, boolean hasLines) {
        this.text = TextDecoder.normalise(text);
        this.source = source;
        this.hasLines = hasLines;
    }

    public int line() {
        return line;
    }

    public int peek() {
        return peek(0);
    }

    public int peek(int ahead) {
        return position + ahead < text.length() ? text.charAt(position + ahead) : END;
    }

    public char next() {
        char c = text.charAt(position++);
        if (c == '\n') {
            line++;
        }
        return c;
    }

    /** Moves past the next character if it is this one, and tells whether it was. */
    public boolean take(char expected) {
        boolean found = peek() == expected;
        if (found) {
            next();
        }
        return found;
    }

    public void expect(char expected, String description) {
        if (!take(expected)) {
            throw unexpected(description);
        }
    }

    public void skipAny(String characters) {
        while (peek() != END && characters.indexOf(peek()) >= 0) {
            next();
        }
    }

    /** The run of ASCII letters, digits and the given punctuation that starts here; it may be empty. */
    public String word(String punctuation) {
        int start = position;
        while (isLetterOrDigit(peek()) || (peek() != END && punctuation.indexOf(peek()) >= 0)) {
            position++;
        }
        return text.substring(start, position);
    }

    /** The value of an escape's hexadecimal digits. */
    public long hexadecimal(int digits) {
        long value = 0;
        for (int i = 0; i < digits; i++) {
            if (!isLetterOrDigit(peek()) || Character.digit(peek(), 16) < 0) {
                throw unexpected(digits + " hexadecimal digits in the escape (a backslash itself is written \\\\)");
            }
            value = value * 16 + Character.digit(next(), 16);
        }
        return value;
    }

    /** The character for an escape that both formats know, with the lexer just past the backslash. */
    public char simpleEscape() {
        int index = peek() == END ? -1 : "btnfr\"\\".indexOf(peek());
        if (index < 0) {
            throw unexpected("an escape such as \\n after the backslash (a backslash itself is written \\\\)");
        }
        next();
        return "\b\t\n\f\r\"\\".charAt(index);
    }

    /** A new value, which counts towards the limit for one document. */
    public ParsedValue value(ValueKind kind, String content, int startLine) {
        valuesLeft--;
        if (valuesLeft < 0) {
            throw error(InputLimits.tooManyValues());
        }
        return new ParsedValue(kind, content, source, hasLines ? startLine : 0);
    }

    /** A new, empty table or list that starts on the current line. */
    public ParsedValue container(ValueKind kind, int depth) {
        if (depth > InputLimits.DEPTH) {
            throw error(InputLimits.TOO_DEEP);
        }
        return value(kind, "", line);
    }

    public FormatException error(String cause) {
        return error(line, cause);
    }

    public FormatException error(int atLine, String cause) {
        return hasLines ? new FormatException(source, atLine, cause) : new FormatException(source, cause);
    }

    public FormatException unexpected(String expected) {
        return error("expected " + expected + ", but found " + upcoming());
    }

    public static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isLetterOrDigit(int c) {
        return isDigit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }

    private String upcoming() {
        int c = peek();
        if (c == END) {
            return "the end of the text";
        }
        if (c == '\n') {
            return "the end of the line";
        }
        if (c >= FIRST_CURLY_QUOTE && c <= LAST_CURLY_QUOTE) {
            return "a curly quote; use straight quotes";
        }
        if (c != ' ' && Character.isSpaceChar(c)) {
            return "a no-break or other special space; use an ordinary one";
        }
        if (c < ' ' || (c > '~' && !Character.isLetter(c))) {
            return String.format(Locale.ROOT, "the character U+%04X", text.codePointAt(position));
        }
        int lineEnd = text.indexOf('\n', position);
        return Messages.quote(text.substring(position, lineEnd < 0 ? text.length() : lineEnd));
    }
}
