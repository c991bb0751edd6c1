package dev.costate.workbench.internal;

import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Orders definitions so that each follows those it uses. It keeps its own stack, so a chain may be of any length. */
final class Dependencies {
    private record Definition(String name, Node place, Collection<String> uses) {}

    private record Visit(Definition definition, Iterator<String> remaining) {}

    private final Map<String, Definition> definitions = new LinkedHashMap<>();

    /** A used name that is never added counts as known. */
    void add(String name, Node place, Collection<String> uses) {
        definitions.put(name, new Definition(name, place, uses));
    }

    List<String> order() {
        Set<String> done = new LinkedHashSet<>();
        Set<String> started = new HashSet<>();
        Deque<Visit> path = new ArrayDeque<>();
        for (Definition root : definitions.values()) {
            if (started.add(root.name())) {
                path.addLast(new Visit(root, root.uses().iterator()));
            }
            while (!path.isEmpty()) {
                Iterator<String> remaining = path.getLast().remaining();
                if (!remaining.hasNext()) {
                    done.add(path.removeLast().definition().name());
                    continue;
                }
                Definition next = definitions.get(remaining.next());
                if (next != null && !done.contains(next.name())) {
                    if (!started.add(next.name())) {
                        throw cycle(path, next);
                    }
                    path.addLast(new Visit(next, next.uses().iterator()));
                }
            }
        }
        return List.copyOf(done);
    }

    private static FormatException cycle(Deque<Visit> path, Definition first) {
        List<String> names = new ArrayList<>();
        var notes = new StringBuilder();
        for (Visit visit : path) {
            Definition member = visit.definition();
            if (!names.isEmpty() || member.name().equals(first.name())) {
                names.add(member.name());
                // The key of a network's output is the only one that does not show its name.
                if (!member.place().path().endsWith("." + member.name())) {
                    notes.append(
                            "; '" + member.name() + "' is " + member.place().path());
                }
            }
        }
        names.add(first.name());
        return Keys.error(first.place(), "circular definition: " + String.join(" -> ", names) + notes);
    }
}
