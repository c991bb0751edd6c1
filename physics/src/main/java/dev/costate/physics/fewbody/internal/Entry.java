package dev.costate.physics.fewbody.internal;

import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** An immutable value of a system file, and where it was written. It is a Double, a String, a Boolean, or a list or a map of entries. */
public record Entry(Object value, String place) {
    public static Entry of(Node node) {
        if (node.isTable()) {
            Map<String, Entry> entries = new LinkedHashMap<>();
            node.asTable().forEach((key, child) -> entries.put(key, of(child)));
            return new Entry(entries, node.place());
        }
        return new Entry(
                node.isList()
                        ? node.asList().stream().map(Entry::of).toList()
                        : node.isNumber() ? node.asAnyDouble() : node.isBoolean() ? node.asBoolean() : node.asText(),
                node.place());
    }

    /** From a number, text, a boolean, an array of doubles, or a list or a map of these. */
    public static Entry from(Object plain, String place) {
        if (plain instanceof Map<?, ?> map) {
            Map<String, Entry> entries = new LinkedHashMap<>();
            map.forEach((key, child) -> entries.put(String.valueOf(key), from(child, place)));
            return new Entry(entries, place);
        }
        if (plain instanceof double[] numbers) {
            return from(Arrays.stream(numbers).boxed().toList(), place);
        }
        if (plain instanceof List<?> list) {
            return new Entry(list.stream().map(child -> from(child, place)).toList(), place);
        }
        if (!(plain instanceof Number || plain instanceof String || plain instanceof Boolean)) {
            throw new FormatException(place, "a value is a number, text, a boolean, a list or a map, not " + plain);
        }
        return new Entry(plain instanceof Number number ? number.doubleValue() : plain, place);
    }

    public boolean isTable() {
        return value instanceof Map;
    }

    public boolean isList() {
        return value instanceof List;
    }

    /** Whether its keys are 1, 2 and so on, as those of {@code [star.1]}. */
    public boolean isNumbered() {
        return !table().isEmpty() && table().keySet().stream().allMatch(key -> key.matches("\\d{1,6}"));
    }

    /** Empty unless it is a table. */
    @SuppressWarnings("unchecked") // Only maps of entries are ever stored.
    public Map<String, Entry> table() {
        return isTable() ? (Map<String, Entry>) value : Map.of();
    }

    /** The elements of a list, or of a numbered table in order, or else this entry alone. */
    @SuppressWarnings("unchecked") // Only lists of entries are ever stored.
    public List<Entry> list() {
        return isList()
                ? (List<Entry>) value
                : isNumbered()
                        ? numberedKeys().stream()
                                .map(key -> Objects.requireNonNull(table().get(key)))
                                .toList()
                        : List.of(this);
    }

    List<String> numberedKeys() {
        return table().keySet().stream()
                .sorted(Comparator.comparingInt(Integer::parseInt))
                .toList();
    }

    /** Without places. */
    public Object plain() {
        Map<String, Object> entries = new LinkedHashMap<>();
        table().forEach((key, child) -> entries.put(key, child.plain()));
        return isTable()
                ? entries
                : isList() ? list().stream().map(Entry::plain).toList() : value;
    }

    public FormatException error(String cause) {
        return new FormatException(place, cause);
    }
}
