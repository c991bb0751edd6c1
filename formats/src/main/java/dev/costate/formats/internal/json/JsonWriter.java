package dev.costate.formats.internal.json;

import dev.costate.formats.internal.text.DoublePrinter;
import dev.costate.formats.internal.text.InputLimits;
import dev.costate.formats.internal.text.StringLiterals;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes plain Java values as JSON. */
public final class JsonWriter {
    private final StringBuilder out = new StringBuilder();
    private final boolean indented;

    private JsonWriter(boolean indented) {
        this.indented = indented;
    }

    public static String write(@Nullable Object value, boolean indented) {
        var writer = new JsonWriter(indented);
        writer.value(value, 0);
        return writer.out.toString();
    }

    private void value(@Nullable Object value, int depth) {
        if (depth > InputLimits.DEPTH) {
            throw new IllegalArgumentException("cannot write JSON: " + InputLimits.TOO_DEEP);
        }
        if (value == null) {
            out.append("null");
        } else if (value instanceof Double || value instanceof Float) {
            number(((Number) value).doubleValue());
        } else if (value instanceof Number || value instanceof Boolean) {
            out.append(value);
        } else if (value instanceof CharSequence text) {
            StringLiterals.append(out, text);
        } else if (value instanceof Map<?, ?> map) {
            object(map, depth);
        } else if (value instanceof Collection<?> elements) {
            array(elements, depth);
        } else if (value.getClass().isArray()) {
            List<Object> elements = new ArrayList<>();
            for (int i = 0; i < Array.getLength(value); i++) {
                elements.add(Array.get(value, i));
            }
            array(elements, depth);
        } else {
            throw new IllegalArgumentException(
                    "cannot write a " + value.getClass().getName() + " as JSON");
        }
    }

    private void number(double value) {
        if (Double.isFinite(value)) {
            DoublePrinter.append(out, value);
        } else {
            out.append("null");
        }
    }

    private void object(Map<?, ?> map, int depth) {
        out.append('{');
        String separator = "";
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            out.append(separator);
            separator = ",";
            newLine(depth + 1);
            StringLiterals.append(out, String.valueOf(entry.getKey()));
            out.append(indented ? ": " : ":");
            value(entry.getValue(), depth + 1);
        }
        if (!map.isEmpty()) {
            newLine(depth);
        }
        out.append('}');
    }

    /** A list of scalars stays on one line, so that a matrix reads as a matrix. */
    private void array(Collection<?> elements, int depth) {
        boolean nested = false;
        for (Object element : elements) {
            nested |= element instanceof Map
                    || element instanceof Collection
                    || (element != null && element.getClass().isArray());
        }
        out.append('[');
        String separator = "";
        for (Object element : elements) {
            out.append(separator);
            separator = indented && !nested ? ", " : ",";
            if (nested) {
                newLine(depth + 1);
            }
            value(element, depth + 1);
        }
        if (nested) {
            newLine(depth);
        }
        out.append(']');
    }

    private void newLine(int depth) {
        if (indented) {
            out.append('\n').append("  ".repeat(depth));
        }
    }
}
