package dev.costate.formats.internal.tree;

import dev.costate.formats.internal.text.Messages;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A value as a parser found it. Containers are filled while they are built and never changed afterwards. */
public final class ParsedValue {
    /** What a value is. Dates and times are kept as text. */
    public enum ValueKind {
        TABLE,
        LIST,
        TEXT,
        NUMBER,
        BOOLEAN,
        NULL
    }

    public final ValueKind kind;

    /** The text itself, a number's digits in the form that {@link Double#parseDouble} reads, or a keyword. */
    public final String text;

    public final Map<String, ParsedValue> entries;
    public final List<ParsedValue> elements;

    private final String source;
    private final int line;

    /** Line 0 stands for a source without lines. */
    public ParsedValue(ValueKind kind, String text, String source, int line) {
        this.kind = kind;
        this.text = text;
        this.source = source;
        this.line = line;
        this.entries = kind == ValueKind.TABLE ? new LinkedHashMap<>() : Map.of();
        this.elements = kind == ValueKind.LIST ? new ArrayList<>() : List.of();
    }

    public String place() {
        return line > 0 ? source + ":" + line : source;
    }

    /** The value as an error message names it. */
    public String describe() {
        return switch (kind) {
            case TABLE -> "a table";
            case LIST -> "a list";
            case TEXT -> "the text " + Messages.quote(text);
            case NUMBER -> "the number " + text;
            case BOOLEAN, NULL -> text;
        };
    }

    public int line() {
        return line;
    }

    public ParsedValue shallowCopy() {
        var copy = new ParsedValue(kind, text, source, line);
        if (kind == ValueKind.TABLE) {
            copy.entries.putAll(entries);
        } else if (kind == ValueKind.LIST) {
            copy.elements.addAll(elements);
        }
        return copy;
    }
}
