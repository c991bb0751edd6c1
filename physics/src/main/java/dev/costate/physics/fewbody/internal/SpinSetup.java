package dev.costate.physics.fewbody.internal;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.internal.Calculus;
import java.util.Locale;
import java.util.Map;

/** An object's spin and orientation at the start. */
record SpinSetup(Vec3 angularMomentum, Rotation orientation) {
    private static final Map<String, Boolean> ALIGNED = Map.of(
            "spin", true, "yes", true, "true", true, "independent", false, "no", false, "false", false, "none", false);

    /**
     * @param frame the axes in which the object's angles are given
     * @param nodes the ascending node of each orbit, by its name
     * @param tracked whether the object's orientation is followed; if not, it acts as a sphere
     */
    static SpinSetup read(
            ObjectSection object,
            Body body,
            Section general,
            Rotation frame,
            Map<String, Double> nodes,
            boolean tracked) {
        Section section = object.section;
        Rotation turn = section.has("reference") ? observed(section, nodes) : frame.times(turn(section));
        Rotation orientation =
                (isAligned(section.has("align") ? section : general) ? turn : frame).times(orientation(section));
        String vector = section.oneOf("J", "j", "w");
        String direction = section.oneOf("Je", "je", "we", "ae");
        String pointer = !direction.isEmpty()
                ? direction
                : !vector.isEmpty()
                        ? vector
                        : section.has("a") && section.entry("a").isList() ? "a" : "";
        Vec3 given = pointer.isEmpty() ? Vec3.of(0, 0, 1) : section.vector(pointer);
        if (Calculus.known(given.norm()) == 0
                && direction.isEmpty()
                && section.among("Jn", "jn", "wn", "P", "vrot", "erot").isEmpty()) {
            return new SpinSetup(Calculus.ZERO, orientation);
        }
        Vec3 axis = turn.apply(given.times(
                constant(1).over(section.placed(() -> Calculus.positive("the length of " + pointer, given.norm())))));
        Vec3 moments =
                tracked ? body.inertia() : Vec3.of(1, 1, 1).times(body.inertia().z());
        // A deformed body's angular velocity and angular momentum point different ways. Without a direction, the kind
        // of size says which lies along z.
        boolean pointsVelocity = pointer.startsWith("w")
                || (pointer.isEmpty() && !section.among("wn", "P", "vrot").isEmpty());
        Vec3 momentum = pointsVelocity ? orientation.stretch(moments, axis) : axis;
        Vec3 velocity = pointsVelocity
                ? axis
                : orientation.stretch(Vec3.of(moments.toVec().map(constant(1)::over)), axis);
        double[] spin = Calculus.values(
                momentum.times(size(object, body, vector, momentum, velocity)).toVec());
        return new SpinSetup(Vec3.of(Vec.constants(spin)), orientation);
    }

    /** The factor that scales an angular momentum, and the angular velocity that goes with it, to the given size. */
    private static Expr size(ObjectSection object, Body body, String vector, Vec3 momentum, Vec3 velocity) {
        Section section = object.section;
        String key = section.oneOf("Jn", "jn", "wn", "P", "vrot", "erot", "an", "chi");
        String way = !key.isEmpty() ? key : !vector.isEmpty() ? vector : section.has("a") ? "a" : "";
        Expr value = key.isEmpty() && !vector.isEmpty()
                ? section.vector(vector).norm()
                : constant(way.equals("a") ? 1 : section.number(way, 0));
        if (Calculus.known(value) == 0) {
            return constant(0);
        }
        Units units = section.scales.units;
        Expr size = switch (way) {
            case "J", "Jn" -> value.over(momentum.norm());
            case "j", "jn" -> value.times(body.mass()).over(momentum.norm());
            case "w", "wn" -> value.over(velocity.norm());
            case "P" -> Functions.PI.times(2).over(value).over(velocity.norm());
            case "vrot" -> value.over(body.radius()).over(velocity.norm());
            case "erot" -> sqrt(value.times(2).over(momentum.dot(velocity)));
            default ->
                object.chi(body.mass())
                        .times(square(body.mass()))
                        .times(units.gravitation() / units.lightSpeed())
                        .over(momentum.norm());
        };
        if (!(Math.abs(Calculus.known(size.times(momentum.norm()))) > 0 && Double.isFinite(Calculus.known(size)))) {
            throw section.error(
                    way,
                    way + " gives '" + object.name
                            + "' no spin; that needs a mass and a radius, or a moment of inertia");
        }
        return size;
    }

    private static boolean isAligned(Section section) {
        Boolean aligned = ALIGNED.get(section.text("align", "spin").toLowerCase(Locale.ROOT));
        if (aligned == null) {
            throw section.error("align", "align must be 'spin', 'independent', true or false");
        }
        return aligned;
    }

    private static Rotation turn(Section section) {
        if (!section.among("inclination", "lambda", "rotation").isEmpty()) {
            throw section.table.error("inclination, lambda and rotation need the key reference, which names an orbit");
        }
        String key = section.oneOf("euler", "rot", "quat");
        return key.isEmpty()
                ? Rotation.NONE
                : key.equals("euler") ? section.euler(key) : rotation(section, key, key.equals("rot") ? 3 : 4);
    }

    /** The observer looks along z. The projected obliquity is the angle on the sky from the orbit's normal to the spin. */
    private static Rotation observed(Section section, Map<String, Double> nodes) {
        var unused = section.oneOf("reference", "euler", "rot", "quat");
        double node = nodes.getOrDefault(section.choice("reference", "", nodes.keySet()), 0.0);
        return Rotation.euler(
                node + section.number("lambda", 0), section.number("inclination"), section.number("rotation", 0));
    }

    private static Rotation orientation(Section section) {
        String key = section.oneOf("orientation", "orienteuler");
        return key.isEmpty()
                ? Rotation.NONE
                : key.equals("orienteuler") ? section.euler(key) : rotation(section, key, 1, 3, 4);
    }

    /** An angle about z, a rotation vector, or a quaternion with its scalar part first. */
    private static Rotation rotation(Section section, String key, int... lengths) {
        Vec parts = Vec.constants(section.numbers(key, lengths));
        if (parts.size() < 4) {
            return Rotation.about(
                    parts.size() == 3 ? Vec3.of(parts) : Vec3.of(0, 0, 1).times(parts.get(0)));
        }
        Vec unit = parts.times(
                constant(1).over(section.placed(() -> Calculus.positive("the length of " + key, parts.norm()))));
        return new Rotation(unit.get(0), unit.get(1), unit.get(2), unit.get(3));
    }
}
