package dev.costate.physics.fewbody.internal.key;

import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.formats.Toml;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Sets or deletes the value at a dotted key. All other values keep their places.
 *
 * @param value the new value, or null to delete the old one
 * @param place what messages call the edit
 * @param copies how many tables a single one that stands for every object turns into when one of them is changed
 */
public record KeyEdit(@Nullable Node value, String place, IntSupplier copies) {
    /** A changed copy of a file. */
    public Node applyTo(Node root, String dotted) {
        return within(root, DottedKeys.steps(dotted));
    }

    private Node within(Node parent, List<String> steps) {
        String step = steps.get(0);
        List<String> rest = steps.subList(1, steps.size());
        if (!parent.isList() && !parent.isTable()) {
            throw new FormatException(place, "'" + step + "' cannot be set within a single value");
        }
        if (DottedKeys.isIndex(step) && FileValues.isNumbered(parent)) {
            List<String> keys = FileValues.numberedKeys(parent);
            if (DottedKeys.index(step) < keys.size()) {
                return withinTable(parent, keys.get(DottedKeys.index(step)), rest);
            }
        }
        if (parent.isList() || DottedKeys.isIndex(step)) {
            return withinList(parent, step, rest);
        }
        return withinTable(parent, step, rest);
    }

    /** The same quantity in another unit gives way to the new key. */
    private Node withinTable(Node parent, String key, List<String> rest) {
        Map<String, Node> table = new LinkedHashMap<>(parent.asTable());
        String oldKey = DottedKeys.spelling(parent, key);
        Node changed = replacement(table.getOrDefault(oldKey, emptyTable()), rest);
        if (changed == null || !oldKey.equals(key)) {
            table.remove(oldKey);
        }
        if (changed != null) {
            table.put(key, changed);
        }
        return Toml.node(table, parent.place());
    }

    /** The index after the last adds an element. */
    private Node withinList(Node parent, String step, List<String> rest) {
        List<Node> list = new ArrayList<>(asList(parent));
        int index = DottedKeys.index(step);
        if (index < 0 || index > list.size()) {
            throw new FormatException(place, "'" + step + "' must be an index from 0 to " + list.size());
        }
        Node changed = replacement(index == list.size() ? emptyTable() : list.remove(index), rest);
        if (changed != null) {
            list.add(index, changed);
        }
        return Toml.node(list, parent.place());
    }

    private List<Node> asList(Node parent) {
        if (parent.isList() || FileValues.isNumbered(parent)) {
            return FileValues.elements(parent);
        }
        return parent.asTable().isEmpty() ? List.of() : Collections.nCopies(copies.getAsInt(), parent);
    }

    private @Nullable Node replacement(Node old, List<String> rest) {
        return rest.isEmpty() ? value : within(old, rest);
    }

    private Node emptyTable() {
        return Toml.node(Map.of(), place);
    }
}
