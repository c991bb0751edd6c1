package dev.costate.physics.fewbody.internal.key;

import dev.costate.formats.Node;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** How a system file sees TOML's values. Wherever a list is wanted, a numbered table or a single value may stand. */
public final class FileValues {
    private static final int MOST_DIGITS = 6;

    private FileValues() {}

    /** A table's entries in file order, or none if the value is no table. */
    public static Map<String, Node> entries(Node value) {
        return value.isTable() ? value.asTable() : Map.of();
    }

    /** Whether a value is a table whose keys are 1, 2 and so on, as those of {@code [star.1]}. */
    public static boolean isNumbered(Node value) {
        Set<String> keys = entries(value).keySet();
        return !keys.isEmpty() && keys.stream().allMatch(FileValues::isNumeral);
    }

    /** The keys of a numbered table, in ascending order. */
    public static List<String> numberedKeys(Node table) {
        return table.asTable().keySet().stream()
                .sorted(Comparator.comparingInt(Integer::parseInt))
                .toList();
    }

    /** The elements of a list, or those of a numbered table in order, or else the value alone. */
    public static List<Node> elements(Node value) {
        if (value.isList()) {
            return value.asList();
        }
        if (isNumbered(value)) {
            return numberedKeys(value).stream().map(value::get).toList();
        }
        return List.of(value);
    }

    public static boolean isArrayOfTables(Node value) {
        List<Node> elements = value.isList() ? value.asList() : List.of();
        return !elements.isEmpty() && elements.stream().allMatch(Node::isTable);
    }

    /** A value as a Double, a String, a Boolean, or a list or a map of these. */
    public static Object plain(Node value) {
        if (value.isTable()) {
            Map<String, Object> table = new LinkedHashMap<>();
            value.asTable().forEach((key, child) -> table.put(key, plain(child)));
            return table;
        }
        if (value.isList()) {
            return value.asList().stream().map(FileValues::plain).toList();
        }
        if (value.isNumber()) {
            return value.asAnyDouble();
        }
        return value.isBoolean() ? value.asBoolean() : value.asText();
    }

    /** Whether text is a whole number that is small enough to count tables. */
    static boolean isNumeral(String text) {
        return !text.isEmpty() && text.length() <= MOST_DIGITS && text.chars().allMatch(c -> c >= '0' && c <= '9');
    }
}
