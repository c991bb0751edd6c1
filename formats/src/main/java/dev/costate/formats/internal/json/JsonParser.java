package dev.costate.formats.internal.json;

import dev.costate.formats.internal.text.Messages;
import dev.costate.formats.internal.tree.Lexer;
import dev.costate.formats.internal.tree.ParsedValue;
import dev.costate.formats.internal.tree.ParsedValue.ValueKind;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** JSON as RFC 8259 defines it, with repeated keys refused. */
public final class JsonParser {
    private static final String SPACE = " \t\n";
    private static final Pattern NUMBER = Pattern.compile("-?(?:0|[1-9]\\d*+)(?:\\.\\d++)?(?:[eE][+-]?\\d++)?");

    private final Lexer in;
    private final Matcher number = NUMBER.matcher("");

    private final boolean nonFinite;

    private JsonParser(Lexer in, boolean nonFinite) {
        this.nonFinite = nonFinite;
        this.in = in;
    }

    public static ParsedValue parse(String text, String source, boolean nonFinite) {
        var in = new Lexer(text, source, true);
        ParsedValue root = new JsonParser(in, nonFinite).value(0);
        in.skipAny(SPACE);
        if (in.peek() != Lexer.END) {
            throw in.unexpected("nothing more after the JSON value");
        }
        return root;
    }

    private ParsedValue value(int depth) {
        in.skipAny(SPACE);
        if (in.take('{')) {
            return members(in.container(ValueKind.TABLE, depth), '}', depth);
        }
        if (in.take('[')) {
            return members(in.container(ValueKind.LIST, depth), ']', depth);
        }
        if (in.take('"')) {
            return in.value(ValueKind.TEXT, restOfString(), in.line());
        }
        String word = in.word("+-.");
        ValueKind kind = switch (word) {
            case "" -> throw in.unexpected("a value");
            case "true", "false" -> ValueKind.BOOLEAN;
            case "null" -> ValueKind.NULL;
            default -> ValueKind.NUMBER;
        };
        if (kind == ValueKind.NUMBER && !isNumber(word)) {
            throw in.error(Messages.quote(word) + " is not a JSON value; numbers are finite and written like 7, 0.5 or"
                    + " 1e-3, and text goes in double quotes");
        }
        return in.value(kind, word, in.line());
    }

    private boolean isNumber(String word) {
        return number.reset(word).matches() || (nonFinite && word.matches("NaN|-?Infinity"));
    }

    private ParsedValue members(ParsedValue container, char closer, int depth) {
        in.skipAny(SPACE);
        if (in.take(closer)) {
            return container;
        }
        do {
            in.skipAny(SPACE);
            if (in.peek() == closer) {
                throw in.error("JSON allows no comma before " + closer);
            }
            if (container.kind == ValueKind.LIST) {
                container.elements.add(value(depth + 1));
            } else {
                entry(container, depth);
            }
            in.skipAny(SPACE);
        } while (in.take(','));
        if (!in.take(closer)) {
            throw in.unexpected("a comma or " + closer);
        }
        return container;
    }

    private void entry(ParsedValue table, int depth) {
        in.expect('"', "a key in double quotes");
        String key = restOfString();
        ParsedValue earlier = table.entries.get(key);
        if (earlier != null) {
            throw in.error("the key " + Messages.quote(key) + " is already defined on line " + earlier.line());
        }
        in.skipAny(SPACE);
        in.expect(':', "a colon after the key");
        table.entries.put(key, value(depth + 1));
    }

    private String restOfString() {
        var text = new StringBuilder();
        while (!in.take('"')) {
            if (in.peek() < ' ') {
                throw in.unexpected("a closing quote");
            }
            if (!in.take('\\')) {
                text.append(in.next());
            } else if (in.take('u')) {
                text.append((char) in.hexadecimal(4));
            } else {
                text.append(in.take('/') ? '/' : in.simpleEscape());
            }
        }
        return text.toString();
    }
}
