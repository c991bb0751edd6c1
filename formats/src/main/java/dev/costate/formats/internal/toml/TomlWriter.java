package dev.costate.formats.internal.toml;

import dev.costate.formats.Json;
import dev.costate.formats.Node;
import java.util.Map;
import java.util.StringJoiner;

/** Writes a document as TOML. A table's plain values come first, since a header ends the table before it. */
public final class TomlWriter {
    /** Whole numbers below this size are written without a point or an exponent. */
    private static final double LARGEST_INTEGER = 1e9;

    private static final int DELETE = 0x7f;

    private final StringBuilder text = new StringBuilder();

    private TomlWriter() {}

    public static String write(Node document) {
        var writer = new TomlWriter();
        writer.table(document, "");
        return writer.text.toString();
    }

    private void table(Node table, String prefix) {
        Map<String, Node> entries = table.asTable();
        entries.forEach((name, value) -> {
            if (!value.isTable() && !isArrayOfTables(value)) {
                text.append(key(name)).append(" = ").append(inline(value)).append('\n');
            }
        });
        entries.forEach((name, value) -> sections(prefix + key(name), value));
    }

    /** Writes a table or an array of tables under headers, and nothing for any other value. */
    private void sections(String path, Node value) {
        if (value.isTable()) {
            if (!holdsOnlyNumberedTables(value)) {
                text.append("\n[").append(path).append("]\n");
            }
            table(value, path + ".");
        } else if (isArrayOfTables(value)) {
            for (Node element : value.asList()) {
                text.append("\n[[").append(path).append("]]\n");
                table(element, path + ".");
            }
        }
    }

    /** The headers {@code [star.1]} and {@code [star.2]} read better without a {@code [star]} above them. */
    private static boolean holdsOnlyNumberedTables(Node table) {
        Map<String, Node> entries = table.asTable();
        return !entries.isEmpty()
                && entries.keySet().stream().allMatch(name -> name.matches("\\d{1,6}"))
                && entries.values().stream().allMatch(Node::isTable);
    }

    private static boolean isArrayOfTables(Node value) {
        return value.isList()
                && !value.asList().isEmpty()
                && value.asList().stream().allMatch(Node::isTable);
    }

    private static String inline(Node value) {
        if (value.isTable()) {
            var entries = new StringJoiner(", ", "{", "}");
            value.asTable().forEach((name, child) -> entries.add(key(name) + " = " + inline(child)));
            return entries.toString();
        }
        if (value.isList()) {
            var elements = new StringJoiner(", ", "[", "]");
            value.asList().forEach(element -> elements.add(inline(element)));
            return elements.toString();
        }
        if (value.isNumber()) {
            return number(value.asAnyDouble());
        }
        if (value.isNull()) {
            throw value.mustBe("a value that TOML has");
        }
        return value.isText() ? quoted(value.asText()) : String.valueOf(value.asBoolean());
    }

    private static String number(double value) {
        if (value % 1 == 0 && Math.abs(value) < LARGEST_INTEGER) {
            return String.valueOf((long) value);
        }
        return Double.toString(value).replace("Infinity", "inf").replace("NaN", "nan");
    }

    private static String key(String name) {
        return name.matches("[A-Za-z0-9_-]+") ? name : quoted(name);
    }

    /** TOML escapes as JSON does, except that it forbids a bare DEL and the escaped halves of a surrogate pair. */
    private static String quoted(String text) {
        var quoted = new StringBuilder("\"");
        for (int character : text.codePoints().toArray()) {
            if (character == DELETE) {
                quoted.append("\\u007f");
            } else if (Character.isSupplementaryCodePoint(character)) {
                quoted.appendCodePoint(character);
            } else {
                String json = Json.compact(Character.toString(character));
                quoted.append(json, 1, json.length() - 1);
            }
        }
        return quoted.append('"').toString();
    }
}
