package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.hypot;
import static dev.costate.autodiff.Functions.norm;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.internal.orbit.Kepler;
import dev.costate.physics.internal.Calculus;

/**
 * The osculating conic through a relative position and velocity. Angles lie from 0 to 2 pi, and anomalies from -pi to
 * pi. In the reference plane the node is 0, and on a circle the periapsis is.
 *
 * @param gm G times the sum of both masses
 */
public record Elements(Expr gm, Vec3 position, Vec3 velocity) {
    /** Below this, an eccentricity or the sine of an inclination is rounding. */
    private static final double NEGLIGIBLE = 1e-14;

    /** The angular momentum per unit of reduced mass. */
    public Vec3 angularMomentum() {
        return position.cross(velocity);
    }

    /** The vector of length e that points to periapsis. */
    public Vec3 eccentricityVector() {
        return velocity.cross(angularMomentum()).times(constant(1).over(gm)).minus(Calculus.unit(position));
    }

    /** 1/a, which unlike a is finite on a parabola. */
    public Expr inverseAxis() {
        return constant(2).over(position.norm()).minus(velocity.dot(velocity).over(gm));
    }

    /** The semi-major axis, which is negative on a hyperbola. */
    public Expr semiMajorAxis() {
        return constant(1).over(inverseAxis());
    }

    public Expr semiLatusRectum() {
        return angularMomentum().dot(angularMomentum()).over(gm);
    }

    public Expr eccentricity() {
        return norm(eCosine(), eSine());
    }

    public Expr periapsisDistance() {
        return semiLatusRectum().over(eccentricity().plus(1));
    }

    /** The period, which is NaN unless the orbit is bound. */
    public Expr period() {
        return Functions.PI.times(2).over(sqrt(gm.times(inverseAxis().pow(3))));
    }

    /** The angle between the angular momentum and the z axis. */
    public Expr inclination() {
        Vec3 h = angularMomentum();
        return atan2(hypot(h.x(), h.y()), h.z());
    }

    /** The longitude of the ascending node. */
    public Expr ascending() {
        Vec3 h = angularMomentum();
        return where(
                hypot(h.x(), h.y()).atMost(abs(h.z()).times(NEGLIGIBLE)),
                constant(0),
                wrapped(atan2(h.x(), h.y().negate())));
    }

    /** The argument of periapsis. */
    public Expr periapsis() {
        return wrapped(latitude().minus(trueAnomaly()));
    }

    public Expr trueAnomaly() {
        return where(eccentricity().lessThan(NEGLIGIBLE), latitude(), atan2(eSine(), eCosine()));
    }

    public Expr meanAnomaly() {
        return Kepler.time(trueAnomaly(), eccentricity())
                .times(abs(eccentricity().minus(1)).pow(1.5));
    }

    /** The angle between this orbit's plane and another's. */
    public Expr inclinationTo(Elements other) {
        return atan2(
                angularMomentum().cross(other.angularMomentum()).norm(),
                angularMomentum().dot(other.angularMomentum()));
    }

    /** Where two point masses would be this much later, or earlier. */
    public Elements after(Expr time) {
        Expr e = eccentricity();
        Expr later = Kepler.trueAnomaly(
                Kepler.time(trueAnomaly(), e)
                        .plus(time.times(sqrt(gm.over(periapsisDistance().pow(3))))),
                e);
        Vec3 outward = Calculus.unit(position);
        Vec3 normal = Calculus.unit(angularMomentum());
        Expr turn = later.minus(trueAnomaly());
        Vec3 radial = outward.times(cos(turn)).plus(normal.cross(outward).times(sin(turn)));
        return Kepler.onConic(
                gm, semiLatusRectum(), e.times(cos(later)), e.times(sin(later)), radial, normal.cross(radial));
    }

    private Expr eCosine() {
        return semiLatusRectum().over(position.norm()).minus(1);
    }

    private Expr eSine() {
        return position.dot(velocity).times(angularMomentum().norm()).over(gm.times(position.norm()));
    }

    /** The angle from the node to the body. */
    private Expr latitude() {
        Vec3 inPlane = Rotation.euler(ascending(), inclination(), constant(0))
                .inverse()
                .apply(position);
        return atan2(inPlane.y(), inPlane.x());
    }

    private static Expr wrapped(Expr angle) {
        return where(angle.lessThan(-NEGLIGIBLE), angle.plus(Functions.PI.times(2)), angle);
    }
}
