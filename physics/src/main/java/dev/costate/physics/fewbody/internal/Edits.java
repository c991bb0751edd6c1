package dev.costate.physics.fewbody.internal;

import dev.costate.formats.FormatException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds and changes entries by dotted keys. A key stands for the same quantity in any unit, and {@code star[0]} for the first of an array or a numbered table. */
public final class Edits {
    private static final Pattern INDEX = Pattern.compile("\\[(\\d{1,6})]");

    private Edits() {}

    /** An index in brackets becomes a step of its own. */
    public static List<String> steps(String dotted) {
        List<String> steps = Arrays.stream(
                        INDEX.matcher(dotted).replaceAll(".[$1]").split("\\.", -1))
                .map(step -> step.strip().replaceAll("^(['\"])(.*)\\1$", "$2"))
                .toList();
        if (steps.contains("") || steps.size() > 100) {
            throw new FormatException(dotted, "a key is one or more names, joined by dots");
        }
        return steps;
    }

    /** The entry, with the last key as the file spells it. */
    public static Optional<Map.Entry<String, Entry>> find(Entry root, List<String> steps) {
        Map.Entry<String, Entry> found = Map.entry("", root);
        for (String step : steps) {
            Entry parent = found.getValue();
            boolean indexes = parent.isList() || INDEX.matcher(step).matches();
            // A single table stands for every object.
            int index = parent.isTable() && !parent.isNumbered() ? 0 : index(step);
            Entry child = !indexes
                    ? parent.table().get(spelling(parent, step))
                    : index >= 0 && index < parent.list().size() ? parent.list().get(index) : null;
            if (child == null) {
                return Optional.empty();
            }
            found = Map.entry(indexes ? found.getKey() : spelling(parent, step), child);
        }
        return Optional.of(found);
    }

    /**
     * A copy with a value set, or without it if that is null.
     *
     * @param copies how many entries a single table turns into when one of them is changed
     */
    public static Entry with(
            Entry parent, List<String> steps, @Nullable Entry value, String place, IntSupplier copies) {
        String step = steps.get(0);
        if (!parent.isList() && !parent.isTable()) {
            throw new FormatException(place, "'" + step + "' cannot be set within a single value");
        }
        if (INDEX.matcher(step).matches()
                && parent.isNumbered()
                && index(step) < parent.list().size()) {
            return with(
                    parent,
                    Stream.concat(
                                    Stream.of(parent.numberedKeys().get(index(step))),
                                    steps.stream().skip(1))
                            .toList(),
                    value,
                    place,
                    copies);
        }
        Function<Entry, @Nullable Entry> change =
                child -> steps.size() == 1 ? value : with(child, steps.subList(1, steps.size()), value, place, copies);
        Entry empty = new Entry(Map.of(), place);
        if (parent.isList() || INDEX.matcher(step).matches()) {
            List<Entry> list = new ArrayList<>(
                    parent.isList() || parent.isNumbered()
                            ? parent.list()
                            : Collections.nCopies(parent.table().isEmpty() ? 0 : copies.getAsInt(), parent));
            int index = index(step);
            if (index < 0 || index > list.size()) {
                throw new FormatException(place, "'" + step + "' must be an index from 0 to " + list.size());
            }
            Optional.ofNullable(change.apply(index == list.size() ? empty : list.remove(index)))
                    .ifPresent(changed -> list.add(index, changed));
            return new Entry(List.copyOf(list), parent.place());
        }
        Map<String, Entry> table = new LinkedHashMap<>(parent.table());
        String old = spelling(parent, step);
        Entry changed = change.apply(table.getOrDefault(old, empty));
        if (changed == null || !old.equals(step)) {
            table.remove(old);
        }
        if (changed != null) {
            table.put(step, changed);
        }
        return new Entry(table, parent.place());
    }

    /** Every value that is no table, by its dotted key. */
    public static void flatten(Entry entry, String prefix, Map<String, Entry> into) {
        if (entry.isTable()) {
            entry.table().forEach((key, child) -> flatten(child, prefix.isEmpty() ? key : prefix + "." + key, into));
        } else if (isArrayOfTables(entry)) {
            IntStream.range(0, entry.list().size())
                    .forEach(index -> flatten(entry.list().get(index), prefix + "[" + index + "]", into));
        } else {
            into.put(prefix, entry);
        }
    }

    static boolean isArrayOfTables(Entry entry) {
        return entry.isList()
                && !entry.list().isEmpty()
                && entry.list().stream().allMatch(Entry::isTable);
    }

    private static String spelling(Entry table, String step) {
        return table.table().containsKey(step)
                ? step
                : table.table().entrySet().stream()
                        .filter(entry -> !entry.getValue().isTable()
                                && Key.of(entry.getKey())
                                        .meaning()
                                        .equals(Key.of(step).meaning()))
                        .map(Map.Entry::getKey)
                        .findFirst()
                        .orElse(step);
    }

    private static int index(String step) {
        String digits = INDEX.matcher(step).replaceAll("$1");
        return digits.matches("\\d{1,6}") ? Integer.parseInt(digits) : -1;
    }
}
