package dev.costate.formats;

import dev.costate.formats.internal.toml.TomlParser;
import dev.costate.formats.internal.toml.TomlWriter;
import dev.costate.formats.internal.tree.PlainValues;
import java.nio.file.Path;

/**
 * Reads TOML 1.0 and 1.1, in which inline tables may span lines and end with a comma, and writes TOML 1.0. Dates are
 * read as text.
 */
public final class Toml {
    private Toml() {}

    public static Node read(Path file) {
        return parse(TextFiles.read(file), file.toString());
    }

    /** Parses text that messages will call {@code source}. */
    public static Node parse(String text, String source) {
        return new Node(TomlParser.parse(text, source), "");
    }

    /**
     * Builds a document, or a part of one, from a number, text, a boolean, an array of doubles, a node, or a list or a
     * map of these. Nodes keep their own places, so a document that is rebuilt around a change still knows its lines.
     *
     * @param place what messages will call the values that are no nodes
     * @throws FormatException if a value is of any other type
     */
    public static Node node(Object value, String place) {
        return new Node(PlainValues.build(value, place, node -> node.parsed), "");
    }

    /**
     * The text of a table, with a header for each table within it. A number is written as the double nearest to it.
     *
     * @throws FormatException if the document is no table, or holds JSON's null
     */
    public static String format(Node document) {
        return TomlWriter.write(document);
    }
}
