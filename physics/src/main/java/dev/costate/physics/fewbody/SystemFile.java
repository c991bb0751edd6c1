package dev.costate.physics.fewbody;

import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.formats.OutputFiles;
import dev.costate.formats.Spelling;
import dev.costate.formats.Toml;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.internal.file.FileOutline;
import dev.costate.physics.fewbody.internal.file.RunSetup;
import dev.costate.physics.fewbody.internal.file.WrittenUnits;
import dev.costate.physics.fewbody.internal.key.DottedKeys;
import dev.costate.physics.fewbody.internal.key.FileScales;
import dev.costate.physics.fewbody.internal.key.FileValues;
import dev.costate.physics.fewbody.internal.key.KeyEdit;
import dev.costate.physics.fewbody.internal.key.NamedValue;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable system file in multistar's format. Each method that changes it returns a copy.
 *
 * <p>A key is dotted, as in {@code binary.2.an_AU}, and may end in any unit. In {@code star[0].M}, the index counts
 * from 0 whatever the tables' own numbers.
 */
public final class SystemFile {
    private final Path folder;
    private final String stem;
    private Node root;

    /** How many points a run saves, or 0 to leave the choice to the file. */
    private int points;

    private volatile @Nullable RunSetup setup;

    private SystemFile(Node root, Path folder, String stem) {
        this.root = root;
        this.folder = folder;
        this.stem = stem;
    }

    /** Reads a file. It is checked only when it is first used for a run, so a template may be incomplete. */
    public static SystemFile read(Path file) {
        String stem = String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "");
        return new SystemFile(Toml.read(file), file.resolveSibling(""), stem);
    }

    public static SystemFile parse(String toml) {
        return new SystemFile(Toml.parse(toml, "system"), Path.of(""), "system");
    }

    public static SystemFile empty() {
        return parse("");
    }

    public boolean has(String key) {
        return DottedKeys.find(root, key).isPresent();
    }

    /** A value as it is written: a Double, a String, a Boolean, a List or a Map. */
    public Object get(String key) {
        return FileValues.plain(find(key).value());
    }

    /** A number in the key's unit, whichever one the file uses. */
    public double number(String key) {
        var scales = new FileScales(root);
        NamedValue found = find(key);
        return scales.number(found.name(), found.value()) / scales.size(DottedKeys.quantity(key), found.value());
    }

    public double[] numbers(String key) {
        var scales = new FileScales(root);
        NamedValue found = find(key);
        String quantity = DottedKeys.quantity(key);
        return FileValues.elements(found.value()).stream()
                .mapToDouble(element -> scales.number(found.name(), element) / scales.size(quantity, element))
                .toArray();
    }

    /**
     * Sets or adds a number, text, a boolean, an array of doubles, a list, or a map for a table. It replaces the same
     * quantity in any other unit.
     */
    public SystemFile with(String key, Object value) {
        return edited(key, Toml.node(value, key), key);
    }

    /** Applies {@code key=value}, where the value is TOML or else bare text. */
    public SystemFile withOverride(String assignment) {
        int equals = assignment.indexOf('=');
        if (equals < 0) {
            throw new FormatException("--set " + assignment, "an override has the form KEY=VALUE");
        }
        String key = assignment.substring(0, equals).strip();
        Node parsed = Toml.parse("", key).withOverride("value" + assignment.substring(equals));
        String place = "--set " + key;
        return edited(key, Toml.node(FileValues.plain(parsed.get("value")), place), place);
    }

    /** Deletes a value, a table, or an entry of an array. */
    public SystemFile without(String key) {
        var unused = find(key);
        return edited(key, null, key);
    }

    /** The dotted key of every value, in file order. */
    public List<String> keys() {
        return List.copyOf(DottedKeys.flatten(root).keySet());
    }

    /** The names in one table. */
    public List<String> keys(String table) {
        return List.copyOf(FileValues.entries(find(table).value()).keySet());
    }

    /** This file, with every value of another set in it. */
    public SystemFile merged(SystemFile other) {
        SystemFile merged = this;
        for (Map.Entry<String, Node> value : DottedKeys.flatten(other.root).entrySet()) {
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

    /** The file as text, without the comments that it was read with. */
    public String toToml() {
        return Toml.format(root);
    }

    public void write(Path file) {
        OutputFiles.write(file, toToml());
    }

    /**
     * The run that the file describes.
     *
     * @throws FormatException with the place and the cause, if it describes none
     */
    public Evolution evolution() {
        return setup().evolution;
    }

    /**
     * A copy whose run saves this many evenly spaced points, whatever {@code dt} and {@code dtd} ask for. No key
     * changes.
     */
    public SystemFile savingPoints(int count) {
        if (count < 2) {
            throw new ModelException("the saved points include both ends, so there must be 2 or more, not " + count);
        }
        return changed(copy -> copy.points = count);
    }

    /** The unit in which the file gives its span, unless that is a bare number of seconds. */
    public Optional<Unit> timeUnit() {
        return new WrittenUnits(root).time();
    }

    /** For each orbit, the unit in which the file gives its size. */
    public List<Unit> lengthUnits() {
        var written = new WrittenUnits(root);
        return eachOrbit(orbit -> written.length(orbit).orElse(new Unit("cm", 1)));
    }

    /** For each orbit, the unit in which the file gives its inclination. */
    public List<Unit> angleUnits() {
        var written = new WrittenUnits(root);
        return eachOrbit(orbit -> written.angle(orbit).orElse(new Unit("rad", 1)));
    }

    /** What the file holds that has no effect, or that may not do what its writer expects. */
    public List<String> warnings() {
        return List.copyOf(setup().warnings);
    }

    /** The colour of each orbit by its name, for {@link Solution#report(Map)}. */
    public Map<String, String> orbitColors() {
        return Map.copyOf(setup().orbitColors);
    }

    private List<Unit> eachOrbit(IntFunction<Unit> unit) {
        return IntStream.range(0, evolution().system().orbitNames().size())
                .mapToObj(unit)
                .toList();
    }

    private RunSetup setup() {
        RunSetup known = setup;
        if (known == null) {
            known = new RunSetup(root, folder, stem, points);
            setup = known;
        }
        return known;
    }

    private boolean agrees(String key, SystemFile other) {
        NamedValue own = find(key);
        NamedValue counterpart = other.find(key);
        boolean sameValue = FileValues.plain(own.value()).equals(FileValues.plain(counterpart.value()));
        if (sameValue && own.name().equals(counterpart.name())) {
            return true;
        }
        if (!own.name().contains("_") && !counterpart.name().contains("_")) {
            return sameValue;
        }
        // A conversion between units may cost a few roundings.
        double[] ours = numbers(key);
        double[] theirs = other.numbers(key);
        return ours.length == theirs.length
                && IntStream.range(0, ours.length)
                        .allMatch(i -> Math.abs(ours[i] - theirs[i]) <= 4 * Math.ulp(ours[i]));
    }

    private NamedValue find(String key) {
        return DottedKeys.find(root, key)
                .orElseThrow(() -> root.error("there is no key " + key + "; " + Spelling.hint(key, keys())));
    }

    private SystemFile edited(String key, @Nullable Node value, String place) {
        var edit =
                new KeyEdit(value, place, () -> key.matches("(star|object)\\b.*") ? FileOutline.objectCount(root) : 1);
        return changed(copy -> copy.root = edit.applyTo(root, key));
    }

    private SystemFile changed(Consumer<SystemFile> change) {
        var copy = new SystemFile(root, folder, stem);
        copy.points = points;
        change.accept(copy);
        return copy;
    }
}
