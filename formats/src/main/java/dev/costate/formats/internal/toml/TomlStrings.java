package dev.costate.formats.internal.toml;

import dev.costate.formats.internal.tree.Lexer;

/** TOML's four kinds of string. */
final class TomlStrings {
    private static final char ESCAPE = 0x1B;
    private static final int DELETE = 0x7F;

    private TomlStrings() {}

    static boolean startsHere(Lexer in) {
        return in.peek() == '"' || in.peek() == '\'';
    }

    static boolean isForbidden(int c) {
        return (c < ' ' && c != '\t' && c != '\n') || c == DELETE;
    }

    static String read(Lexer in, boolean mayBeMultiline) {
        int startLine = in.line();
        char quote = in.next();
        boolean multiline = mayBeMultiline && in.peek() == quote && in.peek(1) == quote;
        if (multiline) {
            in.next();
            in.next();
            in.take('\n');
        }
        var text = new StringBuilder();
        while (true) {
            int c = in.peek();
            if (c == Lexer.END || (c == '\n' && !multiline)) {
                throw in.error(startLine, "the text that starts here has no closing quote");
            }
            if (isForbidden(c)) {
                throw in.unexpected("printable text");
            }
            in.next();
            if (c == quote) {
                if (!multiline || closesMultiline(in, quote, text)) {
                    return text.toString();
                }
            } else if (c == '\\' && quote == '"') {
                escape(in, multiline, text);
            } else {
                text.append((char) c);
            }
        }
    }

    /** Up to two quotes before the closing three still belong to the text. */
    private static boolean closesMultiline(Lexer in, char quote, StringBuilder text) {
        int run = 1;
        while (run < 5 && in.take(quote)) {
            run++;
        }
        text.append(String.valueOf(quote).repeat(run % 3));
        return run >= 3;
    }

    private static void escape(Lexer in, boolean multiline, StringBuilder text) {
        int c = in.peek();
        if (multiline && (c == ' ' || c == '\t' || c == '\n')) {
            in.skipAny(" \t");
            in.expect('\n', "the end of the line after the backslash");
            in.skipAny(" \t\n");
        } else if (in.take('e')) {
            text.append(ESCAPE);
        } else if (in.take('x')) {
            text.append((char) in.hexadecimal(2));
        } else if (c == 'u' || c == 'U') {
            long code = in.hexadecimal(in.next() == 'u' ? 4 : 8);
            if (code > Character.MAX_CODE_POINT
                    || (code >= Character.MIN_SURROGATE && code <= Character.MAX_SURROGATE)) {
                throw in.error("the escape does not stand for a Unicode character");
            }
            text.appendCodePoint((int) code);
        } else {
            text.append(in.simpleEscape());
        }
    }
}
