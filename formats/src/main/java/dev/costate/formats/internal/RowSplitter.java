package dev.costate.formats.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits text into rows for one choice of separator. It refuses nothing, since the choice may be a wrong guess. */
final class RowSplitter {
    /** As a separator, stands for any run of spaces and tabs. */
    static final char SPACES = ' ';

    private static final List<String> SPREADSHEET_ERRORS =
            List.of("#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!");

    private final String text;
    private final char separator;
    private int position;
    private int line = 1;
    private boolean strayQuote;

    RowSplitter(String text, char separator) {
        this.text = text;
        this.separator = separator;
    }

    /** The next row that has anything in it, or null at the end. */
    @Nullable
    Row next() {
        while (position < text.length()) {
            Row row = row();
            if (row.filledWidth() > 0) {
                return row;
            }
        }
        return null;
    }

    private Row row() {
        int startLine = line;
        strayQuote = false;
        skipPadding();
        boolean comment = startsComment();
        while (comment && peek() == '#') {
            position++;
        }
        skipPadding();
        boolean startsQuoted = peek() == '"';
        List<String> cells = new ArrayList<>();
        do {
            skipPadding();
            String quoted = peek() == '"' ? quotedCell(comment) : null;
            cells.add(quoted != null ? quoted : bareCell());
        } while (anotherCell());
        while (peek() != '\n') {
            position++;
        }
        position++;
        line++;
        return new Row(startLine, cells, comment, startsQuoted, strayQuote);
    }

    private boolean anotherCell() {
        skipPadding();
        if (separator == SPACES) {
            return peek() != '\n' && !startsComment();
        }
        boolean more = peek() == separator;
        position += more ? 1 : 0;
        return more;
    }

    private String bareCell() {
        int start = position;
        int end = start;
        for (char c = peek(); !endsCell(c); c = peek()) {
            // After text, as in "run #3", the mark belongs to the cell.
            if (c == '#' && end < position && Numerals.isNumber(text.substring(start, end))) {
                break;
            }
            position++;
            if (!isPadding(c)) {
                end = position;
            }
        }
        return text.substring(start, end);
    }

    private @Nullable String quotedCell(boolean withinLine) {
        int start = position;
        int close = text.indexOf('"', start + 1);
        while (close >= 0 && text.startsWith("\"", close + 1)) {
            close = text.indexOf('"', close + 2);
        }
        if (close >= 0) {
            String cell = text.substring(start + 1, close);
            int lineEnds = cell.length() - cell.replace("\n", "").length();
            position = close + 1;
            if (separator != SPACES) {
                skipPadding();
            }
            if (endsCell(peek()) && !(withinLine && lineEnds > 0)) {
                line += lineEnds;
                return cell.replace("\"\"", "\"").strip();
            }
        }
        position = start;
        strayQuote = true;
        return null;
    }

    private boolean startsComment() {
        if (peek() != '#') {
            return false;
        }
        for (String error : SPREADSHEET_ERRORS) {
            if (text.startsWith(error, position)) {
                return false;
            }
        }
        return true;
    }

    private boolean endsCell(char c) {
        return c == '\n' || c == separator || (separator == SPACES && c == '\t');
    }

    private void skipPadding() {
        while (isPadding(peek())) {
            position++;
        }
    }

    private boolean isPadding(char c) {
        return c == ' '
                || (c == '\t' && separator != '\t')
                || (c > 127 && (Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT));
    }

    private char peek() {
        return position < text.length() ? text.charAt(position) : '\n';
    }
}
