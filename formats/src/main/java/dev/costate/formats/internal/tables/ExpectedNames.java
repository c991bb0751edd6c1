package dev.costate.formats.internal.tables;

import java.util.Collection;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** The names that a table's reader will look for. They settle which row is the header where several could be. */
final class ExpectedNames {
    private final Set<String> names = new HashSet<>();

    ExpectedNames(Collection<String> names) {
        for (String name : names) {
            this.names.add(name.toLowerCase(Locale.ROOT));
        }
    }

    boolean isEmpty() {
        return names.isEmpty();
    }

    /** How many of the names a row gives, with or without units. */
    int countIn(TextRow row) {
        Set<String> found = new HashSet<>();
        if (!names.isEmpty()) {
            for (String cell : row.cells()) {
                String name = cell.toLowerCase(Locale.ROOT);
                found.add(
                        names.contains(name)
                                ? name
                                : HeadingUnits.split(cell).name().toLowerCase(Locale.ROOT));
            }
        }
        found.retainAll(names);
        return found.size();
    }
}
