package dev.costate.physics.fewbody.internal;

import dev.costate.formats.Json;
import java.util.List;
import java.util.stream.Collectors;

/** Writes entries as TOML. */
public final class TomlText {
    private TomlText() {}

    public static String of(Entry root) {
        var text = new StringBuilder();
        table(root, "", text);
        return text.toString();
    }

    private static void table(Entry table, String prefix, StringBuilder text) {
        table.table()
                .forEach((key, entry) -> text.append(
                        entry.isTable() || Edits.isArrayOfTables(entry) ? "" : key(key) + " = " + value(entry) + "\n"));
        table.table().forEach((key, entry) -> {
            String path = prefix + key(key);
            for (Entry section :
                    entry.isTable() ? List.of(entry) : Edits.isArrayOfTables(entry) ? entry.list() : List.<Entry>of()) {
                text.append(entry.isNumbered() ? "" : entry.isTable() ? "\n[" + path + "]\n" : "\n[[" + path + "]]\n");
                table(section, path + ".", text);
            }
        });
    }

    private static String key(String key) {
        return key.matches("[A-Za-z0-9_-]+") ? key : quoted(key);
    }

    private static String value(Entry entry) {
        if (entry.value() instanceof Double number) {
            return number % 1 == 0 && Math.abs(number) < 1e9
                    ? String.valueOf(number.longValue())
                    : number.toString().replace("Infinity", "inf").replace("NaN", "nan");
        }
        if (entry.isTable()) {
            return entry.table().entrySet().stream()
                    .map(child -> key(child.getKey()) + " = " + value(child.getValue()))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        return entry.isList()
                ? entry.list().stream().map(TomlText::value).collect(Collectors.joining(", ", "[", "]"))
                : entry.value() instanceof String text
                        ? quoted(text)
                        : entry.value().toString();
    }

    private static String quoted(String text) {
        return Json.compact(text).replace("\u007f", "\\u007f");
    }
}
