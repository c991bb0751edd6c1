package dev.costate.physics.rigid;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.internal.dynamics.Matrices3;
import java.io.Serializable;

/**
 * A body's mass and how it is spread. Any part may hold parameters.
 *
 * @param centre the centre of mass, in the link's frame
 * @param moments the symmetric inertia tensor about that centre, in the link's axes
 */
public record Inertia(Expr mass, Vec3 centre, Mat moments) implements Serializable {
    public static final Inertia NONE = point(constant(0));

    public Inertia {
        if (moments.rows() != 3 || moments.columns() != 3) {
            throw new ModelException(
                    "an inertia tensor is a 3 x 3 matrix, not " + moments.rows() + " x " + moments.columns());
        }
    }

    /** A point mass at the origin. */
    public static Inertia point(Expr mass) {
        return principal(mass, Matrices3.ZERO);
    }

    /** A body at the origin whose principal axes are those of the frame. */
    public static Inertia principal(Expr mass, Vec3 moments) {
        return new Inertia(
                mass,
                Matrices3.ZERO,
                Matrices3.matrix((i, j) -> i == j ? moments.toVec().get(i) : constant(0)));
    }

    /** A solid box about the origin. */
    public static Inertia box(Expr mass, Vec3 size) {
        Expr x = square(size.x());
        Expr y = square(size.y());
        Expr z = square(size.z());
        return principal(mass, new Vec3(y.plus(z), x.plus(z), x.plus(y)).times(mass.over(12)));
    }

    /** A solid cylinder about the origin, along z. */
    public static Inertia cylinder(Expr mass, Expr radius, Expr length) {
        Expr across = square(radius).over(4).plus(square(length).over(12));
        return principal(mass, new Vec3(across, across, square(radius).over(2)).times(mass));
    }

    /** A solid sphere about the origin. */
    public static Inertia sphere(Expr mass, Expr radius) {
        return principal(mass, Vec3.of(2, 2, 2).times(mass.times(square(radius)).over(5)));
    }

    /** The same body, given within a frame that has this pose. */
    public Inertia in(Pose pose) {
        return new Inertia(mass, pose.point(centre), Matrices3.turnSymmetric(pose.rotation(), moments));
    }

    /** Another mass in the same shape: the moments grow in proportion. The mass must not be zero. */
    public Inertia scaledTo(Expr otherMass) {
        return new Inertia(otherMass, centre, moments.times(otherMass.over(mass)));
    }
}
