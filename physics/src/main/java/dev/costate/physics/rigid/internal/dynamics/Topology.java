package dev.costate.physics.rigid.internal.dynamics;

import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.Joint;
import dev.costate.physics.rigid.Link;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Checks that links and joints are a tree, and orders the joints from its root outward. */
final class Topology {
    private static final int MOST_LINKS = 1000;

    final String root;
    /** The joints depth first, and otherwise in the order in which they were given. */
    final List<Joint> joints = new ArrayList<>();

    Topology(List<Link> links, List<Joint> given) {
        if (links.size() > MOST_LINKS) {
            throw new ModelException("the mechanism has " + links.size() + " links, but the limit is " + MOST_LINKS);
        }
        List<String> names = distinct("link", links.stream().map(Link::name).toList());
        distinct("joint", given.stream().map(Joint::name).toList());
        Map<String, Joint> byChild = new HashMap<>();
        Map<String, List<Joint>> byParent = new HashMap<>();
        for (Joint joint : given) {
            for (String link : List.of(joint.parent(), joint.child())) {
                if (!names.contains(link)) {
                    throw new ModelException("joint '" + joint.name() + "' names the link '" + link
                            + "', which does not exist; " + Spelling.hint(link, names));
                }
            }
            Joint other = byChild.put(joint.child(), joint);
            if (other != null) {
                throw new ModelException("joint '" + joint.name() + "' closes a loop of links: '" + joint.child()
                        + "' already hangs on joint '" + other.name() + "', and a mechanism must be a tree");
            }
            byParent.computeIfAbsent(joint.parent(), unused -> new ArrayList<>())
                    .add(0, joint);
        }
        List<String> roots =
                names.stream().filter(link -> !byChild.containsKey(link)).toList();
        if (names.isEmpty()) {
            throw new ModelException("a mechanism needs a link");
        }
        if (roots.size() > 1) {
            throw new ModelException("a mechanism has one root, but no joint holds any of the links " + roots);
        }
        Deque<Joint> open = new ArrayDeque<>();
        roots.forEach(link -> byParent.getOrDefault(link, List.of()).forEach(open::push));
        while (!open.isEmpty()) {
            Joint joint = open.pop();
            joints.add(joint);
            byParent.getOrDefault(joint.child(), List.of()).forEach(open::push);
        }
        if (joints.size() < given.size()) {
            throw loop(
                    given.stream()
                            .filter(joint -> !joints.contains(joint))
                            .findFirst()
                            .orElseThrow(),
                    byChild);
        }
        root = roots.get(0);
    }

    private static ModelException loop(Joint stray, Map<String, Joint> byChild) {
        List<String> path = new ArrayList<>();
        Joint joint = stray;
        while (!path.contains(joint.child())) {
            path.add(0, joint.child());
            joint = Objects.requireNonNull(byChild.get(joint.parent()));
        }
        return new ModelException("joint '" + joint.name() + "' closes a loop of links: " + joint.child() + " -> "
                + String.join(" -> ", path.subList(0, path.indexOf(joint.child()) + 1))
                + "; a mechanism must be a tree");
    }

    private static List<String> distinct(String kind, List<String> names) {
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!seen.add(name)) {
                throw new ModelException(kind + " '" + name + "' is declared twice");
            }
        }
        return names;
    }
}
