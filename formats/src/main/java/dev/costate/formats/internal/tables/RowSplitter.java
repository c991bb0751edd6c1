package dev.costate.formats.internal.tables;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Splits text into rows for one choice of separator. It refuses nothing, since the choice may be a wrong guess.
 *
 * <p>Tablesaw brings the univocity parser, which is not used here for two reasons. In a new JVM it takes 37 ms of
 * processor time to try the four separators on 200 rows, where this takes 6 ms. And the search for the header needs
 * more than cells: whether a row starts with a quote, whether a quote is stray, the cells of a comment, a comment that
 * follows a number, and runs of spaces and tabs as one separator.
 */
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
    TextRow next() {
        while (position < text.length()) {
            TextRow row = row();
            if (row.filledWidth() > 0) {
                return row;
            }
        }
        return null;
    }

    private TextRow row() {
        int startLine = line;
        strayQuote = false;
        skipPadding();
        int start = position;
        boolean comment = startsComment();
        while (comment && peek() == '#') {
            position++;
        }
        skipPadding();
        String mark = comment ? text.substring(start, position) : "";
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
        return new TextRow(startLine, cells, mark, comment, startsQuoted, strayQuote);
    }

    private boolean anotherCell() {
        skipPadding();
        if (separator == SPACES) {
            return peek() != '\n' && !startsComment();
        }
        if (peek() != separator) {
            return false;
        }
        position++;
        return true;
    }

    private String bareCell() {
        int start = position;
        int end = start;
        while (!endsCell(peek())) {
            char c = peek();
            // After a number, a # starts a comment. After text, as in "run #3", it belongs to the cell.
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

    /** The cell whose quote opens here, or null if that is not properly closed; the position then stays. */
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
