package dev.costate.physics.flight;

import static dev.costate.autodiff.Functions.exp;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;

/** The air of the troposphere, below about 11 km: a constant lapse rate, and density falling exponentially. */
public final class Atmosphere {
    private static final double SEA_LEVEL_DENSITY = 1.225;
    private static final double SCALE_HEIGHT = 8435;
    private static final double SEA_LEVEL_TEMPERATURE = 288.15;
    private static final double LAPSE_RATE = 0.0065;
    private static final double HEAT_CAPACITY_RATIO = 1.4;
    /** As in the autopilot problem of Cho and Shin; the standard atmosphere has 287.05. */
    private static final double GAS_CONSTANT = 286;

    private Atmosphere() {}

    public static Expr density(Expr altitude) {
        return exp(altitude.over(-SCALE_HEIGHT)).times(SEA_LEVEL_DENSITY);
    }

    public static Expr temperature(Expr altitude) {
        return altitude.times(-LAPSE_RATE).plus(SEA_LEVEL_TEMPERATURE);
    }

    public static Expr speedOfSound(Expr altitude) {
        return sqrt(temperature(altitude).times(HEAT_CAPACITY_RATIO * GAS_CONSTANT));
    }

    public static Expr dynamicPressure(Expr altitude, Expr speed) {
        return density(altitude).times(square(speed)).times(0.5);
    }
}
