package dev.costate.formats.internal.toml;

import dev.costate.formats.FormatException;
import dev.costate.formats.internal.text.InputLimits;
import dev.costate.formats.internal.text.Messages;
import dev.costate.formats.internal.tree.Lexer;
import dev.costate.formats.internal.tree.ParsedValue;
import dev.costate.formats.internal.tree.ParsedValue.ValueKind;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * The structure of a TOML document: keys, tables and lists. It is our own because a general parser takes longer to load
 * than a small simulation takes to run.
 */
public final class TomlParser {
    /** How a container came to exist, which decides what may add to it. A container written inline has none. */
    private enum ContainerOrigin {
        PARENT_OF_HEADER,
        HEADER,
        DOTTED_KEY,
        LIST_OF_HEADERS
    }

    private final Lexer in;
    private final IdentityHashMap<ParsedValue, ContainerOrigin> origins = new IdentityHashMap<>();

    TomlParser(Lexer in) {
        this.in = in;
    }

    public static ParsedValue parse(String text, String source) {
        return new TomlParser(new Lexer(text, source, true)).document();
    }

    private ParsedValue document() {
        ParsedValue root = in.value(ValueKind.TABLE, "", 0);
        ParsedValue section = root;
        skipBlankLines();
        while (in.peek() != Lexer.END) {
            if (in.take('[')) {
                section = header(root);
            } else {
                assignment(section, 0);
            }
            skipSpacesAndComment();
            if (in.peek() != Lexer.END) {
                in.expect('\n', "the end of the line (formulas go in quotes, and decimals take a point)");
            }
            skipBlankLines();
        }
        return root;
    }

    private ParsedValue header(ParsedValue root) {
        boolean repeated = in.take('[');
        List<String> key = key();
        in.expect(']', "] to close the header");
        if (repeated) {
            in.expect(']', "]] to close the header");
        }
        ParsedValue parent = root;
        int last = key.size() - 1;
        for (int i = 0; i < last; i++) {
            ParsedValue child = child(parent, key.get(i), ValueKind.TABLE, ContainerOrigin.PARENT_OF_HEADER);
            if (!origins.containsKey(child)) {
                throw alreadyDefined(key, i, child);
            }
            parent = child.kind == ValueKind.LIST ? child.elements.get(child.elements.size() - 1) : child;
        }
        ContainerOrigin open = repeated ? ContainerOrigin.LIST_OF_HEADERS : ContainerOrigin.PARENT_OF_HEADER;
        ParsedValue named = child(parent, key.get(last), repeated ? ValueKind.LIST : ValueKind.TABLE, open);
        if (origins.get(named) != open) {
            throw alreadyDefined(key, last, named);
        }
        ParsedValue section = named;
        if (repeated) {
            section = in.container(ValueKind.TABLE, 0);
            named.elements.add(section);
        }
        origins.put(section, ContainerOrigin.HEADER);
        return section;
    }

    private void assignment(ParsedValue table, int depth) {
        List<String> key = key();
        in.expect('=', "= after the key " + Messages.quote(String.join(".", key)));
        ParsedValue parent = table;
        int last = key.size() - 1;
        for (int i = 0; i < last; i++) {
            parent = child(parent, key.get(i), ValueKind.TABLE, ContainerOrigin.DOTTED_KEY);
            ContainerOrigin origin = origins.put(parent, ContainerOrigin.DOTTED_KEY);
            if (origin != ContainerOrigin.DOTTED_KEY && origin != ContainerOrigin.PARENT_OF_HEADER) {
                throw alreadyDefined(key, i, parent);
            }
        }
        ParsedValue earlier = parent.entries.get(key.get(last));
        if (earlier != null) {
            throw alreadyDefined(key, last, earlier);
        }
        parent.entries.put(key.get(last), value(depth + key.size()));
    }

    private ParsedValue child(ParsedValue parent, String name, ValueKind kindIfNew, ContainerOrigin originIfNew) {
        ParsedValue child = parent.entries.get(name);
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
            if (parts.size() > InputLimits.DEPTH) {
                throw in.error(InputLimits.TOO_DEEP);
            }
            in.skipAny(" \t");
        } while (in.take('.'));
        return parts;
    }

    ParsedValue value(int depth) {
        in.skipAny(" \t");
        if (TomlStrings.startsHere(in)) {
            int line = in.line();
            return in.value(ValueKind.TEXT, TomlStrings.read(in, true), line);
        }
        if (in.take('[')) {
            return inline(in.container(ValueKind.LIST, depth), ']', depth);
        }
        if (in.take('{')) {
            return inline(in.container(ValueKind.TABLE, depth), '}', depth);
        }
        return TomlBareValues.read(in);
    }

    private ParsedValue inline(ParsedValue container, char closer, int depth) {
        do {
            skipBlankLines();
            if (in.peek() == closer || in.peek() == Lexer.END) {
                break;
            }
            if (container.kind == ValueKind.LIST) {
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
            while (in.peek() != '\n' && in.peek() != Lexer.END) {
                if (TomlStrings.isForbidden(in.peek())) {
                    throw in.unexpected("printable text in the comment");
                }
                in.next();
            }
        }
    }

    private FormatException alreadyDefined(List<String> key, int part, ParsedValue earlier) {
        return in.error(String.join(".", key.subList(0, part + 1)) + " is already defined on line " + earlier.line());
    }
}
