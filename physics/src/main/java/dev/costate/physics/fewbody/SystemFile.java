package dev.costate.physics.fewbody;

import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import dev.costate.formats.Spelling;
import dev.costate.formats.Toml;
import dev.costate.physics.fewbody.internal.Edits;
import dev.costate.physics.fewbody.internal.Entry;
import dev.costate.physics.fewbody.internal.Outline;
import dev.costate.physics.fewbody.internal.Scales;
import dev.costate.physics.fewbody.internal.Setup;
import dev.costate.physics.fewbody.internal.TomlText;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable system file in multistar's format. Each method that changes it returns a copy.
 *
 * <p>A key is dotted, as in {@code binary.2.an_AU}, and may end in any unit. In {@code star[0].M}, the index counts from 0 whatever the tables' own numbers.
 */
public final class SystemFile {
    private final Entry root;
    private final Path folder;
    private final String stem;
    private volatile @Nullable Setup setup;

    private SystemFile(Entry root, Path folder, String stem) {
        this.root = root;
        this.folder = folder;
        this.stem = stem;
    }

    /** It is checked only when it is first used for a run, so a template may be incomplete. */
    public static SystemFile read(Path file) {
        return new SystemFile(
                Entry.of(Toml.read(file)),
                file.resolveSibling(""),
                String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", ""));
    }

    public static SystemFile parse(String toml) {
        return new SystemFile(Entry.of(Toml.parse(toml, "system")), Path.of(""), "system");
    }

    public static SystemFile empty() {
        return parse("");
    }

    public boolean has(String key) {
        return Edits.find(root, Edits.steps(key)).isPresent();
    }

    /** As it is written: a Double, a String, a Boolean, a List or a Map. */
    public Object get(String key) {
        return find(key).getValue().plain();
    }

    /** In the key's unit, whichever one the file uses. */
    public double number(String key) {
        var scales = new Scales(root);
        return scales.number(find(key).getKey(), find(key).getValue())
                / scales.size(quantity(key), find(key).getValue());
    }

    public double[] numbers(String key) {
        var scales = new Scales(root);
        return find(key).getValue().list().stream()
                .mapToDouble(
                        element -> scales.number(find(key).getKey(), element) / scales.size(quantity(key), element))
                .toArray();
    }

    /** Sets or adds a number, text, a boolean, an array of doubles, a list, or a map for a table. It replaces the same quantity in any other unit. */
    public SystemFile with(String key, Object value) {
        return edited(key, Entry.from(value, key), key);
    }

    /** From {@code key=value}, where the value is TOML or else bare text. */
    public SystemFile withOverride(String assignment) {
        int equals = assignment.indexOf('=');
        if (equals < 0) {
            throw new FormatException("--set " + assignment, "an override has the form KEY=VALUE");
        }
        String key = assignment.substring(0, equals).strip();
        Object value = Entry.of(Toml.parse("", key)
                        .withOverride("value" + assignment.substring(equals))
                        .get("value"))
                .plain();
        return edited(key, Entry.from(value, "--set " + key), "--set " + key);
    }

    /** Deletes a value, a table, or an entry of an array. */
    public SystemFile without(String key) {
        var unused = find(key);
        return edited(key, null, key);
    }

    /** The dotted key of every value, in file order. */
    public List<String> keys() {
        return List.copyOf(values().keySet());
    }

    /** The names in one table. */
    public List<String> keys(String table) {
        return List.copyOf(find(table).getValue().table().keySet());
    }

    /** This file, with every value of another set in it. */
    public SystemFile merged(SystemFile other) {
        SystemFile merged = this;
        for (Map.Entry<String, Entry> value : other.values().entrySet()) {
            merged = merged.edited(
                    value.getKey(), value.getValue(), value.getValue().place());
        }
        return merged;
    }

    /** The keys at which two files differ. The same quantity in another unit is no difference. */
    public List<String> differences(SystemFile other) {
        return Stream.concat(
                        keys().stream().filter(key -> !other.has(key) || !agrees(key, other)),
                        other.keys().stream().filter(key -> !has(key)))
                .toList();
    }

    /** TOML's own comments are not kept. */
    public String toToml() {
        return TomlText.of(root);
    }

    public void write(Path file) {
        OutputFiles.write(file, toToml());
    }

    /** The run that the file describes. @throws FormatException with the place and the cause, if it describes none */
    public Evolution evolution() {
        return setup().evolution;
    }

    /** What the file holds that has no effect, or that may not do what its writer expects. */
    public List<String> warnings() {
        return List.copyOf(setup().warnings);
    }

    /** For {@link Solution#report(Map)}. */
    public Map<String, String> orbitColors() {
        return Map.copyOf(setup().orbitColors);
    }

    private Setup setup() {
        Setup known = setup;
        if (known == null) {
            known = new Setup(root, folder, stem);
            setup = known;
        }
        return known;
    }

    private boolean agrees(String key, SystemFile other) {
        if (find(key).getKey().equals(other.find(key).getKey()) && get(key).equals(other.get(key))) {
            return true;
        }
        if (!find(key).getKey().contains("_") && !other.find(key).getKey().contains("_")) {
            return get(key).equals(other.get(key));
        }
        double[] ours = numbers(key);
        double[] theirs = other.numbers(key);
        return ours.length == theirs.length
                && IntStream.range(0, ours.length)
                        .allMatch(i -> Math.abs(ours[i] - theirs[i]) <= 4 * Math.ulp(ours[i]));
    }

    private static String quantity(String key) {
        return Edits.steps(key).stream()
                .filter(step -> !step.matches("\\[?\\d+]?"))
                .reduce("", (earlier, later) -> later);
    }

    private Map<String, Entry> values() {
        Map<String, Entry> values = new LinkedHashMap<>();
        Edits.flatten(root, "", values);
        return values;
    }

    private Map.Entry<String, Entry> find(String key) {
        return Edits.find(root, Edits.steps(key))
                .orElseThrow(() -> root.error("there is no key " + key + "; " + Spelling.hint(key, keys())));
    }

    private SystemFile edited(String key, @Nullable Entry value, String place) {
        return new SystemFile(
                Edits.with(
                        root,
                        Edits.steps(key),
                        value,
                        place,
                        () -> key.matches("(star|object)\\b.*") ? Outline.objectCount(root) : 1),
                folder,
                stem);
    }
}
