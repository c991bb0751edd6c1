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

/**
 * Orders definitions so that each follows the ones that it uses. It keeps its own stack, so a chain may be of any
 * length.
 */
final class DependencyGraph {
    private record Vertex(String name, Node place, Collection<String> uses) {}

    /**
     * A definition on the path of the depth-first search, with the names that it uses and that are still to be visited.
     */
    private record OpenVertex(Vertex vertex, Iterator<String> remaining) {}

    private final Map<String, Vertex> definitions = new LinkedHashMap<>();

    /** A used name that is never added counts as known. */
    void add(String name, Node place, Collection<String> uses) {
        definitions.put(name, new Vertex(name, place, uses));
    }

    List<String> order() {
        Set<String> done = new LinkedHashSet<>();
        Set<String> started = new HashSet<>();
        Deque<OpenVertex> path = new ArrayDeque<>();
        for (Vertex root : definitions.values()) {
            if (started.add(root.name())) {
                path.addLast(new OpenVertex(root, root.uses().iterator()));
            }
            while (!path.isEmpty()) {
                Iterator<String> remaining = path.getLast().remaining();
                if (!remaining.hasNext()) {
                    done.add(path.removeLast().vertex().name());
                    continue;
                }
                Vertex next = definitions.get(remaining.next());
                if (next != null && !done.contains(next.name())) {
                    if (!started.add(next.name())) {
                        throw cycle(path, next);
                    }
                    path.addLast(new OpenVertex(next, next.uses().iterator()));
                }
            }
        }
        return List.copyOf(done);
    }

    private static FormatException cycle(Deque<OpenVertex> path, Vertex first) {
        List<String> names = new ArrayList<>();
        var notes = new StringBuilder();
        for (OpenVertex visit : path) {
            Vertex member = visit.vertex();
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
