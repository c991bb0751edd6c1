package dev.costate.physics.fewbody.internal.file;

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
import dev.costate.physics.fewbody.internal.key.FileSection;
import dev.costate.physics.internal.Calculus;
import java.util.Locale;
import java.util.Map;

/** An object's spin and orientation at the start. */
record InitialSpin(Vec3 angularMomentum, Rotation orientation) {
    private static final Map<String, Boolean> ALIGNED = Map.of(
            "spin", true, "yes", true, "true", true, "independent", false, "no", false, "false", false, "none", false);

    /**
     * Reads the spin and the orientation from an object's table.
     *
     * @param frame the axes in which the object's angles are given
     * @param nodes the ascending node of each orbit, by its name
     * @param tracked whether the object's orientation is followed; if not, it acts as a sphere
     */
    static InitialSpin read(
            ObjectSection object,
            Body body,
            FileSection general,
            Rotation frame,
            Map<String, Double> nodes,
            boolean tracked) {
        FileSection section = object.section;
        Rotation turn = section.has("reference") ? observed(section, nodes) : frame.times(turn(section));
        Rotation orientation =
                (isAligned(section.has("align") ? section : general) ? turn : frame).times(orientation(section));
        String vector = section.oneOf("J", "j", "w");
        String direction = section.oneOf("Je", "je", "we", "ae");
        String axisKey = axisKey(section, direction, vector);
        Vec3 given = axisKey.isEmpty() ? Vec3.of(0, 0, 1) : section.vector(axisKey);
        if (Calculus.known(given.norm()) == 0
                && direction.isEmpty()
                && section.among("Jn", "jn", "wn", "P", "vrot", "erot").isEmpty()) {
            return new InitialSpin(Calculus.ZERO, orientation);
        }
        Vec3 axis = turn.apply(given.times(
                constant(1).over(section.placed(() -> Calculus.positive("the length of " + axisKey, given.norm())))));
        Vec3 moments =
                tracked ? body.inertia() : Vec3.of(1, 1, 1).times(body.inertia().z());
        // A deformed body's angular velocity and angular momentum point different ways. Without a direction, the kind
        // of size says which lies along z.
        boolean pointsVelocity = axisKey.startsWith("w")
                || (axisKey.isEmpty() && !section.among("wn", "P", "vrot").isEmpty());
        Vec3 momentum = pointsVelocity ? orientation.stretch(moments, axis) : axis;
        Vec3 velocity = pointsVelocity
                ? axis
                : orientation.stretch(Vec3.of(moments.toVec().map(constant(1)::over)), axis);
        double[] spin = Calculus.values(
                momentum.times(size(object, body, vector, momentum, velocity)).toVec());
        return new InitialSpin(Vec3.of(Vec.constants(spin)), orientation);
    }

    /** The key whose vector lies along the spin's axis, or the empty text if the axis is z. */
    private static String axisKey(FileSection section, String direction, String vector) {
        if (!direction.isEmpty()) {
            return direction;
        }
        if (!vector.isEmpty()) {
            return vector;
        }
        return section.has("a") && section.entry("a").isList() ? "a" : "";
    }

    /** The factor that scales an angular momentum, and the angular velocity that goes with it, to the given size. */
    private static Expr size(ObjectSection object, Body body, String vector, Vec3 momentum, Vec3 velocity) {
        FileSection section = object.section;
        String key = section.oneOf("Jn", "jn", "wn", "P", "vrot", "erot", "an", "chi");
        String sizeKey = key.isEmpty() ? section.firstOf(vector, "a") : key;
        Expr value;
        if (key.isEmpty() && !vector.isEmpty()) {
            value = section.vector(vector).norm();
        } else {
            value = constant(sizeKey.equals("a") ? 1 : section.number(sizeKey, 0));
        }
        if (Calculus.known(value) == 0) {
            return constant(0);
        }
        Units units = section.scales.units;
        Expr size = switch (sizeKey) {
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
                    sizeKey,
                    sizeKey + " gives '" + object.name
                            + "' no spin; that needs a mass and a radius, or a moment of inertia");
        }
        return size;
    }

    private static boolean isAligned(FileSection section) {
        Boolean aligned = ALIGNED.get(section.text("align", "spin").toLowerCase(Locale.ROOT));
        if (aligned == null) {
            throw section.error("align", "align must be 'spin', 'independent', true or false");
        }
        return aligned;
    }

    private static Rotation turn(FileSection section) {
        if (!section.among("inclination", "lambda", "rotation").isEmpty()) {
            throw section.table.error("inclination, lambda and rotation need the key reference, which names an orbit");
        }
        String key = section.oneOf("euler", "rot", "quat");
        return switch (key) {
            case "euler" -> section.euler(key);
            case "rot" -> rotation(section, key, 3);
            case "quat" -> rotation(section, key, 4);
            default -> Rotation.NONE;
        };
    }

    /**
     * The observer looks along z. The projected obliquity is the angle on the sky from the orbit's normal to the spin.
     */
    private static Rotation observed(FileSection section, Map<String, Double> nodes) {
        section.requireAtMostOne("reference", "euler", "rot", "quat");
        double node = nodes.getOrDefault(section.choice("reference", "", nodes.keySet()), 0.0);
        return Rotation.euler(
                node + section.number("lambda", 0), section.number("inclination"), section.number("rotation", 0));
    }

    private static Rotation orientation(FileSection section) {
        String key = section.oneOf("orientation", "orienteuler");
        return switch (key) {
            case "orienteuler" -> section.euler(key);
            case "orientation" -> rotation(section, key, 1, 3, 4);
            default -> Rotation.NONE;
        };
    }

    /** An angle about z, a rotation vector, or a quaternion with its scalar part first. */
    private static Rotation rotation(FileSection section, String key, int... lengths) {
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
