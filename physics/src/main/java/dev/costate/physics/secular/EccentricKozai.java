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
import dev.costate.physics.internal.Symbols;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.hipparchus.analysis.solvers.BrentSolver;

/**
 * A test particle's octupole drift, averaged over its Kozai cycles: Katz, Dong and Malhotra, Physical Review Letters
 * 107 (2011) 181101. Time is in units of {@link Triple#secularTime}.
 *
 * @param jz the angular momentum along the outer orbit's, over that of a circle
 * @param kozaiConstant the {@link Triple#kozaiConstant}; it must be positive, since the theory is for cycles that
 *     circulate
 * @param node Omega, from the outer periapsis, in degrees
 * @param strength the {@link Triple#octupoleStrength}
 */
public record EccentricKozai(double jz, double kozaiConstant, double node, double strength) {

    /** How many values of jz are tried in the search for the one at which it turns back. */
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
        if (kozaiConstant >= BARRIER) {
            return Double.NaN;
        }
        // The substitution C = kozaiConstant u^6 smooths the logarithm at C = 0.
        double f = integral(
                u -> CycleAverages.slopeAt(kozaiConstant * Math.pow(u, 6)) * 6 * kozaiConstant * Math.pow(u, 5), 0, 1);
        return f - strength * Math.cos(Math.toRadians(node));
    }

    /**
     * A simulation with the states jz and Omega, the signals fj, fOmega, x and CKL, the event {@code flip} and the
     * parameter {@code epsoct}. It stops if the cycles begin to librate.
     */
    public Simulation simulation(double until) {
        ModelBuilder m = Model.builder("eccentric Kozai");
        Symbols s = new Symbols()
                .with("epsilon", m.parameter("epsoct", strength))
                .with("jz", m.state("jz", jz))
                .with("Omega", m.state("Omega", node))
                .with("phi", quadrupoleEnergy());
        s.with("C", m.log("CKL", s.of("phi - jz**2/2")));
        m.log("x", s.of("(3 - 3*C)/(3 + 2*C)"));
        CycleAverages averages = CycleAverages.at(s.of("C"));
        m.rate(s.of("jz"), s.of("-epsilon*sin(Omega*deg)").times(m.log("fj", averages.torque())));
        m.rate(s.of("Omega"), s.of("jz/deg").times(m.log("fOmega", averages.precession())));
        m.when("flip", s.of("jz"), Direction.BOTH);
        m.when("libration", s.of("C"), Direction.DOWN).stop();
        return Simulation.of(m.build())
                .over(Span.of(0, until))
                .solver(Solver.of(Method.vern7()).tolerances(1e-11, 1e-13));
    }

    /**
     * The time between flips, by the quadrature of Antognini, MNRAS 452 (2015) 3610. It is empty if the orbit never
     * flips, or comes to librate.
     */
    public OptionalDouble flipPeriod() {
        double phi = quadrupoleEnergy();
        double step = Math.sqrt(2 * phi) / SCAN;
        int outside = IntStream.range(0, SCAN)
                .filter(i -> !(Math.abs(nodeCosine(i * step)) < 1))
                .findFirst()
                .orElse(0);
        if (outside * step < Math.abs(jz) || outside == 0 || (kozaiConstant < BARRIER) != (phi < BARRIER)) {
            return OptionalDouble.empty();
        }
        double turn = new BrentSolver(1e-16, 1e-16, 0)
                .solve(200, j -> Math.abs(nodeCosine(j)) - 1, (outside - 1) * step, outside * step);
        return OptionalDouble.of(2 * integral(u -> timePerAngle(turn, u), 0, Math.PI / 2));
    }

    /** The mean of the first three gaps between flips, or empty if there are not so many. */
    public OptionalDouble numericFlipPeriod() {
        if (strength == 0) {
            return OptionalDouble.empty();
        }
        double[] flips = simulation(200 / Math.abs(strength)).saving(Saving.ends()).run().get(0).events().stream()
                .filter(event -> event.name().equals("flip"))
                .mapToDouble(Event::time)
                .toArray();
        return flips.length < 4 ? OptionalDouble.empty() : OptionalDouble.of((flips[3] - flips[0]) / 3);
    }

    /** The cos Omega that the constants of the motion demand at a value of jz. Where it exceeds 1, jz cannot go. */
    private double nodeCosine(double j) {
        return Math.cos(Math.toRadians(node))
                + integral(CycleAverages::slopeAt, kozaiConstant, quadrupoleEnergy() - j * j / 2) / strength;
    }

    /** The derivative dt/du along jz = turn sin u, which stays finite at the value {@code turn} where jz turns back. */
    private double timePerAngle(double turn, double u) {
        double phi = quadrupoleEnergy();
        double c = phi - Math.pow(turn * Math.sin(u), 2) / 2;
        // This is 1 - |cos Omega|. Integrating from the turning point keeps its digits where it is small.
        double fall = Math.abs(integral(CycleAverages::slopeAt, phi - turn * turn / 2, c) / strength);
        return turn * Math.cos(u) / Math.abs(strength * CycleAverages.torqueAt(c) * Math.sqrt(fall * (2 - fall)));
    }
}
