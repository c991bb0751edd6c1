package dev.costate.physics.spin.internal.dynamics;

import static dev.costate.autodiff.Functions.exp;
import static dev.costate.autodiff.Functions.log;

import dev.costate.autodiff.Expr;
import dev.costate.physics.spin.BlackHoles;

/**
 * Kepler's third law, v^3 = pi M f, between the orbital speed over c, the total mass in the Sun's and the
 * gravitational-wave frequency in Hz. The separation is v^-2, in units of the total mass.
 */
public final class KeplersLaw {
    /** The cube of the speed for one solar mass at 1 Hz. */
    private static final double CUBED_SPEED = Math.PI * BlackHoles.SOLAR_SECONDS;

    private KeplersLaw() {}

    /** The speed as a number. It enters the digest of a resume file, so its rounding must never change. */
    public static double speed(double totalMass, double frequency) {
        return Math.cbrt(CUBED_SPEED * totalMass * frequency);
    }

    /** The speed as an expression. Expressions have no cube root, so it may differ from the number in its last bits. */
    public static Expr speed(Expr totalMass, Expr frequency) {
        return exp(log(totalMass.times(frequency).times(CUBED_SPEED)).over(3));
    }

    public static double separation(double totalMass, double frequency) {
        return Math.pow(Math.PI * frequency * totalMass * BlackHoles.SOLAR_SECONDS, -2.0 / 3);
    }

    public static double frequency(double totalMass, double separation) {
        return Math.pow(separation, -1.5) / (Math.PI * totalMass * BlackHoles.SOLAR_SECONDS);
    }
}
