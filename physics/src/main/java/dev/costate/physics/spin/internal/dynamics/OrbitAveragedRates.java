package dev.costate.physics.spin.internal.dynamics;

import static dev.costate.autodiff.Functions.log;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import dev.costate.physics.spin.Approximant;
import java.util.ArrayList;
import java.util.List;

/** The orbit-averaged rates at one instant, for a total mass of 1. */
public final class OrbitAveragedRates {
    private static final double EULER_GAMMA = 0.5772156649015329;

    /** The angular velocity of each spin. */
    private final List<Vec3> precession = new ArrayList<>();

    private final Vec3 axisRate;
    private final Expr timePerSpeed;

    private final List<Symbols> holes = new ArrayList<>();

    /**
     * Builds the rates at the orbital speed v.
     *
     * @param shares each hole's share of the mass
     * @param spins each hole's angular momentum
     * @param axis the unit vector along the orbital angular momentum
     */
    public OrbitAveragedRates(Approximant approximant, List<Expr> shares, List<Vec3> spins, Vec3 axis, Expr v) {
        boolean higher = approximant != Approximant.PRECESSION;
        boolean corrected = approximant == Approximant.SPIN_TAYLOR_T5_CORRECTED
                || approximant == Approximant.SPIN_TAYLOR_T4_CORRECTED;
        Vec3 lost = Calculus.ZERO;
        Vec3 leading = Calculus.ZERO;
        for (int i = 0; i < 2; i++) {
            Vec3 spin = spins.get(i);
            Vec3 other = spins.get(1 - i);
            Symbols s = new Symbols()
                    .with("v", v)
                    .with("X", shares.get(i))
                    .with("eta", shares.get(0).times(shares.get(1)))
                    .with("higher", higher ? 1 : 0)
                    .with("corrected", corrected ? 1 : 0)
                    .with("S", spin.dot(axis))
                    .with("SS", spin.dot(spin))
                    .with("other", other.dot(axis))
                    .with("S1", spins.get(0).dot(axis))
                    .with("S2", spins.get(1).dot(axis))
                    .with("S12", spins.get(0).dot(spins.get(1)))
                    .with("logarithm", log(v.times(4)).plus(EULER_GAMMA))
                    .let("""
                    orbit = (3/2 - X - X**2/2)*v**5
                    lowest = orbit + 1.5*((1 - 1/X)*S - other)*v**6
                    beyond = (9/8 - X/2 + 7*X**2/12 - 7*X**3/6 - X**4/24)*v**7
                     + ((X**2 + 9*X/4 - 13/4)*S - (3 + 3*X + X**2)/2*other)*v**8
                    """);
            Vec3 lowest = axis.times(s.of("lowest")).plus(other.times(s.of("v**6/2")));
            precession.add(lowest.plus(axis.times(s.of("beyond"))
                    .plus(other.times(s.of("X*(1 + X)/2*v**8")))
                    .times(s.of("higher"))));
            // The orbit takes up what the spins lose, and its own angular momentum has a part along each spin.
            lost = lost.plus(precession
                    .get(i)
                    .plus(lowest.times(s.of("-corrected*eta*(3 + 1/X)/4*v**2")))
                    .cross(spin));
            leading = leading.plus(axis.cross(spin).times(s.of("orbit")));
            holes.add(s);
        }
        lost = lost.plus(leading.times(sumOverHoles("corrected*(1/3 + 9/X)/4*S*v**3")));
        axisRate = axis.cross(axis.cross(lost)).times(holes.get(0).of("v/eta/(1 + higher*(1.5 + eta/6)*v**2)"));
        Expr newtonian = holes.get(0).of("5/(32*eta*v**9)");
        boolean taylorT5 =
                approximant == Approximant.SPIN_TAYLOR_T5 || approximant == Approximant.SPIN_TAYLOR_T5_CORRECTED;
        timePerSpeed = taylorT5 ? newtonian.times(PnSeries.T5.sum(holes)) : newtonian.over(PnSeries.T4.sum(holes));
    }

    /** The angular velocity of the spin of hole 0 or 1. */
    public Vec3 precession(int hole) {
        return precession.get(hole);
    }

    /** The time derivative of the orbit's axis. */
    public Vec3 axisRate() {
        return axisRate;
    }

    /** The derivative dt/dv. */
    public Expr timePerSpeed() {
        return timePerSpeed;
    }

    /** The derivative dE/dv over its Newtonian value. It is positive while the energy falls as the speed rises. */
    public Expr energySlope() {
        return PnSeries.ENERGY_SLOPE.sum(holes);
    }

    /** The rate of the orbital phase: the frequency, less a shift from the spins in the plane. */
    public Expr phaseRate() {
        Symbols first = holes.get(0);
        Expr product = first.of("(S12 - S1*S2)*(0.5 + 1.5/X)*(0.5 + 1.5/(1 - X))");
        return first.of("v**3")
                .minus(first.of("v**9/4")
                        .times(sumOverHoles("(SS - S**2)*(0.5 + 1.5/X)**2").plus(product.times(2))));
    }

    private Expr sumOverHoles(String formula) {
        return holes.get(0).of(formula).plus(holes.get(1).of(formula));
    }
}
