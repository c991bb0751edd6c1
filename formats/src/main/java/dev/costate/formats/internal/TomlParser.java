package dev.costate.formats.internal;

import dev.costate.formats.FormatException;
import dev.costate.formats.internal.Item.Kind;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** The structure of a TOML document: keys, tables and lists. */
public final class TomlParser {
    /** How a container came to exist, which decides what may add to it. Those written inline have none. */
    private enum Origin {
        PARENT_OF_HEADER,
        HEADER,
        DOTTED_KEY,
        LIST_OF_HEADERS
    }

    private final Cursor in;
    private final IdentityHashMap<Item, Origin> origins = new IdentityHashMap<>();

    TomlParser(Cursor in) {
        this.in = in;
    }

    public static Item parse(String text, String source) {
        return new TomlParser(new Cursor(text, source, true)).document();
    }

    private Item document() {
        Item root = in.item(Kind.TABLE, "", 0);
        Item section = root;
        for (skipBlankLines(); in.peek() != Cursor.END; skipBlankLines()) {
            if (in.take('[')) {
                section = header(root);
            } else {
                assignment(section, 0);
            }
            skipSpacesAndComment();
            if (in.peek() != Cursor.END) {
                in.expect('\n', "the end of the line (formulas go in quotes, and decimals take a point)");
            }
        }
        return root;
    }

    private Item header(Item root) {
        boolean repeated = in.take('[');
        List<String> key = key();
        in.expect(']', "] to close the header");
        if (repeated) {
            in.expect(']', "]] to close the header");
        }
        Item parent = root;
        int last = key.size() - 1;
        for (int i = 0; i < last; i++) {
            Item child = child(parent, key.get(i), Kind.TABLE, Origin.PARENT_OF_HEADER);
            if (!origins.containsKey(child)) {
                throw alreadyDefined(key, i, child);
            }
            parent = child.kind == Kind.LIST ? child.elements.get(child.elements.size() - 1) : child;
        }
        Origin open = repeated ? Origin.LIST_OF_HEADERS : Origin.PARENT_OF_HEADER;
        Item named = child(parent, key.get(last), repeated ? Kind.LIST : Kind.TABLE, open);
        if (origins.get(named) != open) {
            throw alreadyDefined(key, last, named);
        }
        Item section = named;
        if (repeated) {
            section = in.container(Kind.TABLE, 0);
            named.elements.add(section);
        }
        origins.put(section, Origin.HEADER);
        return section;
    }

    private void assignment(Item table, int depth) {
        List<String> key = key();
        in.expect('=', "= after the key " + Messages.quote(String.join(".", key)));
        Item parent = table;
        int last = key.size() - 1;
        for (int i = 0; i < last; i++) {
            parent = child(parent, key.get(i), Kind.TABLE, Origin.DOTTED_KEY);
            Origin origin = origins.put(parent, Origin.DOTTED_KEY);
            if (origin != Origin.DOTTED_KEY && origin != Origin.PARENT_OF_HEADER) {
                throw alreadyDefined(key, i, parent);
            }
        }
        Item earlier = parent.entries.get(key.get(last));
        if (earlier != null) {
            throw alreadyDefined(key, last, earlier);
        }
        parent.entries.put(key.get(last), value(depth + key.size()));
    }

    private Item child(Item parent, String name, Kind kindIfNew, Origin originIfNew) {
        Item child = parent.entries.get(name);
        if (child == null) {
            child = in.container(kindIfNew, 0);
            parent.entries.put(name, child);
            origins.put(child, originIfNew);
        }
        return child;
    }

    List<String> key() {
        List<String> parts = new ArrayList<>();
        do {
            in.skipAny(" \t");
            boolean quoted = TomlStrings.startsHere(in);
            String part = quoted ? TomlStrings.read(in, false) : in.word("_-");
            if (!quoted && Character.isLetter(in.peek())) {
                throw in.error("a key with the letter " + (char) in.peek() + " must be in quotes");
            }
            if (!quoted && part.isEmpty()) {
                throw in.unexpected("a key");
            }
            parts.add(part);
            if (parts.size() > Limits.DEPTH) {
                throw in.error(Limits.TOO_DEEP);
            }
            in.skipAny(" \t");
        } while (in.take('.'));
        return parts;
    }

    Item value(int depth) {
        in.skipAny(" \t");
        if (TomlStrings.startsHere(in)) {
            int line = in.line();
            return in.item(Kind.TEXT, TomlStrings.read(in, true), line);
        }
        if (in.take('[')) {
            return inline(in.container(Kind.LIST, depth), ']', depth);
        }
        return in.take('{') ? inline(in.container(Kind.TABLE, depth), '}', depth) : TomlWords.read(in);
    }

    private Item inline(Item container, char closer, int depth) {
        do {
            skipBlankLines();
            if (in.peek() == closer || in.peek() == Cursor.END) {
                break;
            }
            if (container.kind == Kind.LIST) {
                container.elements.add(value(depth + 1));
            } else {
                assignment(container, depth);
            }
            skipBlankLines();
        } while (in.take(','));
        if (!in.take(closer)) {
            throw in.unexpected("a comma or the " + closer + " that closes line " + container.line() + "'s bracket");
        }
        return container;
    }

    private void skipBlankLines() {
        do {
            skipSpacesAndComment();
        } while (in.take('\n'));
    }

    private void skipSpacesAndComment() {
        in.skipAny(" \t");
        if (in.take('#')) {
            while (in.peek() != '\n' && in.peek() != Cursor.END) {
                if (TomlStrings.isForbidden(in.peek())) {
                    throw in.unexpected("printable text in the comment");
                }
                in.next();
            }
        }
    }

    private FormatException alreadyDefined(List<String> key, int part, Item earlier) {
        return in.error(String.join(".", key.subList(0, part + 1)) + " is already defined on line " + earlier.line());
    }
}
