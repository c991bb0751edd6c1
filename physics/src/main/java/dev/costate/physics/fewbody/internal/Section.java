package dev.costate.physics.fewbody.internal;

import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.FormatException;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Rotation;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** One table of a system file, read by the names of its keys and in cgs. */
final class Section {
    final Entry table;
    final Scales scales;

    private final Map<String, String> spellings = new HashMap<>();

    /** The known keys are lines of the form {@code dimension: name name}. */
    Section(Entry table, String known, Scales scales) {
        this.table = table;
        this.scales = scales;
        if (!table.isTable()) {
            throw table.error("a table is needed here");
        }
        Map<String, String> dimensions = new LinkedHashMap<>();
        known.lines()
                .forEach(line -> Arrays.stream(
                                line.substring(line.indexOf(':') + 2).split(" ", -1))
                        .forEach(name -> dimensions.put(name, line.substring(0, line.indexOf(':')))));
        table.table().forEach((key, entry) -> {
            String name = Key.of(key).meaning();
            String dimension = dimensions.get(name);
            if (dimension == null) {
                throw entry.error("unknown key " + key + "; " + Spelling.hint(name, dimensions.keySet()));
            }
            scales.requireDimension(key, entry, dimension);
            String earlier = spellings.put(name, key);
            if (earlier != null) {
                throw entry.error(earlier + " and " + key + " give the same thing");
            }
        });
    }

    boolean has(String name) {
        return spellings.containsKey(name);
    }

    /** Those of the names that it has. */
    List<String> among(String... names) {
        return Arrays.stream(names).filter(this::has).toList();
    }

    /** The one of the names that it has, or else empty. */
    String oneOf(String... names) {
        List<String> given = among(names);
        if (given.size() > 1) {
            throw error(given.get(1), "only one of " + String.join(" and ", given) + " can be given");
        }
        return given.isEmpty() ? "" : given.get(0);
    }

    Entry entry(String name) {
        Entry entry = table.table().get(spellings.getOrDefault(name, ""));
        if (entry == null) {
            throw table.error("the key " + name + " is needed here");
        }
        return entry;
    }

    double number(String name) {
        return finite(name, entry(name));
    }

    double number(String name, double absent) {
        return has(name) ? number(name) : absent;
    }

    double positive(String name) {
        if (!(number(name) > 0)) {
            throw error(name, name + " must be positive, not " + number(name));
        }
        return number(name);
    }

    /** A number or a list, with the rows of a matrix joined. If any lengths are given, it must have one of them. */
    double[] numbers(String name, int... lengths) {
        double[] values = entry(name).list().stream()
                .flatMap(row -> row.list().stream())
                .mapToDouble(element -> finite(name, element))
                .toArray();
        if (lengths.length > 0 && Arrays.stream(lengths).noneMatch(length -> length == values.length)) {
            throw error(
                    name,
                    name + " needs "
                            + Arrays.stream(lengths)
                                    .distinct()
                                    .mapToObj(String::valueOf)
                                    .collect(Collectors.joining(" or "))
                            + " numbers, not " + values.length);
        }
        return values;
    }

    Vec3 vector(String name) {
        return Vec3.of(Vec.constants(numbers(name, 3)));
    }

    /** A vector, in which the keys with x, y and z appended replace single components. */
    Vec3 components(String name) {
        double[] whole = has(name) ? numbers(name, 3) : new double[3];
        return Vec3.of(number(name + "x", whole[0]), number(name + "y", whole[1]), number(name + "z", whole[2]));
    }

    boolean hasCoordinates() {
        return !among("r", "rx", "ry", "rz", "v", "vx", "vy", "vz").isEmpty();
    }

    Rotation euler(String name) {
        double[] angles = numbers(name, 3);
        return Rotation.euler(angles[0], angles[1], angles[2]);
    }

    /** A whole number or a boolean counts as its text. */
    String text(String name, String absent) {
        Object value = has(name) ? entry(name).value() : absent;
        if (value instanceof Map || value instanceof List) {
            throw error(name, name + " must be text in quotes");
        }
        return value instanceof Double number && number % 1 == 0
                ? String.valueOf(number.longValue())
                : value.toString();
    }

    String choice(String name, String absent, Collection<String> choices) {
        String text = text(name, absent);
        if (has(name) && !choices.contains(text)) {
            throw error(name, name + " cannot be \"" + text + "\"; " + Spelling.hint(text, choices));
        }
        return text;
    }

    boolean flag(String name, boolean absent) {
        if (has(name) && !(entry(name).value() instanceof Boolean)) {
            throw error(name, name + " must be true or false");
        }
        return has(name) ? entry(name).value().equals(true) : absent;
    }

    /** The original's manual also spells it "absolote". */
    boolean hasRelativeAngles(boolean absent) {
        return choice("angles", absent ? "relative" : "", List.of("absolute", "relative", "absolote"))
                .equals("relative");
    }

    /** As CSS, from matplotlib's ways to name one. */
    String color() {
        if (has("color") && entry("color").isList()) {
            return Arrays.stream(numbers("color", 3, 4))
                    .mapToObj(part ->
                            HexFormat.of().toHexDigits((byte) Math.round(255 * Math.max(0, Math.min(1, part)))))
                    .collect(Collectors.joining("", "#", ""));
        }
        String name = text("color", "").replace("tab:", "");
        return Map.of(
                        "r", "red", "g", "green", "b", "blue", "c", "cyan", "m", "magenta", "y", "gold", "k", "black",
                        "w", "white")
                .getOrDefault(name, name);
    }

    FormatException error(String name, String cause) {
        return (has(name) ? entry(name) : table).error(cause);
    }

    /** Gives this table's place to what the library refuses. */
    <T> T placed(Supplier<T> work) {
        try {
            return work.get();
        } catch (ModelException refusal) {
            FormatException placed = table.error(String.valueOf(refusal.getMessage()));
            placed.initCause(refusal);
            throw placed;
        }
    }

    private double finite(String name, Entry entry) {
        double value = scales.number(spellings.getOrDefault(name, name), entry);
        if (!Double.isFinite(value)) {
            throw entry.error(name + " must be finite, not " + value);
        }
        return value;
    }
}
