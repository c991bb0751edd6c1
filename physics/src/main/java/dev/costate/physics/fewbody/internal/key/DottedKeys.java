package dev.costate.physics.fewbody.internal.key;

import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Finds values by dotted keys. A key stands for the same quantity in any unit, and {@code star[0]} for the first of an
 * array or a numbered table.
 */
public final class DottedKeys {
    private static final Pattern INDEX = Pattern.compile("\\[(\\d{1,6})]");
    private static final int MOST_STEPS = 100;

    private DottedKeys() {}

    /** The names between a key's dots, without quotes. An index in brackets becomes a step of its own. */
    public static List<String> steps(String dotted) {
        List<String> steps = new ArrayList<>();
        for (String step : INDEX.matcher(dotted).replaceAll(".[$1]").split("\\.", -1)) {
            steps.add(step.strip().replaceAll("^(['\"])(.*)\\1$", "$2"));
        }
        if (steps.contains("") || steps.size() > MOST_STEPS) {
            throw new FormatException(dotted, "a key is one or more names, joined by dots");
        }
        return steps;
    }

    /** The last step of a key that is no index, which is the one that may end in a unit. */
    public static String quantity(String dotted) {
        String quantity = "";
        for (String step : steps(dotted)) {
            if (!step.matches("\\[?\\d+]?")) {
                quantity = step;
            }
        }
        return quantity;
    }

    /** The value at a key, named by the last key as the file spells it. */
    public static Optional<NamedValue> find(Node root, String dotted) {
        Optional<NamedValue> found = Optional.of(new NamedValue("", root));
        for (String step : steps(dotted)) {
            found = found.flatMap(parent -> child(parent, step));
        }
        return found;
    }

    /** Every value that is no table, by its dotted key. */
    public static Map<String, Node> flatten(Node root) {
        Map<String, Node> values = new LinkedHashMap<>();
        flatten(root, "", values);
        return values;
    }

    private static void flatten(Node value, String prefix, Map<String, Node> into) {
        if (value.isTable()) {
            value.asTable().forEach((key, child) -> flatten(child, prefix.isEmpty() ? key : prefix + "." + key, into));
        } else if (FileValues.isArrayOfTables(value)) {
            List<Node> tables = value.asList();
            for (int index = 0; index < tables.size(); index++) {
                flatten(tables.get(index), prefix + "[" + index + "]", into);
            }
        } else {
            into.put(prefix, value);
        }
    }

    private static Optional<NamedValue> child(NamedValue parent, String step) {
        Node value = parent.value();
        if (!value.isList() && !isIndex(step)) {
            String key = spelling(value, step);
            return Optional.ofNullable(FileValues.entries(value).get(key)).map(child -> new NamedValue(key, child));
        }
        // A single table stands for every object.
        int index = value.isTable() && !FileValues.isNumbered(value) ? 0 : index(step);
        List<Node> elements = FileValues.elements(value);
        if (index < 0 || index >= elements.size()) {
            return Optional.empty();
        }
        return Optional.of(new NamedValue(parent.name(), elements.get(index)));
    }

    /** The key under which a table holds the quantity that a step names, or the step itself if it has none. */
    static String spelling(Node table, String step) {
        Map<String, Node> entries = FileValues.entries(table);
        if (entries.containsKey(step)) {
            return step;
        }
        String meaning = QuantityKey.of(step).meaning();
        for (Map.Entry<String, Node> entry : entries.entrySet()) {
            if (!entry.getValue().isTable()
                    && QuantityKey.of(entry.getKey()).meaning().equals(meaning)) {
                return entry.getKey();
            }
        }
        return step;
    }

    static boolean isIndex(String step) {
        return INDEX.matcher(step).matches();
    }

    /** The number that a step is, with or without brackets, or else -1. */
    static int index(String step) {
        String digits = INDEX.matcher(step).replaceAll("$1");
        return FileValues.isNumeral(digits) ? Integer.parseInt(digits) : -1;
    }
}
