package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Calculus;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of a star, planet or black hole. Any expression may hold parameters and scenario values, and
 * all but the spin and the orientation may hold the time.
 */
public final class Body implements Group {
    private enum Property {
        MASS,
        RADIUS,
        LUMINOSITY,
        APSIDAL_CONSTANT,
        LAG,
        QUALITY,
        ENVELOPE_MASS,
        ENVELOPE_RADIUS
    }

    private final String name;
    private final Map<Property, Expr> properties = new EnumMap<>(Property.class);
    private String color = "";
    private StellarType type = StellarType.GENERIC;
    private double polytrope = 1.5;
    private Vec3 spin = Calculus.ZERO;
    private @Nullable Vec3 moments;
    private @Nullable Vec3 axes;
    private @Nullable Rotation orientation;

    private Body(String name) {
        this.name = name;
    }

    /** A point mass, which may be zero. */
    public static Body of(String name, double mass) {
        return of(name, constant(mass));
    }

    public static Body of(String name, Expr mass) {
        if (name.isBlank()) {
            throw new ModelException("a body needs a name");
        }
        return new Body(name).with(Property.MASS, mass);
    }

    public Body radius(double radius) {
        return radius(constant(radius));
    }

    public Body radius(Expr radius) {
        return with(Property.RADIUS, radius);
    }

    public Body luminosity(Expr luminosity) {
        return with(Property.LUMINOSITY, luminosity);
    }

    /** The apsidal-motion constant k, which is half the Love number. */
    public Body apsidalConstant(Expr k) {
        return with(Property.APSIDAL_CONSTANT, k);
    }

    /** The time by which the tide lags. It replaces any quality factor. */
    public Body lag(Expr time) {
        return with(Property.LAG, time).with(Property.QUALITY, constant(0));
    }

    /** A lag of 1/(n Q), with n the mean motion. It replaces any lag. */
    public Body quality(Expr factor) {
        return with(Property.QUALITY, factor).with(Property.LAG, constant(0));
    }

    /** The mass and the depth of the convective envelope, for {@link Forces#equilibriumTides}. */
    public Body envelope(Expr mass, Expr depth) {
        return with(Property.ENVELOPE_MASS, mass).with(Property.ENVELOPE_RADIUS, depth);
    }

    /** The polytropic index, for {@link Forces#dynamicalTides}: 1.5, which is the default, 2 or 3. */
    public Body polytrope(double index) {
        if (index != 1.5 && index != 2 && index != 3) {
            throw new ModelException("the polytropic index of '" + name + "' must be 1.5, 2 or 3, not " + index);
        }
        return changed(copy -> copy.polytrope = index);
    }

    public Body type(StellarType type) {
        return changed(copy -> copy.type = type);
    }

    /** Sets the colour in plots: a colour's name, or {@code #rrggbb}. */
    public Body color(String color) {
        return changed(copy -> copy.color = color);
    }

    /** The angular momentum at the start. */
    public Body spin(Vec3 angularMomentum) {
        return changed(copy -> copy.spin = angularMomentum);
    }

    /** The moment of inertia of a sphere. The default is that of a uniform one. */
    public Body inertia(Expr moment) {
        return inertia(new Vec3(moment, moment, moment));
    }

    /** The principal moments. Unless the body has an orientation, it acts as a sphere with the last of them. */
    public Body inertia(Vec3 principal) {
        principal.toVec().forEach(moment -> Calculus.nonNegative("the moment of inertia of '" + name + "'", moment));
        return changed(copy -> copy.moments = principal);
    }

    /** The semi-axes of its surface, for {@link Conditions#deformedCollision}. */
    public Body axes(Vec3 semiAxes) {
        semiAxes.toVec().forEach(axis -> Calculus.positive("an axis of '" + name + "'", axis));
        return changed(copy -> copy.axes = semiAxes);
    }

    /** Makes the orientation a state, which starts as this rotation of the principal axes. */
    public Body orientation(Rotation rotation) {
        return changed(copy -> copy.orientation = rotation);
    }

    @Override
    public String name() {
        return name;
    }

    public Expr mass() {
        return get(Property.MASS);
    }

    public Expr radius() {
        return get(Property.RADIUS);
    }

    public Expr luminosity() {
        return get(Property.LUMINOSITY);
    }

    public Expr apsidalConstant() {
        return get(Property.APSIDAL_CONSTANT);
    }

    public Expr lag() {
        return get(Property.LAG);
    }

    /** The tidal quality factor, or zero if the body has none. */
    public Expr quality() {
        return get(Property.QUALITY);
    }

    public Expr envelopeMass() {
        return get(Property.ENVELOPE_MASS);
    }

    public Expr envelopeDepth() {
        return get(Property.ENVELOPE_RADIUS);
    }

    public double polytrope() {
        return polytrope;
    }

    public StellarType type() {
        return type;
    }

    public String color() {
        return color;
    }

    public Vec3 spin() {
        return spin;
    }

    public Vec3 inertia() {
        return moments != null
                ? moments
                : Vec3.of(1, 1, 1).times(mass().times(square(radius())).times(0.4));
    }

    public Vec3 axes() {
        return axes != null ? axes : Vec3.of(1, 1, 1).times(radius());
    }

    public Optional<Rotation> orientation() {
        return Optional.ofNullable(orientation);
    }

    private Expr get(Property property) {
        return properties.getOrDefault(property, constant(0));
    }

    private Body with(Property property, Expr value) {
        Calculus.nonNegative(
                "the " + property.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " of '" + name + "'", value);
        return changed(copy -> copy.properties.put(property, value));
    }

    private Body changed(Consumer<Body> change) {
        Body copy = new Body(name);
        copy.properties.putAll(properties);
        copy.color = color;
        copy.type = type;
        copy.polytrope = polytrope;
        copy.spin = spin;
        copy.moments = moments;
        copy.axes = axes;
        copy.orientation = orientation;
        change.accept(copy);
        return copy;
    }
}
