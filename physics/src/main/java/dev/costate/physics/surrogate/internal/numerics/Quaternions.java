package dev.costate.physics.surrogate.internal.numerics;

import dev.costate.autodiff.Vec;
import dev.costate.physics.fewbody.Rotation;

/** Rotations as four numbers, with the scalar part first. */
public final class Quaternions {
    private Quaternions() {}

    /** The rotation that takes z to the line of sight, as a unit quaternion. */
    public static double[] lineOfSight(double inclination, double phiRef) {
        double half = (Math.PI / 2 - phiRef) / 2;
        return new double[] {
            Math.cos(inclination / 2) * Math.cos(half),
            -Math.sin(inclination / 2) * Math.sin(half),
            Math.sin(inclination / 2) * Math.cos(half),
            Math.cos(inclination / 2) * Math.sin(half)
        };
    }

    /** The rotation in four elements, from an index on. */
    public static Rotation rotation(Vec channels, int first) {
        return new Rotation(
                channels.get(first), channels.get(first + 1), channels.get(first + 2), channels.get(first + 3));
    }

    public static Vec parts(Rotation rotation) {
        return Vec.of(rotation.w(), rotation.x(), rotation.y(), rotation.z());
    }
}
