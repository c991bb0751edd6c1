package dev.costate.physics.rigid;

import dev.costate.autodiff.Vec3;
import dev.costate.physics.rigid.internal.dynamics.Matrices3;

/** An external force through a point, and a torque, on a link. All are in the world's frame. */
public record Force(String link, Vec3 point, Vec3 force, Vec3 torque) {
    public static Force at(String link, Vec3 point, Vec3 force) {
        return new Force(link, point, force, Matrices3.ZERO);
    }
}
