package dev.costate.formats.internal.tree;

import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.formats.internal.tree.ParsedValue.ValueKind;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Makes the tree of a document from values in Java, where a parser makes them from text. */
public final class PlainValues {
    private PlainValues() {}

    /** The function gives the tree behind a node, which the new tree shares. */
    public static ParsedValue build(Object value, String place, Function<Node, ParsedValue> treeOf) {
        if (value instanceof Node node) {
            return treeOf.apply(node);
        }
        if (value instanceof Map<?, ?> map) {
            ParsedValue table = placed(ValueKind.TABLE, "", place);
            map.forEach((key, child) -> table.entries.put(String.valueOf(key), build(child, place, treeOf)));
            return table;
        }
        if (value instanceof List<?> elements) {
            ParsedValue list = placed(ValueKind.LIST, "", place);
            elements.forEach(element -> list.elements.add(build(element, place, treeOf)));
            return list;
        }
        if (value instanceof double[] numbers) {
            return build(Arrays.stream(numbers).boxed().toList(), place, treeOf);
        }
        if (value instanceof Number number) {
            boolean whole = number instanceof Integer || number instanceof Long;
            return placed(ValueKind.NUMBER, whole ? number.toString() : Double.toString(number.doubleValue()), place);
        }
        if (value instanceof String text) {
            return placed(ValueKind.TEXT, text, place);
        }
        if (value instanceof Boolean) {
            return placed(ValueKind.BOOLEAN, value.toString(), place);
        }
        throw new FormatException(place, "a value is a number, text, a boolean, a list or a map, not " + value);
    }

    /** A place holds its line already, if it has one. */
    private static ParsedValue placed(ValueKind kind, String text, String place) {
        return new ParsedValue(kind, text, place, 0);
    }
}
