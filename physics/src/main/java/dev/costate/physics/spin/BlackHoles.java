package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.norm;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Symbols;
import dev.costate.physics.spin.internal.dynamics.KeplersLaw;
import java.util.List;

/**
 * Two black holes as expressions, in a frame whose z axis is the orbit's. Either may be the heavier. Spins are
 * dimensionless.
 */
public final class BlackHoles {
    /** The Sun's mass in seconds, as LALSuite has it. */
    public static final double SOLAR_SECONDS = 4.925490947641267e-6;
    /** The arguments of {@link #ofAngles}, under PESummary's names. */
    public static final List<String> COLUMNS = List.of("mass_1", "mass_2", "a_1", "a_2", "tilt_1", "tilt_2", "phi_12");

    /** One hole. A spin of zero keeps its axis. */
    public record Hole(Expr mass, Vec3 spin, Vec3 axis) {
        public Expr magnitude() {
            return spin.dot(axis);
        }

        public Expr tilt() {
            return atan2(norm(axis.x(), axis.y()), axis.z());
        }

        /** The length of the spin's part in the orbital plane. */
        public Expr inPlane() {
            return norm(spin.x(), spin.y());
        }

        Hole along(Vec3 direction) {
            return new Hole(mass, direction.times(magnitude()), direction);
        }
    }

    private final Hole first;
    private final Hole second;

    BlackHoles(Hole first, Hole second) {
        this.first = first;
        this.second = second;
    }

    public static BlackHoles of(Expr mass1, Expr mass2, Vec3 spin1, Vec3 spin2) {
        return new BlackHoles(hole(mass1, spin1), hole(mass2, spin2));
    }

    /** The binary with these values of {@link #COLUMNS}. The first spin lies in the x-z plane. */
    public static BlackHoles ofAngles(Vec values) {
        if (values.size() != COLUMNS.size()) {
            throw new ModelException("a binary is given by " + COLUMNS + ", not by " + values.size() + " values");
        }
        return new BlackHoles(
                hole(values.get(0), values.get(2), values.get(4), constant(0)),
                hole(values.get(1), values.get(3), values.get(5), values.get(6)));
    }

    public static BlackHoles ofAngles(double... values) {
        return ofAngles(Vec.constants(values));
    }

    public Hole first() {
        return first;
    }

    public Hole second() {
        return second;
    }

    public Expr totalMass() {
        return first.mass.plus(second.mass);
    }

    /** The angle from the first spin to the second about z, from -pi to pi. */
    public Expr deltaPhi() {
        return atan2(
                first.axis.cross(second.axis).z(),
                first.axis.x().times(second.axis.x()).plus(first.axis.y().times(second.axis.y())));
    }

    /** The orbital speed, over c, at a gravitational-wave frequency in Hz, for masses in the Sun's. */
    public Expr speed(Expr frequency) {
        return KeplersLaw.speed(totalMass(), frequency);
    }

    /** The same binary, with the heavier hole first. */
    public BlackHoles heavierFirst() {
        Expr swap = first.mass.lessThan(second.mass);
        return new BlackHoles(select(swap, second, first), select(swap, first, second));
    }

    /**
     * The orbital angular momentum, for a total mass of 1, as LALSuite's tilt code has it: to the order 0, 1, 1.5, 2 or
     * 2.5, with or without its spin terms.
     */
    public Vec3 orbitalAngularMomentum(Expr speed, double order, boolean withSpins) {
        if (!List.of(0.0, 1.0, 1.5, 2.0, 2.5).contains(order)) {
            throw new ModelException("the order of the orbital angular momentum is 0, 1, 1.5, 2 or 2.5, not " + order);
        }
        Symbols s = new Symbols()
                .with("v", speed)
                .with("order", order)
                .with("eta", first.mass.times(second.mass).over(square(totalMass())));
        Vec3 sum = Vec3.of(0, 0, 1)
                .times(s.of("1 + (order >= 1)*(1.5 + eta/6)*v**2 + (order >= 2)*(27/8 - 19*eta/8 + eta**2/24)*v**4"));
        List<Hole> spinning = withSpins ? List.of(first, second) : List.of();
        for (Hole hole : spinning) {
            s.with("X", hole.mass.over(totalMass()))
                    .let("leading = (order >= 1.5)*v**3\nnext = (order >= 2.5)*v**5/48");
            sum = sum.plus(hole.spin.times(s.of("-leading*X*(X + 3)/4 + next*X*(21 - 71*X - 13*X**2 - 9*X**3)")))
                    .plus(Vec3.of(0, 0, 1)
                            .times(hole.spin
                                    .z()
                                    .times(s.of(
                                            "-leading*X*(X + 27)/12 + next*X*(X - 147 - 367*X**2/3 + 13*X**3/3)"))));
        }
        return sum.times(s.of("eta/v"));
    }

    /**
     * The Newtonian angular momentum of an ellipse, for a total mass of 1, from a semi-major axis in metres and masses
     * in the Sun's.
     */
    public Vec3 orbitalAngularMomentum(Expr semiMajorAxis, Expr eccentricity) {
        Expr latus = semiMajorAxis
                .times(constant(1).minus(square(eccentricity)))
                .over(totalMass().times(SOLAR_SECONDS * 299_792_458));
        return orbitalAngularMomentum(constant(1).over(sqrt(latus)), 0, false);
    }

    /** A spin of zero gets the orbit's axis as its own. */
    private static Hole hole(Expr mass, Vec3 spin) {
        Expr size = spin.norm();
        var direction =
                new Vec3(spin.x().over(size), spin.y().over(size), spin.z().over(size));
        return new Hole(mass, spin, select(size.equalTo(0), Vec3.of(0, 0, 1), direction));
    }

    /** A tilt of pi is exactly against the orbit, although the sine of the nearest double is not zero. */
    private static Hole hole(Expr mass, Expr magnitude, Expr tilt, Expr azimuth) {
        Expr sine = sin(tilt).minus(where(tilt.equalTo(Math.PI), constant(Math.sin(Math.PI)), constant(0)));
        var axis = new Vec3(sine.times(cos(azimuth)), sine.times(sin(azimuth)), cos(tilt));
        return new Hole(mass, axis.times(magnitude), axis);
    }

    private static Hole select(Expr condition, Hole yes, Hole no) {
        return new Hole(
                where(condition, yes.mass, no.mass),
                select(condition, yes.spin, no.spin),
                select(condition, yes.axis, no.axis));
    }

    private static Vec3 select(Expr condition, Vec3 yes, Vec3 no) {
        return new Vec3(
                where(condition, yes.x(), no.x()),
                where(condition, yes.y(), no.y()),
                where(condition, yes.z(), no.z()));
    }

    /**
     * The same binary in LALSuite's frame, whose x axis runs from the second hole to the first, from a posterior's
     * further angles and the orbital speed at its reference frequency.
     */
    public BlackHoles inSourceFrame(Expr phiJl, Expr thetaJn, Expr phase, Expr speed) {
        Vec3 total = orbitalAngularMomentum(speed, 1, false)
                .times(square(totalMass()))
                .plus(first.spin.times(square(first.mass)))
                .plus(second.spin.times(square(second.mass)));
        Expr quarter = Functions.PI.over(2);
        Vec3 sight = Rotation.euler(
                        atan2(total.y(), total.x()).plus(quarter),
                        atan2(norm(total.x(), total.y()), total.z()),
                        quarter.minus(phiJl))
                .apply(new Vec3(constant(0), sin(thetaJn), cos(thetaJn)));
        Rotation turn =
                Rotation.euler(quarter.minus(atan2(sight.y(), sight.x())).minus(phase), constant(0), constant(0));
        return new BlackHoles(first.along(turn.apply(first.axis)), second.along(turn.apply(second.axis)));
    }
}
