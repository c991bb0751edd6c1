package dev.costate.physics.fewbody.internal.key;

import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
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
public final class FileSection {
    public final Node table;
    public final FileScales scales;

    private final Map<String, String> spellings = new HashMap<>();

    /** The known keys are lines of the form {@code dimension: name name}. */
    public FileSection(Node table, String known, FileScales scales) {
        this.table = table;
        this.scales = scales;
        if (!table.isTable()) {
            throw table.error("a table is needed here");
        }
        Map<String, String> dimensions = dimensions(known);
        table.asTable().forEach((key, entry) -> {
            String name = QuantityKey.of(key).meaning();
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

    private static Map<String, String> dimensions(String known) {
        Map<String, String> dimensions = new LinkedHashMap<>();
        for (String line : known.lines().toList()) {
            int colon = line.indexOf(':');
            for (String name : line.substring(colon + 2).split(" ", -1)) {
                dimensions.put(name, line.substring(0, colon));
            }
        }
        return dimensions;
    }

    /** Whether it has any key beyond these. */
    public boolean hasOtherThan(String... names) {
        return spellings.size() > among(names).size();
    }

    public boolean has(String name) {
        return spellings.containsKey(name);
    }

    /** The names, among the given ones, that the table has. */
    public List<String> among(String... names) {
        return Arrays.stream(names).filter(this::has).toList();
    }

    /** The one among the given names that the table has, or the empty text if it has none. Two are refused. */
    public String oneOf(String... names) {
        requireAtMostOne(names);
        return firstOf(names);
    }

    /** The first of the given names that the table has, or the empty text if it has none. */
    public String firstOf(String... names) {
        List<String> given = among(names);
        return given.isEmpty() ? "" : given.get(0);
    }

    public void requireAtMostOne(String... names) {
        List<String> given = among(names);
        if (given.size() > 1) {
            throw error(given.get(1), "only one of " + String.join(" and ", given) + " can be given");
        }
    }

    public Node entry(String name) {
        Node entry = table.find(spellings.getOrDefault(name, ""));
        if (entry == null) {
            throw table.error("the key " + name + " is needed here");
        }
        return entry;
    }

    public double number(String name) {
        return finite(name, entry(name));
    }

    public double number(String name, double absent) {
        return has(name) ? number(name) : absent;
    }

    public double positive(String name) {
        if (!(number(name) > 0)) {
            throw error(name, name + " must be positive, not " + number(name));
        }
        return number(name);
    }

    /** A number or a list, with the rows of a matrix joined. If any lengths are given, it must have one of them. */
    public double[] numbers(String name, int... lengths) {
        double[] values = FileValues.elements(entry(name)).stream()
                .flatMap(row -> FileValues.elements(row).stream())
                .mapToDouble(element -> finite(name, element))
                .toArray();
        if (lengths.length > 0 && Arrays.stream(lengths).noneMatch(length -> length == values.length)) {
            String allowed =
                    Arrays.stream(lengths).distinct().mapToObj(String::valueOf).collect(Collectors.joining(" or "));
            throw error(name, name + " needs " + allowed + " numbers, not " + values.length);
        }
        return values;
    }

    public Vec3 vector(String name) {
        return Vec3.of(Vec.constants(numbers(name, 3)));
    }

    /** A vector, in which the keys with x, y and z appended replace single components. */
    public Vec3 components(String name) {
        double[] whole = has(name) ? numbers(name, 3) : new double[3];
        return Vec3.of(number(name + "x", whole[0]), number(name + "y", whole[1]), number(name + "z", whole[2]));
    }

    public boolean hasCoordinates() {
        return !among("r", "rx", "ry", "rz", "v", "vx", "vy", "vz").isEmpty();
    }

    public Rotation euler(String name) {
        double[] angles = numbers(name, 3);
        return Rotation.euler(angles[0], angles[1], angles[2]);
    }

    /** A whole number or a boolean counts as its text. */
    public String text(String name, String absent) {
        if (!has(name)) {
            return absent;
        }
        Node value = entry(name);
        if (value.isTable() || value.isList()) {
            throw error(name, name + " must be text in quotes");
        }
        if (value.isNumber() && value.asAnyDouble() % 1 == 0) {
            return String.valueOf((long) value.asAnyDouble());
        }
        return FileValues.plain(value).toString();
    }

    public String choice(String name, String absent, Collection<String> choices) {
        String text = text(name, absent);
        if (has(name) && !choices.contains(text)) {
            throw error(name, name + " cannot be \"" + text + "\"; " + Spelling.hint(text, choices));
        }
        return text;
    }

    public boolean flag(String name, boolean absent) {
        if (has(name) && !entry(name).isBoolean()) {
            throw error(name, name + " must be true or false");
        }
        return has(name) ? entry(name).asBoolean() : absent;
    }

    /** Whether angles count from the orbit around. The spelling "absolote" is that of multistar's manual. */
    public boolean hasRelativeAngles(boolean absent) {
        return choice("angles", absent ? "relative" : "", List.of("absolute", "relative", "absolote"))
                .equals("relative");
    }

    /** The colour in CSS, from any of matplotlib's ways to name one. */
    public String color() {
        if (has("color") && entry("color").isList()) {
            return Arrays.stream(numbers("color", 3, 4))
                    .mapToObj(part ->
                            HexFormat.of().toHexDigits((byte) Math.round(255 * Math.max(0, Math.min(1, part)))))
                    .collect(Collectors.joining("", "#", ""));
        }
        String name = text("color", "").replace("tab:", "");
        return switch (name) {
            case "r" -> "red";
            case "g" -> "green";
            case "b" -> "blue";
            case "c" -> "cyan";
            case "m" -> "magenta";
            case "y" -> "gold";
            case "k" -> "black";
            case "w" -> "white";
            default -> name;
        };
    }

    public FormatException error(String name, String cause) {
        return (has(name) ? entry(name) : table).error(cause);
    }

    /** Gives this table's place to what the library refuses. */
    public <T> T placed(Supplier<T> work) {
        try {
            return work.get();
        } catch (ModelException refusal) {
            FormatException placed = table.error(String.valueOf(refusal.getMessage()));
            placed.initCause(refusal);
            throw placed;
        }
    }

    private double finite(String name, Node entry) {
        double value = scales.number(spellings.getOrDefault(name, name), entry);
        if (!Double.isFinite(value)) {
            throw entry.error(name + " must be finite, not " + value);
        }
        return value;
    }
}
