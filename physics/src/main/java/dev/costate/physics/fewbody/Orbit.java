package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.internal.orbit.Kepler;
import dev.costate.physics.internal.Calculus;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of how one group starts out about another. It is turned by Rz(ascending) Rx(inclination)
 * Rz(periapsis). By default it lies in the x-y plane and starts at periapsis, on the x axis.
 */
public final class Orbit {
    /** The size and shape of a conic. The periapsis distance is a function of GM. */
    private record SizeAndShape(UnaryOperator<Expr> periapsis, Expr eccentricity) {}

    private @Nullable SizeAndShape conic;

    /** The position and velocity before any turn, as a function of GM. */
    private Function<Expr, Elements> start;

    private Vec3 angles = Calculus.ZERO;
    private Rotation frame = Rotation.NONE;

    private Orbit(Function<Expr, Elements> start) {
        this.start = start;
    }

    /** An ellipse or a hyperbola, whose semi-major axis may have either sign. */
    public static Orbit of(double semiMajorAxis, double eccentricity) {
        return of(constant(semiMajorAxis), constant(eccentricity));
    }

    public static Orbit of(Expr semiMajorAxis, Expr eccentricity) {
        if (Calculus.known(eccentricity) == 1) {
            throw new ModelException("a parabola has no semi-major axis; give its periapsis distance");
        }
        Calculus.positive("the semi-major axis", Calculus.known(eccentricity) < 1 ? semiMajorAxis : abs(semiMajorAxis));
        return withPeriapsisDistance(abs(semiMajorAxis.times(constant(1).minus(eccentricity))), eccentricity);
    }

    /** Any conic, parabolas included. */
    public static Orbit withPeriapsisDistance(Expr distance, Expr eccentricity) {
        Calculus.positive("the periapsis distance", distance);
        return of(new SizeAndShape(gm -> distance, eccentricity));
    }

    public static Orbit withPeriod(Expr period, Expr eccentricity) {
        Calculus.positive("the period", period);
        Calculus.positive("1 - e, on an orbit with a period,", constant(1).minus(eccentricity));
        return of(new SizeAndShape(
                gm -> gm.times(square(period.over(Functions.PI.times(2))))
                        .pow(constant(1).over(3))
                        .times(constant(1).minus(eccentricity)),
                eccentricity));
    }

    /** The orbit through a relative position and velocity. */
    public static Orbit of(Vec3 position, Vec3 velocity) {
        return new Orbit(gm -> new Elements(gm, position, velocity));
    }

    public Orbit inclination(double angle) {
        return angles(angles.x(), constant(angle), angles.z());
    }

    /** The longitude of the ascending node. */
    public Orbit ascending(double angle) {
        return angles(constant(angle), angles.y(), angles.z());
    }

    /** The argument of periapsis. */
    public Orbit periapsis(double angle) {
        return angles(angles.x(), angles.y(), constant(angle));
    }

    public Orbit angles(Expr ascending, Expr inclination, Expr periapsis) {
        return changed(copy -> copy.angles = new Vec3(ascending, inclination, periapsis));
    }

    /** Turns the whole orbit, after its own angles. */
    public Orbit turned(Rotation rotation) {
        return changed(copy -> copy.frame = rotation.times(frame));
    }

    public Orbit trueAnomaly(double angle) {
        return trueAnomaly(constant(angle));
    }

    public Orbit trueAnomaly(Expr angle) {
        SizeAndShape shape = requireConic();
        if (Calculus.known(shape.eccentricity().times(cos(angle))) <= -1) {
            throw new ModelException(
                    "the true anomaly " + Calculus.known(angle) + " lies beyond the orbit's asymptote");
        }
        return placed(shape, gm -> angle);
    }

    public Orbit meanAnomaly(double angle) {
        return meanAnomaly(constant(angle));
    }

    public Orbit meanAnomaly(Expr angle) {
        Expr e = requireConic().eccentricity();
        if (Calculus.known(e) == 1) {
            throw new ModelException(
                    "a parabola has no mean anomaly; give the time since periapsis, or the true anomaly");
        }
        return placed(
                requireConic(),
                gm -> Kepler.trueAnomaly(angle.over(abs(e.minus(1)).pow(1.5)), e));
    }

    /** Places the start by the time since periapsis, which is negative before it. */
    public Orbit timeSincePeriapsis(Expr time) {
        SizeAndShape shape = requireConic();
        return placed(
                shape,
                gm -> Kepler.trueAnomaly(
                        time.times(sqrt(gm.over(shape.periapsis().apply(gm).pow(3)))), shape.eccentricity()));
    }

    /** The position and velocity, given G times the sum of both masses. */
    public Elements elements(Expr gm) {
        Elements own = start.apply(gm);
        Rotation turn = frame.times(Rotation.euler(angles.x(), angles.y(), angles.z()));
        return new Elements(gm, turn.apply(own.position()), turn.apply(own.velocity()));
    }

    boolean isConic() {
        return conic != null;
    }

    private static Orbit of(SizeAndShape shape) {
        Calculus.nonNegative("the eccentricity", shape.eccentricity());
        return of(Calculus.ZERO, Calculus.ZERO).placed(shape, gm -> constant(0));
    }

    private Orbit placed(SizeAndShape shape, UnaryOperator<Expr> anomaly) {
        return changed(copy -> {
            copy.conic = shape;
            copy.start = gm -> inOwnPlane(shape, gm, anomaly.apply(gm));
        });
    }

    /** The state at the true anomaly f, with x toward periapsis. */
    private static Elements inOwnPlane(SizeAndShape shape, Expr gm, Expr f) {
        Expr e = shape.eccentricity();
        return Kepler.onConic(
                gm,
                shape.periapsis().apply(gm).times(e.plus(1)),
                e.times(cos(f)),
                e.times(sin(f)),
                new Vec3(cos(f), sin(f), constant(0)),
                new Vec3(sin(f).negate(), cos(f), constant(0)));
    }

    private Orbit changed(Consumer<Orbit> change) {
        var copy = new Orbit(start);
        copy.conic = conic;
        copy.angles = angles;
        copy.frame = frame;
        change.accept(copy);
        return copy;
    }

    private SizeAndShape requireConic() {
        if (conic == null) {
            throw new ModelException("an orbit that is given by a position and a velocity has its place already");
        }
        return conic;
    }
}
