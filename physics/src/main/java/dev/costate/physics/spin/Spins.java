package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import dev.costate.physics.spin.internal.dynamics.KeplersLaw;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * What an inspiral leaves unchanged: the mass ratio q = m2/m1, of at most 1, and the dimensionless spins. It knows
 * which states they allow. The total mass is 1.
 */
public record Spins(double q, double chi1, double chi2) {
    static final String EQUAL_MASSES_AT_INFINITY = "the tilts of equal masses are undefined at infinity";

    public Spins {
        if (!(q > 0 && q <= 1)) {
            throw new ModelException(
                    "q = m2/m1 must be above 0 and at most 1, not " + q + (q > 1 ? "; exchange the holes" : ""));
        }
        if (!(chi1 >= 0 && chi1 <= 1 && chi2 >= 0 && chi2 <= 1)) {
            throw new ModelException("the spins must lie from 0 to 1, not at " + chi1 + " and " + chi2);
        }
    }

    /** The separation at a gravitational-wave frequency in Hz, for a total mass in the Sun's. */
    public static double separation(double frequency, double totalMass) {
        return KeplersLaw.separation(totalMass, frequency);
    }

    /** The inverse of {@link #separation}. */
    public static double frequency(double r, double totalMass) {
        return KeplersLaw.frequency(totalMass, r);
    }

    /** S1 = chi1 m1^2. */
    public double spin1() {
        return chi1 / ((1 + q) * (1 + q));
    }

    public double spin2() {
        return chi2 * q * q / ((1 + q) * (1 + q));
    }

    /** L = eta sqrt(r). */
    public double orbitalMomentum(double r) {
        return q / ((1 + q) * (1 + q)) * Math.sqrt(requireSeparation(r));
    }

    public Configuration at(double theta1, double theta2, double deltaphi, double r) {
        return new Configuration(this, theta1, theta2, deltaphi, r);
    }

    /** The binary at infinity, from the effective spin and kappa. Equal masses leave the tilts undefined. */
    public Configuration atInfinity(double xi, double kappa) {
        if (q == 1) {
            throw new ModelException(EQUAL_MASSES_AT_INFINITY);
        }
        return withAxial(
                xi,
                (kappaLimits(xi).require("kappa", kappa) - q * xi / (1 + q)) / (1 - q),
                0,
                Double.POSITIVE_INFINITY);
    }

    /** The cycle with this effective spin and total angular momentum. */
    public PrecessionCycle cycle(double xi, double j, double r) {
        double orbital = orbitalMomentum(r);
        double allowed = totalMomentumLimits(xi, r).require("J", j);
        double u = 0.5 / orbital;
        double excess = (allowed - orbital) * (allowed + orbital) * u
                - q * xi / (1 + q)
                - u * (spin1() * spin1() + spin2() * spin2());
        double share = excess / ((1 - q) * (1 - q) + 4 * u * u);
        double a = (1 - q) * share;
        double b = secondAxial(xi, a);
        return new PrecessionCycle(
                this,
                new double[] {a, b, spin1() * spin1() - a * a, spin2() * spin2() - b * b, 2 * u * share - a * b},
                r,
                0,
                0);
    }

    public Interval totalSpinLimits() {
        return new Interval(Math.abs(spin1() - spin2()), spin1() + spin2());
    }

    /** The limits of S, given J. */
    public Interval totalSpinLimits(double j, double r) {
        double allowed = totalMomentumLimits(r).require("J", j);
        return totalSpinLimits()
                .within(new Interval(Math.abs(allowed - orbitalMomentum(r)), allowed + orbitalMomentum(r)));
    }

    public Interval totalMomentumLimits(double r) {
        double orbital = orbitalMomentum(r);
        Interval spin = totalSpinLimits();
        double least = Math.max(orbital - spin.upper(), spin.lower() - orbital);
        return new Interval(Math.max(0, least), orbital + spin.upper());
    }

    /** The limits of J, given the effective spin: the two resonances. */
    public Interval totalMomentumLimits(double xi, double r) {
        return new Interval(
                resonance(xi, r, Morphology.LIBRATING_ABOUT_PI).totalMomentum(),
                resonance(xi, r, Morphology.LIBRATING_ABOUT_ZERO).totalMomentum());
    }

    public Interval xiLimits() {
        return new Interval(-(chi1 + q * chi2) / (1 + q), (chi1 + q * chi2) / (1 + q));
    }

    /** The limits of the effective spin, given J: the extrema of the effective potentials. */
    public Interval xiLimits(double j, double r) {
        Interval totals = totalSpinLimits(j, r);
        return new Interval(
                potential(0, totals.boundary(s -> potentialSlope(0, s, j, r) < 0), j, r),
                potential(Math.PI, totals.boundary(s -> potentialSlope(Math.PI, s, j, r) > 0), j, r));
    }

    /** The limits of the effective spin at infinity, given kappa. */
    public Interval xiLimitsAtInfinity(double kappa) {
        double allowed = kappaLimits().require("kappa", kappa);
        DoubleUnaryOperator xi = a -> effectiveSpin(a, allowed - a);
        return new Interval(
                xi.applyAsDouble(Math.min(spin1(), allowed + spin2())),
                xi.applyAsDouble(Math.max(-spin1(), allowed - spin2())));
    }

    /** The limits of kappa at infinity. */
    public Interval kappaLimits() {
        return new Interval(-spin1() - spin2(), spin1() + spin2());
    }

    /** The limits of kappa at infinity, given the effective spin. */
    public Interval kappaLimits(double xi) {
        return new Interval(
                q * xi / (1 + q) + (1 - q) * axialLimits(xi).lower(),
                q * xi / (1 + q) + (1 - q) * axialLimits(xi).upper());
    }

    /**
     * The effective spin at which the spins are turned by varphi about their sum S. The effective potentials are at 0,
     * the lower, and pi.
     */
    public double potential(double varphi, double s, double j, double r) {
        return Calculus.known(potential(varphi, constant(s), j, r));
    }

    /** The derivative of {@link #potential} with respect to S. */
    public double potentialSlope(double varphi, double s, double j, double r) {
        return Calculus.known(Calculus.gradient(Vec.constants(s), total -> potential(varphi, total.get(0), j, r))
                .get(0));
    }

    /**
     * The inverse of {@link #potential}, from 0 to pi. It is NaN for equal masses, whose effective spin does not depend
     * on it.
     */
    public double varphi(double xi, double s, double j, double r) {
        var range = new Interval(potential(0, s, j, r), potential(Math.PI, s, j, r));
        return Math.acos(1 - 2 * (range.require("xi", xi) - range.lower()) / (range.upper() - range.lower()));
    }

    /**
     * The spin-orbit resonance that a kind of libration closes in on: the greatest J at this effective spin about 0,
     * and the least about pi.
     */
    public Configuration resonance(double xi, double r, Morphology kind) {
        if (kind == Morphology.CIRCULATING) {
            throw new ModelException("a resonance librates about 0 or about pi");
        }
        double sign = -kind.code();
        double a = axialLimits(xi).boundary(first -> {
            double second = secondAxial(xi, first);
            double p1 = spin1() * spin1() - first * first;
            double p2 = spin2() * spin2() - second * second;
            return sign * ((1 - q) * orbitalMomentum(r) + second - q * first) * Math.sqrt(Math.max(0, p1 * p2))
                            + q * second * p1
                            - first * p2
                    > 0;
        });
        return withAxial(xi, a, sign > 0 ? 0 : Math.PI, r);
    }

    /**
     * The effective spins, in order, at which the morphology changes for this J. There one spin lines up with the orbit
     * during the cycle.
     */
    public double[] morphologyBoundaries(double j, double r) {
        double orbital = orbitalMomentum(r);
        double excess = (Math.pow(totalMomentumLimits(r).require("J", j), 2)
                        - orbital * orbital
                        - spin1() * spin1()
                        - spin2() * spin2())
                / 2;
        DoubleUnaryOperator other = aligned -> (excess - orbital * aligned) / (orbital + aligned);
        return DoubleStream.concat(
                        DoubleStream.of(spin1(), -spin1())
                                .filter(a -> Math.abs(other.applyAsDouble(a)) < spin2())
                                .map(a -> effectiveSpin(a, other.applyAsDouble(a))),
                        DoubleStream.of(spin2(), -spin2())
                                .filter(b -> Math.abs(other.applyAsDouble(b)) < spin1())
                                .map(b -> effectiveSpin(other.applyAsDouble(b), b)))
                .sorted()
                .toArray();
    }

    /** The separations between which the heavier spin up and the lighter down is unstable. Equal masses have none. */
    public Optional<Interval> upDownInstability() {
        DoubleUnaryOperator limit =
                sign -> Math.pow(Math.sqrt(chi1) + sign * Math.sqrt(q * chi2), 4) / ((1 - q) * (1 - q));
        return q == 1 ? Optional.empty() : Optional.of(new Interval(limit.applyAsDouble(-1), limit.applyAsDouble(1)));
    }

    /** The effective spin xi, from the parts of S1 and S2 along the orbit's axis. */
    double effectiveSpin(double firstAxial, double secondAxial) {
        return (1 + q) * (firstAxial + secondAxial / q);
    }

    /** The part of S2 along the orbit's axis, from the effective spin and that part of S1. */
    private double secondAxial(double xi, double firstAxial) {
        return q * (xi / (1 + q) - firstAxial);
    }

    static double requireSeparation(double r) {
        if (!(r > 0)) {
            throw new ModelException("a separation must be positive, not " + r);
        }
        return r;
    }

    private Expr potential(double varphi, Expr total, double j, double r) {
        return new Symbols()
                .with("q", q)
                .with("S1", spin1())
                .with("S2", spin2())
                .with("L", orbitalMomentum(r))
                .with("J", j)
                .with("S", total)
                .with("varphi", varphi)
                .of("""
                (1 + q)/(4*q*S**2*L)*((J**2 - L**2 - S**2)*((1 + q)*S**2 - (1 - q)*(S1**2 - S2**2))
                - (1 - q)*cos(varphi)*sqrt(max(0, ((L + S)**2 - J**2)*(J**2 - (L - S)**2)*((S1 + S2)**2 - S**2)*(S**2 - (S1 - S2)**2))))
                """);
    }

    /** The limits of the part of S1 along the orbit's axis, given the effective spin. */
    private Interval axialLimits(double xi) {
        double middle = xiLimits().require("xi", xi) / (1 + q);
        return new Interval(-spin1(), spin1()).within(new Interval(middle - spin2() / q, middle + spin2() / q));
    }

    private Configuration withAxial(double xi, double a, double deltaphi, double r) {
        DoubleBinaryOperator tilt = (axial, spin) -> spin == 0 ? 0 : Math.acos(Math.max(-1, Math.min(1, axial / spin)));
        return at(tilt.applyAsDouble(a, spin1()), tilt.applyAsDouble(secondAxial(xi, a), spin2()), deltaphi, r);
    }
}
