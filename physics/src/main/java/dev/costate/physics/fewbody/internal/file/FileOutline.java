package dev.costate.physics.fewbody.internal.file;

import dev.costate.formats.Node;
import dev.costate.formats.Spelling;
import dev.costate.formats.Toml;
import dev.costate.physics.fewbody.internal.key.DottedKeys;
import dev.costate.physics.fewbody.internal.key.FileScales;
import dev.costate.physics.fewbody.internal.key.FileSection;
import dev.costate.physics.fewbody.internal.key.FileValues;
import dev.costate.physics.fewbody.internal.key.NamedValue;
import dev.costate.physics.fewbody.internal.orbit.Hierarchy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Which tables of a file are its objects and its orbits. */
public final class FileOutline {

    private static final String KEYS = """
            time: time t0 dtmin tbegin tend tmax dt dt0 dtd tau
            length: cutoff interact
            other: version full hierarchical secular direct type flags name comment ref angles data path objects orbits nstep
            other: yscalerf orientation quaternion eps Q align setup
            """;

    final FileSection general;
    final FlagSet flags;
    final SystemType type;
    /** The objects' tables, with their names. */
    final List<NamedValue> objects;

    final List<NamedValue> orbits;
    final List<String> warnings = new ArrayList<>();

    private final Node root;
    private final Set<String> used = new HashSet<>(List.of("scales", "gw", "gwave"));

    FileOutline(Node root) {
        this.root = root;
        general = general(root);
        flags = FlagSet.read(general, "DEFAULT", FlagSet.PHYSICS);
        type = SystemType.read(general, flags);
        objects = tables("objects", "star", "object", type.bodies());
        if (objects.isEmpty() && root.asTable().containsKey("states")) {
            throw root.error("this looks like a model file, not a system file; costate simulate runs it");
        }
        if (objects.isEmpty()) {
            throw root.error(
                    "the file has no objects; give each a table [[star]], or list their tables in the key objects");
        }
        if (objects.size() > Hierarchy.MOST_BODIES) {
            throw objects.get(Hierarchy.MOST_BODIES)
                    .value()
                    .error("a system has at most " + Hierarchy.MOST_BODIES + " bodies, and this file has "
                            + objects.size());
        }
        orbits = objects.size() == 1 ? List.of() : tables("orbits", "orbit", "binary", objects.size() - 1);
        root.asTable().forEach((key, entry) -> {
            if (isSection(entry) && !used.contains(key)) {
                warnings.add(entry.place() + ": the table [" + key + "] is not used");
            }
        });
    }

    /** How many objects the file's type has. */
    public static int objectCount(Node root) {
        return Math.max(1, SystemType.read(general(root), new FlagSet(Set.of())).bodies());
    }

    private static FileSection general(Node root) {
        Map<String, Node> keys = new LinkedHashMap<>(root.asTable());
        keys.values().removeIf(FileOutline::isSection);
        return new FileSection(Toml.node(keys, root.place()), KEYS, new FileScales(root));
    }

    private static boolean isSection(Node entry) {
        return entry.isTable() || FileValues.isArrayOfTables(entry);
    }

    /** The tables of one kind: as many as are wanted, or all if that number is 0, or none if the file has none. */
    private List<NamedValue> tables(String listKey, String name, String otherName, int wanted) {
        List<NamedValue> found = general.has(listKey)
                ? FileValues.elements(general.entry(listKey)).stream()
                        .map(this::named)
                        .toList()
                : numbered(name, otherName, wanted);
        if (found.isEmpty() || wanted == 0) {
            return found;
        }
        if (found.size() < wanted) {
            throw general.error(
                    "type", "this system needs " + wanted + " " + listKey + ", but the file has " + found.size());
        }
        for (NamedValue surplus : found.subList(wanted, found.size())) {
            warnings.add(surplus.value().place() + ": this system has " + wanted + " " + listKey + ", so "
                    + surplus.name() + " is not used");
        }
        return found.subList(0, wanted);
    }

    /** The table that an element of the list {@code objects} or {@code orbits} names. */
    private NamedValue named(Node reference) {
        String name = FileValues.plain(reference).toString();
        used.addAll(List.of(name, DottedKeys.steps(name).get(0)));
        Node table = root.find(name);
        if (table == null) {
            table = DottedKeys.find(root, name).map(NamedValue::value).orElse(null);
        }
        if (table == null || !table.isTable()) {
            Map<String, Node> tables = new LinkedHashMap<>(root.asTable());
            tables.values().removeIf(value -> !value.isTable());
            throw reference.error("there is no table [" + name + "]; " + Spelling.hint(name, tables.keySet()));
        }
        return new NamedValue(name, table);
    }

    /** The tables under either of two names: an array, a numbered table, or one table that describes every object. */
    private List<NamedValue> numbered(String name, String otherName, int wanted) {
        if (root.find(name) != null && root.find(otherName) != null) {
            throw root.error("the tables [" + name + "] and [" + otherName + "] cannot be mixed");
        }
        String key = root.find(name) != null ? name : otherName;
        Node value = root.find(key);
        used.add(key);
        if (value == null) {
            return List.of();
        }
        if (FileValues.isNumbered(value)) {
            return withoutGap(key, value);
        }
        boolean describesAll = value.isTable() && name.equals("star");
        List<Node> all = describesAll ? Collections.nCopies(Math.max(1, wanted), value) : FileValues.elements(value);
        return IntStream.range(0, all.size())
                .mapToObj(index -> new NamedValue(all.size() == 1 ? key : key + "." + (index + 1), all.get(index)))
                .toList();
    }

    private static List<NamedValue> withoutGap(String key, Node numbered) {
        List<String> numbers = FileValues.numberedKeys(numbered);
        int lowest = Integer.parseInt(numbers.get(0));
        int highest = Integer.parseInt(numbers.get(numbers.size() - 1));
        if (highest - lowest != numbers.size() - 1) {
            throw numbered.error("the numbers of the [" + key + "] tables have a gap: " + String.join(", ", numbers));
        }
        return numbers.stream()
                .map(number -> new NamedValue(key + "." + number, numbered.get(number)))
                .toList();
    }
}
