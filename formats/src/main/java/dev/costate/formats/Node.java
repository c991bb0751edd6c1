package dev.costate.formats;

import dev.costate.common.Suggestions;
import dev.costate.formats.internal.text.Messages;
import dev.costate.formats.internal.toml.KeyOverride;
import dev.costate.formats.internal.tree.ParsedValue;
import dev.costate.formats.internal.tree.ParsedValue.ValueKind;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An immutable value in a TOML or JSON document. It knows where it was written, so asking for the wrong type raises a
 * {@link FormatException} such as {@code model.toml:12: solve.rtol must be a number, not the text "abc"}.
 */
public final class Node {
    final ParsedValue parsed;
    private final String path;

    Node(ParsedValue parsed, String path) {
        this.parsed = parsed;
        this.path = path;
    }

    /** The dotted key, such as {@code train.stages.0.rate}; empty for the whole document. */
    public String path() {
        return path;
    }

    /** Where the value was written, such as {@code model.toml:12} or {@code --set solve.rtol}. */
    public String place() {
        return parsed.place();
    }

    /** An error to throw, reading {@code <place>: <cause>}. */
    public FormatException error(String cause) {
        return new FormatException(place(), cause);
    }

    /** An error to throw, reading {@code <place>: <path> must be <expected>, not <this value>}. */
    public FormatException mustBe(String expected) {
        return error(subject() + " must be " + expected + ", not " + parsed.describe());
    }

    public boolean isTable() {
        return parsed.kind == ValueKind.TABLE;
    }

    public boolean isList() {
        return parsed.kind == ValueKind.LIST;
    }

    public boolean isText() {
        return parsed.kind == ValueKind.TEXT;
    }

    public boolean isNumber() {
        return parsed.kind == ValueKind.NUMBER;
    }

    public boolean isBoolean() {
        return parsed.kind == ValueKind.BOOLEAN;
    }

    public boolean isNull() {
        return parsed.kind == ValueKind.NULL;
    }

    public String asText() {
        return as(ValueKind.TEXT, "text in quotes").text;
    }

    /** Text that must be one of the choices. */
    public String asChoice(Collection<String> choices) {
        String text = asText();
        if (!choices.contains(text)) {
            throw error(subject() + " cannot be " + Messages.quote(text) + "; " + Spelling.hint(text, choices));
        }
        return text;
    }

    public boolean asBoolean() {
        return as(ValueKind.BOOLEAN, "true or false").text.equals("true");
    }

    /** A finite number. */
    public double asDouble() {
        double value = asAnyDouble();
        if (!Double.isFinite(value)) {
            throw mustBe("a finite number");
        }
        return value;
    }

    /** A number that may also be infinite, as a bound may, or NaN. */
    public double asAnyDouble() {
        return Double.parseDouble(digits());
    }

    /** A number's decimal digits as written, without underscores: for precisions beyond a double's. */
    public String digits() {
        return as(ValueKind.NUMBER, "a number").text;
    }

    /** A whole number, however it is spelt: {@code 1000}, {@code 1000.0} or {@code 1e3}. */
    public long asLong() {
        String digits = as(ValueKind.NUMBER, "a whole number").text;
        try {
            return new BigDecimal(digits).longValueExact();
        } catch (ArithmeticException | NumberFormatException e) {
            throw mustBe(Math.abs(asAnyDouble()) >= 0x1p63 ? "a whole number that fits in 64 bits" : "a whole number");
        }
    }

    /** A whole number within the bounds, both included. */
    public int asInt(int lowest, int highest) {
        long value = asLong();
        if (value < lowest || value > highest) {
            throw mustBe(value < lowest ? "at least " + lowest : "at most " + highest);
        }
        return (int) value;
    }

    public List<Node> asList() {
        List<Node> nodes = new ArrayList<>();
        for (ParsedValue element : as(ValueKind.LIST, "a list").elements) {
            nodes.add(child(Integer.toString(nodes.size()), element));
        }
        return Collections.unmodifiableList(nodes);
    }

    /** A list of finite numbers. */
    public double[] asDoubles() {
        List<Node> nodes = asList();
        double[] values = new double[nodes.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = nodes.get(i).asDouble();
        }
        return values;
    }

    /** A table's entries, in file order. */
    public Map<String, Node> asTable() {
        Map<String, Node> nodes = new LinkedHashMap<>();
        for (Map.Entry<String, ParsedValue> entry : entries().entrySet()) {
            nodes.put(entry.getKey(), child(entry.getKey(), entry.getValue()));
        }
        return Collections.unmodifiableMap(nodes);
    }

    /** A table's value for an optional key. The key is one name: dots in it are not followed. */
    public @Nullable Node find(String key) {
        ParsedValue found = entries().get(key);
        return found == null ? null : child(key, found);
    }

    /** A table's value for a required key. */
    public Node get(String key) {
        Node found = find(key);
        if (found == null) {
            String near = Suggestions.nearest(key, entries().keySet()).orElse(null);
            throw error(subject() + " needs the key " + Messages.quote(key)
                    + (near == null ? "" : " (it has " + Messages.quote(near) + ")"));
        }
        return found;
    }

    /** Refuses a table that has any other key, at that key's line. */
    public void allowOnly(String... keys) {
        allowOnly(List.of(keys));
    }

    /** Refuses a table that has any other key, at that key's line. */
    public void allowOnly(Collection<String> keys) {
        for (Map.Entry<String, ParsedValue> entry : entries().entrySet()) {
            String key = entry.getKey();
            if (!keys.contains(key)) {
                Node stray = child(key, entry.getValue());
                throw stray.error("unknown key " + stray.path + "; " + Spelling.hint(key, keys));
            }
        }
    }

    /**
     * A copy with {@code dotted.key=value} applied. The value is TOML, or else bare text. Missing keys, tables and
     * lists are created. List elements are addressed by index from 0, and the index after the last adds one.
     */
    public Node withOverride(String assignment) {
        return new Node(new KeyOverride(assignment).applyTo(parsed), path);
    }

    @Override
    public String toString() {
        return place() + ": " + subject() + " is " + parsed.describe();
    }

    private Map<String, ParsedValue> entries() {
        return as(ValueKind.TABLE, "a table").entries;
    }

    private ParsedValue as(ValueKind kind, String description) {
        if (parsed.kind != kind) {
            throw mustBe(description);
        }
        return parsed;
    }

    private Node child(String key, ParsedValue value) {
        return new Node(value, path.isEmpty() ? key : path + "." + key);
    }

    private String subject() {
        return path.isEmpty() ? "the file" : path;
    }
}
