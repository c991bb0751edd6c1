package dev.costate.physics.fewbody.internal;

import dev.costate.formats.Spelling;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Which tables of a file are its objects and its orbits. */
public final class Outline {
    private static final String KEYS = """
            time: time t0 dtmin tbegin tend tmax dt dt0 dtd tau
            length: cutoff interact
            other: version full hierarchical secular direct type flags name comment ref angles data path objects orbits nstep
            other: yscalerf orientation quaternion eps Q align setup
            """;

    final Section general;
    final Flags flags;
    final SystemType type;
    /** By the names of their tables. */
    final List<Map.Entry<String, Entry>> objects;

    final List<Map.Entry<String, Entry>> orbits;
    final List<String> warnings = new ArrayList<>();

    private final Entry root;
    private final Set<String> used = new HashSet<>(List.of("scales", "gw", "gwave"));

    Outline(Entry root) {
        this.root = root;
        general = general(root);
        flags = Flags.read(general, "DEFAULT", Flags.PHYSICS);
        type = SystemType.read(general, flags);
        objects = tables("objects", "star", "object", type.bodies());
        if (objects.isEmpty()) {
            throw root.error(
                    "the file has no objects; give each a table [[star]], or list their tables in the key objects");
        }
        orbits = objects.size() == 1 ? List.of() : tables("orbits", "orbit", "binary", objects.size() - 1);
        root.table().forEach((key, entry) -> {
            if (isSection(entry) && !used.contains(key)) {
                warnings.add(entry.place() + ": the table [" + key + "] is not used");
            }
        });
    }

    /** How many objects the file's type has. */
    public static int objectCount(Entry root) {
        return Math.max(1, SystemType.read(general(root), new Flags(Set.of())).bodies());
    }

    private static Section general(Entry root) {
        Map<String, Entry> keys = new LinkedHashMap<>(root.table());
        keys.values().removeIf(Outline::isSection);
        return new Section(new Entry(keys, root.place()), KEYS, new Scales(root));
    }

    private static boolean isSection(Entry entry) {
        return entry.isTable() || Edits.isArrayOfTables(entry);
    }

    /** As many as wanted, or all if that is 0, or none if the file has none. */
    private List<Map.Entry<String, Entry>> tables(String listKey, String name, String otherName, int wanted) {
        List<Map.Entry<String, Entry>> found = general.has(listKey)
                ? general.entry(listKey).list().stream().map(this::named).toList()
                : numbered(name, otherName, wanted);
        if (found.isEmpty() || wanted == 0) {
            return found;
        }
        if (found.size() < wanted) {
            throw general.error(
                    "type", "this system needs " + wanted + " " + listKey + ", but the file has " + found.size());
        }
        found.stream()
                .skip(wanted)
                .forEach(surplus -> warnings.add(surplus.getValue().place() + ": this system has " + wanted + " "
                        + listKey + ", so " + surplus.getKey() + " is not used"));
        return found.subList(0, wanted);
    }

    private Map.Entry<String, Entry> named(Entry reference) {
        String name = reference.value().toString();
        used.addAll(List.of(name, Edits.steps(name).get(0)));
        return Map.entry(
                name,
                Optional.ofNullable(root.table().get(name))
                        .or(() -> Edits.find(root, Edits.steps(name)).map(Map.Entry::getValue))
                        .filter(Entry::isTable)
                        .orElseThrow(() -> reference.error("there is no table [" + name + "]; "
                                + Spelling.hint(
                                        name,
                                        root.table().entrySet().stream()
                                                .filter(entry ->
                                                        entry.getValue().isTable())
                                                .map(Map.Entry::getKey)
                                                .toList()))));
    }

    private List<Map.Entry<String, Entry>> numbered(String name, String otherName, int wanted) {
        if (root.table().containsKey(name) && root.table().containsKey(otherName)) {
            throw root.error("the tables [" + name + "] and [" + otherName + "] cannot be mixed");
        }
        String key = root.table().containsKey(name) ? name : otherName;
        Entry entry = root.table().get(key);
        used.add(key);
        if (entry == null) {
            return List.of();
        }
        if (entry.isNumbered()) {
            List<String> numbers = entry.numberedKeys();
            if (Integer.parseInt(numbers.get(numbers.size() - 1)) - Integer.parseInt(numbers.get(0))
                    != numbers.size() - 1) {
                throw entry.error("the numbers of the [" + key + "] tables have a gap: " + String.join(", ", numbers));
            }
            return IntStream.range(0, numbers.size())
                    .mapToObj(index -> Map.entry(
                            key + "." + numbers.get(index), entry.list().get(index)))
                    .toList();
        }
        List<Entry> all =
                entry.isTable() && name.equals("star") ? Collections.nCopies(Math.max(1, wanted), entry) : entry.list();
        return IntStream.range(0, all.size())
                .mapToObj(index -> Map.entry(all.size() == 1 ? key : key + "." + (index + 1), all.get(index)))
                .toList();
    }
}
