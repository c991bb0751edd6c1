package dev.costate.formats.internal;

import dev.costate.formats.FormatException;
import dev.costate.formats.internal.Item.Kind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One {@code dotted.key=value} override. Applying it copies the containers on the key's path and shares the rest. */
public final class Assignment {
    private final String place;
    private final List<String> key;
    private final Item value;

    public Assignment(String text) {
        var in = new Cursor(text, "--set " + text, false);
        key = new TomlParser(in).key();
        in.expect('=', "= and a value after the key, as in solve.rtol=1e-9");
        var rest = new StringBuilder();
        while (in.peek() != Cursor.END) {
            rest.append(in.next());
        }
        place = "--set " + String.join(".", key);
        value = tomlOrBareText(rest.toString().strip(), place);
    }

    public Item applyTo(Item root) {
        return replaced(root, 0);
    }

    private static Item tomlOrBareText(String text, String place) {
        var bare = new Item(Kind.TEXT, text, place, 0);
        var in = new Cursor(text, place, false);
        try {
            Item parsed = new TomlParser(in).value(0);
            return in.peek() == Cursor.END ? parsed : bare;
        } catch (FormatException notToml) {
            return bare;
        }
    }

    private Item replaced(@Nullable Item old, int part) {
        if (part == key.size()) {
            return value;
        }
        String name = key.get(part);
        Item copy = old != null ? old.shallowCopy() : new Item(index(name) >= 0 ? Kind.LIST : Kind.TABLE, "", place, 0);
        if (copy.kind == Kind.TABLE) {
            copy.entries.put(name, replaced(copy.entries.get(name), part + 1));
            return copy;
        }
        String parent = part == 0 ? "the document" : String.join(".", key.subList(0, part));
        if (copy.kind != Kind.LIST) {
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

    private static int index(String name) {
        return name.matches("\\d{1,9}") ? Integer.parseInt(name) : -1;
    }
}
