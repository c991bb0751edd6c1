package dev.costate.workbench.internal;

import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.formats.Toml;
import java.util.List;
import java.util.function.Supplier;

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
