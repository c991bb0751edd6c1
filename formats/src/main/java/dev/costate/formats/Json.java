package dev.costate.formats;

import dev.costate.formats.internal.json.JsonParser;
import dev.costate.formats.internal.json.JsonWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads strict JSON, in which a repeated key is an error, and writes it from maps, collections, arrays, strings,
 * numbers, booleans and null. A finite double reads back to the same bits; any other is written as {@code null}.
 */
public final class Json {
    private Json() {}

    public static Node read(Path file) {
        return parse(TextFiles.read(file), file.toString());
    }

    /** Parses text that messages will call {@code source}. */
    public static Node parse(String text, String source) {
        return new Node(JsonParser.parse(text, source, false), "");
    }

    /** Parses JSON that may also hold NaN and Infinity, as Python writes it. */
    public static Node parseWithNonFinite(String text, String source) {
        return new Node(JsonParser.parse(text, source, true), "");
    }

    /** One line without spaces, for programs. */
    public static String compact(@Nullable Object value) {
        return JsonWriter.write(value, false);
    }

    /** One key or matrix row to a line, with a final line end, for files that people open. */
    public static String indented(@Nullable Object value) {
        return JsonWriter.write(value, true) + "\n";
    }
}
