package dev.costate.physics.fewbody.internal.orbit;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.physics.fewbody.Binary;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Group;
import dev.costate.physics.fewbody.Orbit;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A tree of groups, numbered: bodies from left to right, and each orbit after those within it. */
public final class Hierarchy {
    /** The limit keeps the generated code in bounds, since the loops over pairs are written once for each body. */
    public static final int MOST_BODIES = 1000;

    /** One orbit. A share is a side's part of the mass. */
    public record OrbitNode(
            int index, String name, Orbit orbit, BodyRange first, BodyRange second, Expr firstShare, Expr secondShare) {
        public BodyRange whole() {
            return new BodyRange(first.from(), second.to());
        }
    }

    public final List<Body> bodies = new ArrayList<>();
    public final List<OrbitNode> orbits = new ArrayList<>();
    public final BodyRange all;

    private final Map<BodyRange, Expr> masses = new HashMap<>();
    private final Map<BodyRange, OrbitNode> within = new HashMap<>();
    private final Map<BodyRange, OrbitNode> around = new HashMap<>();

    public Hierarchy(Group root) {
        all = add(root);
    }

    public Expr mass(BodyRange group) {
        return Objects.requireNonNull(masses.get(group));
    }

    public String name(BodyRange group) {
        return group.isBody() ? bodies.get(group.from()).name() : node(group).name();
    }

    public List<String> orbitNames() {
        return orbits.stream().map(OrbitNode::name).toList();
    }

    /** The orbit of a group's two sides. */
    OrbitNode node(BodyRange group) {
        return Objects.requireNonNull(within.get(group));
    }

    /** The orbit of which a group is one side. */
    public OrbitNode parent(BodyRange group) {
        return Objects.requireNonNull(around.get(group));
    }

    /** The smallest orbit that holds both groups. */
    public OrbitNode joining(BodyRange one, BodyRange other) {
        OrbitNode node = parent(other);
        while (!node.whole().contains(one)) {
            node = parent(node.whole());
        }
        return node;
    }

    private BodyRange add(Group group) {
        if (group instanceof Body body) {
            BodyRange range = BodyRange.of(bodies.size());
            bodies.add(body);
            masses.put(range, body.mass());
            return range;
        }
        Binary binary = (Binary) group;
        BodyRange first = add(binary.first());
        BodyRange second = add(binary.second());
        Expr total = mass(first).plus(mass(second));

        String name = binary.name().isBlank() ? "orbit" + (orbits.size() + 1) : binary.name();
        var node = new OrbitNode(
                orbits.size(),
                name,
                binary.orbit(),
                first,
                second,
                share(mass(first), total),
                share(mass(second), total));
        orbits.add(node);
        masses.put(node.whole(), total);
        within.put(node.whole(), node);
        around.put(first, node);
        around.put(second, node);
        return node.whole();
    }

    private static Expr share(Expr part, Expr total) {
        return Calculus.isZero(total) ? constant(0.5) : part.times(constant(1).over(total));
    }
}
