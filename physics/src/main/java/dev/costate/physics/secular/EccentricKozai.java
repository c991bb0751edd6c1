package dev.costate.physics.secular;

import static dev.costate.physics.internal.Quadrature.integral;

import dev.costate.ode.Direction;
import dev.costate.ode.Event;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.physics.internal.Elliptic;
import dev.costate.physics.internal.Symbols;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.solvers.BrentSolver;
import org.hipparchus.special.elliptic.carlson.CarlsonEllipticIntegral;

/**
 * A test particle's octupole drift, averaged over its Kozai cycles: Katz, Dong and Malhotra, Physical Review Letters 107 (2011) 181101.
 * Time is in units of {@link Triple#secularTime}.
 *
 * @param jz the angular momentum along the outer orbit's, over that of a circle
 * @param kozaiConstant as {@link Triple#kozaiConstant}; it must be positive, since the theory is for cycles that circulate
 * @param node Omega, from the outer periapsis, in degrees
 * @param strength as {@link Triple#octupoleStrength}
 */
public record EccentricKozai(double jz, double kozaiConstant, double node, double strength) {

    private static final int SCAN = 400;
    /** At this Kozai constant the torque vanishes, so no orbit crosses it. */
    private static final double BARRIER = 4.0 / 11;

    public EccentricKozai {
        if (!(kozaiConstant > 0 && kozaiConstant < 1 && Math.abs(jz) <= 1 && Double.isFinite(node + strength))) {
            throw new ModelException(
                    "the cycle-averaged model needs a Kozai constant between 0 and 1, |jz| of at most 1, and a finite node and strength");
        }
    }

    public static EccentricKozai of(Triple triple) {
        return new EccentricKozai(
                triple.value("sqrt(1 - e1**2)*cos(inc*deg)"),
                triple.kozaiConstant(),
                180 - triple.get("g2"),
                triple.value("(m1 - m2)/(m1 + m2)") * triple.octupoleStrength());
    }

    public EccentricKozai withStrength(double strength) {
        return new EccentricKozai(jz, kozaiConstant, node, strength);
    }

    /** The quadrupole energy phi_q, which is conserved. */
    public double quadrupoleEnergy() {
        return kozaiConstant + jz * jz / 2;
    }

    /** The other constant of the motion. It is NaN for a Kozai constant of 4/11 or more. */
    public double chi() {
        // The substitution tames the logarithm at C = 0.
        return kozaiConstant >= BARRIER
                ? Double.NaN
                : integral(u -> slope(kozaiConstant * Math.pow(u, 6)) * 6 * kozaiConstant * Math.pow(u, 5), 0, 1)
                        - strength * Math.cos(Math.toRadians(node));
    }

    /** The states jz and Omega, the signals fj, fOmega, x and CKL, the event {@code flip} and the parameter {@code epsoct}. It stops if the cycles begin to librate. */
    public Simulation simulation(double until) {
        ModelBuilder m = Model.builder("eccentric Kozai");
        Symbols s = new Symbols()
                .with("epsilon", m.parameter("epsoct", strength))
                .with("jz", m.state("jz", jz))
                .with("Omega", m.state("Omega", node))
                .with("phi", quadrupoleEnergy());
        s.with("C", m.log("CKL", s.of("phi - jz**2/2")));
        m.log("x", s.of("(3 - 3*C)/(3 + 2*C)"));
        Elliptic integrals = Elliptic.ofComplement(s.of("max(5*C/(3 + 2*C), 1e-30)"));
        s.with("K", integrals.first()).with("E", integrals.second());
        m.rate(
                s.of("jz"),
                s.of("-epsilon*sin(Omega*deg)")
                        .times(m.log("fj", s.of("15*pi*(4 - 11*C)*sqrt(6 + 4*C)/(128*sqrt(10)*K)"))));
        m.rate(s.of("Omega"), s.of("jz/deg").times(m.log("fOmega", s.of("(6*E - 3*K)/(4*K)"))));
        m.when("flip", s.of("jz"), Direction.BOTH);
        m.when("libration", s.of("C"), Direction.DOWN).stop();
        return Simulation.of(m.build())
                .over(Span.of(0, until))
                .solver(Solver.of(Method.vern7()).tolerances(1e-11, 1e-13));
    }

    /** The time between flips, by the quadrature of Antognini, MNRAS 452 (2015) 3610. It is empty if the orbit never flips, or comes to librate. */
    public OptionalDouble flipPeriod() {
        double phi = quadrupoleEnergy();
        UnivariateFunction cosine =
                j -> Math.cos(Math.toRadians(node)) + integral(this::slope, kozaiConstant, phi - j * j / 2) / strength;
        double step = Math.sqrt(2 * phi) / SCAN;
        int outside = IntStream.range(0, SCAN)
                .filter(i -> !(Math.abs(cosine.value(i * step)) < 1))
                .findFirst()
                .orElse(0);
        if (outside * step < Math.abs(jz) || outside == 0 || (kozaiConstant < BARRIER) != (phi < BARRIER)) {
            return OptionalDouble.empty();
        }
        double turn = new BrentSolver(1e-16, 1e-16, 0)
                .solve(200, j -> Math.abs(cosine.value(j)) - 1, (outside - 1) * step, outside * step);
        return OptionalDouble.of(2
                * integral(
                        u -> {
                            double c = phi - Math.pow(turn * Math.sin(u), 2) / 2;
                            double fall = Math.abs(integral(this::slope, phi - turn * turn / 2, c) / strength);
                            double torque = 15
                                    * Math.PI
                                    * (4 - 11 * c)
                                    * Math.sqrt(6 + 4 * c)
                                    / (128 * Math.sqrt(10) * CarlsonEllipticIntegral.rF(0, 5 * c / (3 + 2 * c), 1));
                            return turn * Math.cos(u) / Math.abs(strength * torque * Math.sqrt(fall * (2 - fall)));
                        },
                        0,
                        Math.PI / 2));
    }

    /** The mean of the first three gaps between flips, or empty if there are not so many. */
    public OptionalDouble numericFlipPeriod() {
        double[] flips = strength == 0
                ? new double[0]
                : simulation(200 / Math.abs(strength)).saving(Saving.ends()).run().get(0).events().stream()
                        .filter(event -> event.name().equals("flip"))
                        .mapToDouble(Event::time)
                        .toArray();
        return flips.length < 4 ? OptionalDouble.empty() : OptionalDouble.of((flips[3] - flips[0]) / 3);
    }

    /** The derivative of Katz's F(C). */
    private double slope(double c) {
        double x = (3 - 3 * c) / (3 + 2 * c);
        return 32
                * Math.sqrt(3)
                / Math.PI
                * (CarlsonEllipticIntegral.rF(0, 5 * c / (3 + 2 * c), 1)
                        - 4 * CarlsonEllipticIntegral.rG(0, 5 * c / (3 + 2 * c), 1))
                / ((41 * x - 21) * Math.sqrt(2 * x + 3))
                * 15
                / Math.pow(3 + 2 * c, 2);
    }
}
