package dev.costate.physics.surrogate.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.surrogate.internal.numerics.Quaternions;
import java.util.List;

/**
 * The state of a precessing surrogate's dynamics, as expressions.
 *
 * @param values the coprecessing frame's quaternion, the orbital phase, and both spins in that frame. Further elements
 *     are ignored.
 */
public record FrameState(Vec values) {
    public static final List<String> NAMES = List.of(
            "quat_0", "quat_x", "quat_y", "quat_z", "phase", "chi1_x", "chi1_y", "chi1_z", "chi2_x", "chi2_y",
            "chi2_z");

    static final int PHASE = 4;
    private static final int SPINS = 5;

    public Rotation coprecessingFrame() {
        return Quaternions.rotation(values, 0);
    }

    public Expr phase() {
        return values.get(PHASE);
    }

    /** The spin of hole 0 or 1, in the coprecessing frame. */
    public Vec3 spin(int hole) {
        return Calculus.triple(values, SPINS + 3 * hole);
    }

    /** The turn by the orbital phase, which leads from the coorbital frame to the coprecessing one. */
    public Rotation orbitalTurn() {
        return Rotation.euler(phase(), constant(0), constant(0));
    }

    /** Both spins in the coorbital frame, in which the fits are made. */
    public Vec coorbitalSpins() {
        return turnedSpins(values, SPINS, phase().negate());
    }

    /**
     * The state with a unit quaternion, and with spins as long as those among the binary's parameters. A spin of zero
     * stays zero.
     */
    public FrameState normalised(Vec parameters) {
        Vec quaternion = Quaternions.parts(coprecessingFrame());
        Vec result = quaternion.times(constant(1).over(quaternion.norm())).concat(Vec.of(phase()));
        for (int hole = 0; hole < 2; hole++) {
            Vec3 spin = spin(hole);
            Expr length = Calculus.triple(parameters, 1 + 3 * hole).norm();
            Expr factor = where(spin.norm().equalTo(0), constant(0), length.over(spin.norm()));
            result = result.concat(spin.times(factor).toVec());
        }
        return new FrameState(result);
    }

    /** Two spins in six elements from an index on, turned about z. */
    static Vec turnedSpins(Vec spins, int first, Expr angle) {
        return turned(Calculus.triple(spins, first), angle)
                .toVec()
                .concat(turned(Calculus.triple(spins, first + 3), angle).toVec());
    }

    /** A vector turned about z. */
    static Vec3 turned(Vec3 vector, Expr angle) {
        return new Vec3(
                vector.x().times(cos(angle)).minus(vector.y().times(sin(angle))),
                vector.x().times(sin(angle)).plus(vector.y().times(cos(angle))),
                vector.z());
    }
}
