package dev.costate.formats.internal.toml;

import dev.costate.formats.FormatException;
import dev.costate.formats.internal.text.Messages;
import dev.costate.formats.internal.tree.Lexer;
import dev.costate.formats.internal.tree.ParsedValue;
import dev.costate.formats.internal.tree.ParsedValue.ValueKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One {@code dotted.key=value} override. Applying it copies the containers on the key's path and shares the rest. */
public final class KeyOverride {
    private final String place;
    private final List<String> key;
    private final ParsedValue value;

    public KeyOverride(String text) {
        var in = new Lexer(text, "--set " + text, false);
        key = new TomlParser(in).key();
        in.expect('=', "= and a value after the key, as in solve.rtol=1e-9");
        var rest = new StringBuilder();
        while (in.peek() != Lexer.END) {
            rest.append(in.next());
        }
        place = "--set " + String.join(".", key);
        value = tomlOrBareText(rest.toString().strip(), place);
    }

    public ParsedValue applyTo(ParsedValue root) {
        return replaced(root, 0);
    }

    private static ParsedValue tomlOrBareText(String text, String place) {
        var bare = new ParsedValue(ValueKind.TEXT, text, place, 0);
        var in = new Lexer(text, place, false);
        try {
            ParsedValue parsed = new TomlParser(in).value(0);
            return in.peek() == Lexer.END ? parsed : bare;
        } catch (FormatException notToml) {
            return bare;
        }
    }

    /** A copy of {@code old} in which the rest of the key, from this part on, leads to the new value. */
    private ParsedValue replaced(@Nullable ParsedValue old, int part) {
        if (part == key.size()) {
            return value;
        }
        String name = key.get(part);
        ParsedValue copy = old == null ? containerFor(name) : old.shallowCopy();
        if (copy.kind == ValueKind.TABLE) {
            copy.entries.put(name, replaced(copy.entries.get(name), part + 1));
            return copy;
        }
        String parent = part == 0 ? "the document" : String.join(".", key.subList(0, part));
        if (copy.kind != ValueKind.LIST) {
            throw new FormatException(place, parent + " is " + copy.describe() + ", so it has no key " + name);
        }
        int index = index(name);
        int size = copy.elements.size();
        if (index < 0 || index > size) {
            throw new FormatException(
                    place,
                    parent + " is a list of " + size + ", so " + Messages.quote(name)
                            + " must be an index counted from 0 (" + size + " adds an element)");
        }
        if (index == size) {
            copy.elements.add(replaced(null, part + 1));
        } else {
            copy.elements.set(index, replaced(copy.elements.get(index), part + 1));
        }
        return copy;
    }

    /** A missing container is a list if the key that goes into it is an index, and else a table. */
    private ParsedValue containerFor(String name) {
        return new ParsedValue(index(name) >= 0 ? ValueKind.LIST : ValueKind.TABLE, "", place, 0);
    }

    /** The index that a part of the key spells, or -1 if it is a name. */
    private static int index(String name) {
        return name.matches("\\d{1,9}") ? Integer.parseInt(name) : -1;
    }
}
