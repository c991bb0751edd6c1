package dev.costate.formats;

import dev.costate.formats.internal.TomlParser;
import java.nio.file.Path;

/** Reads TOML 1.0 and 1.1, in which inline tables may span lines and end with a comma. Dates are read as text. */
public final class Toml {
    private Toml() {}

    public static Node read(Path file) {
        return parse(TextFiles.read(file), file.toString());
    }

    /** Parses text that messages will call {@code source}. */
    public static Node parse(String text, String source) {
        return new Node(TomlParser.parse(text, source), "");
    }
}
