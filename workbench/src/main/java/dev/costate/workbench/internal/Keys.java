package dev.costate.workbench.internal;

import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.formats.Toml;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Ways of reading a key that every section shares. */
final class Keys {
    private static final Node EMPTY_TABLE = Toml.parse("", "");

    private Keys() {}

    /** An optional table, which is empty when absent. */
    static Node table(Node parent, String key) {
        Node found = parent.find(key);
        return found == null ? EMPTY_TABLE : found;
    }

    /** A list's elements; a lone value stands for a list of one. */
    static List<Node> elements(Node node) {
        return node.isList() ? node.asList() : List.of(node);
    }

    static List<Node> optionalElements(Node parent, String key) {
        Node found = parent.find(key);
        return found == null ? List.of() : elements(found);
    }

    /** An optional constant of an enum, by its name in lower case. */
    static <E extends Enum<E>> E choice(@Nullable Node node, E absent) {
        List<E> constants = List.of(absent.getDeclaringClass().getEnumConstants());
        List<String> names = constants.stream()
                .map(constant -> constant.name().toLowerCase(Locale.ROOT))
                .toList();
        return node == null ? absent : constants.get(names.indexOf(node.asChoice(names)));
    }

    /** What one key does to an immutable description. */
    interface KeySetter<T> {
        T apply(T before, String key, Node value);
    }

    /** Applies each key of a table in turn, and blames it for any refusal. */
    static <T> T applyEach(Node table, T start, KeySetter<T> setting) {
        T result = start;
        for (Map.Entry<String, Node> entry : table.asTable().entrySet()) {
            T before = result;
            result = blaming(entry.getValue(), () -> setting.apply(before, entry.getKey(), entry.getValue()));
        }
        return result;
    }

    static List<Node> atLeastOne(Node node) {
        List<Node> elements = elements(node);
        if (elements.isEmpty()) {
            throw node.error(node.path() + " must not be empty");
        }
        return elements;
    }

    /** An optional true or false, which is false when absent. */
    static boolean flag(Node table, String key) {
        Node found = table.find(key);
        return found != null && found.asBoolean();
    }

    /** Whether the value comes from an override, rather than from the file. */
    static boolean isOverride(Node node) {
        return node.place().startsWith("--set ");
    }

    /** An error to throw, reading {@code <place>: <dotted key>: <cause>}. */
    static FormatException error(Node node, String cause) {
        return node.error(node.path() + ": " + cause);
    }

    /** Calls the library, and gives its refusal the place and the key of this value. */
    static <T> T blaming(Node node, Supplier<T> call) {
        try {
            return call.get();
        } catch (FormatException placed) {
            throw placed;
        } catch (IllegalArgumentException refusal) {
            FormatException placed = error(node, String.valueOf(refusal.getMessage()));
            placed.initCause(refusal);
            throw placed;
        }
    }
}
