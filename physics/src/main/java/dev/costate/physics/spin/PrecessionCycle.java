package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Quadrature;
import dev.costate.physics.spin.internal.dynamics.Nutation;
import dev.costate.physics.spin.internal.dynamics.SpinProjection;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.hipparchus.special.elliptic.jacobi.CopolarN;
import org.hipparchus.special.elliptic.jacobi.JacobiEllipticBuilder;
import org.hipparchus.special.elliptic.legendre.LegendreEllipticIntegral;

/**
 * One precession cycle, at a fixed separation. A phase is a share of the period: S is least at 0, greatest at 1/2, and
 * deltaphi is negative between them.
 */
public final class PrecessionCycle {
    /**
     * The precession of L peaks at a turning point if L passes close to J, so the panels of its integral halve toward
     * both.
     */
    private static final int HALVINGS = 24;

    /** The six numbers of a {@link SpinProjection}, u = 1/(2L), and the coordinate y of {@link Nutation}. */
    private static final Vec INPUTS = Vec.generate(8, i -> variable("input" + i));

    private static final SpinProjection SPINS = new SpinProjection(
            INPUTS.get(0), INPUTS.get(1), INPUTS.get(2), INPUTS.get(3), INPUTS.get(4), INPUTS.get(5));
    private static final Function<double[], double[]> NUTATION =
            Calculus.function(INPUTS, Nutation.of(SPINS, INPUTS.get(6)).toVec());
    private static final Function<double[], double[]> SPINS_ON_CYCLE = Calculus.function(
            INPUTS, SPINS.onCycle(INPUTS.get(6), INPUTS.get(7)).toVec());

    private final Spins spins;
    private final double[] inputs;
    private final double r;

    /** The tilts that are reported for a hole without spin. */
    private final double idleTilt1;

    private final double idleTilt2;
    private final double centre;
    private final double halfRange;
    /** The first factor of the cubic, at the turning point of greatest S. */
    private final double top;

    /** The parameter m of the Jacobi elliptic functions that y follows in time. */
    private final double parameter;

    private final double frequency;
    private final double mean;

    /** The projection is a, b, p1, p2 and c of {@link SpinProjection}. A hole without spin keeps the given tilt. */
    PrecessionCycle(Spins spins, double[] projection, double r, double idleTilt1, double idleTilt2) {
        this.spins = spins;
        this.r = r;
        this.idleTilt1 = idleTilt1;
        this.idleTilt2 = idleTilt2;
        inputs = new double[] {
            spins.q(),
            projection[0],
            projection[1],
            projection[2],
            projection[3],
            projection[4],
            0.5 / spins.orbitalMomentum(r),
            0
        };
        double[] shape = NUTATION.apply(inputs);
        boolean aligned = projection[2] == 0 && projection[3] == 0 && projection[4] == 0;
        centre = aligned ? 0 : shape[0];
        halfRange = aligned ? 0 : shape[1];
        top = shape[2] + shape[3] * halfRange;
        parameter = Math.min(Math.nextDown(1.0), 2 * shape[3] * halfRange / top);
        frequency = shape[4];
        mean = aligned ? 0 : shape[5];
    }

    /** The least and the greatest S. */
    public Interval turningPoints() {
        return new Interval(at(0).totalSpin(), at(0.5).totalSpin());
    }

    public Morphology morphology() {
        // The product c of the spins in the plane has the sign of cos(deltaphi). It librates if c keeps its sign.
        double signs = Math.signum(spinsAt(centre - halfRange).c) + Math.signum(spinsAt(centre + halfRange).c);
        if (Math.abs(signs) < 2 || spins.chi1() * spins.chi2() == 0) {
            return Morphology.CIRCULATING;
        }
        return signs > 0 ? Morphology.LIBRATING_ABOUT_ZERO : Morphology.LIBRATING_ABOUT_PI;
    }

    /** The period, in units of the total mass. */
    public double period() {
        double xi = spins.effectiveSpin(inputs[1], inputs[2]);
        return 4 * Math.PI * (1 + spins.q()) * Math.pow(r, 2.5) / (3 * Math.abs(1 - xi / Math.sqrt(r)) * frequency);
    }

    /** The time average of S^2, which is the rate of kappa with respect to 1/(2L). */
    public double meanSquaredSpin() {
        ProjectedSpins p = spinsAt(mean);
        return Math.pow(p.a + p.b, 2) + p.p1 + p.p2 + 2 * p.c;
    }

    public Configuration at(double phase) {
        CopolarN functions = JacobiEllipticBuilder.build(parameter)
                .valuesN((2 * (phase - Math.floor(phase)) - 1) * Math.PI / 2 * Math.sqrt(top) / frequency);
        ProjectedSpins p = spinsAt(centre + halfRange * (1 - 2 * functions.sn() * functions.sn()));
        double triple = 2 * halfRange * Math.sqrt(top) * functions.sn() * functions.cn() * functions.dn();
        return spins.at(
                spins.chi1() == 0 ? idleTilt1 : Math.atan2(Math.sqrt(Math.max(0, p.p1)), p.a),
                spins.chi2() == 0 ? idleTilt2 : Math.atan2(Math.sqrt(Math.max(0, p.p2)), p.b),
                Math.atan2(triple, p.c),
                r);
    }

    /** The binary at a random time of the cycle. */
    public Configuration sample(RandomGenerator random) {
        return at(random.nextDouble());
    }

    /** The phase, up to 1/2, at which S has this value. Where S is constant, as for equal masses, it is 0. */
    public double phaseOf(double totalSpin) {
        Interval range = turningPoints();
        double depth = (Math.pow(range.upper(), 2) - Math.pow(range.require("S", totalSpin), 2))
                / (Math.pow(range.upper(), 2) - Math.pow(range.lower(), 2));
        if (spins.q() == 1 || !(depth < 1)) {
            return 0;
        }
        double integral = LegendreEllipticIntegral.bigF(Math.asin(Math.sqrt(depth)), parameter);
        return 0.5 - integral * frequency / (Math.PI * Math.sqrt(top));
    }

    /** The slope dS/dt, which is 0 for equal masses. */
    public double totalSpinRate(double phase) {
        Configuration now = at(phase);
        double q = spins.q();
        double total = now.totalSpin();
        double triple = spins.spin1()
                * spins.spin2()
                * Math.sin(now.theta1())
                * Math.sin(now.theta2())
                * Math.sin(now.deltaphi());
        double coupling = 1.5 * (q - 1) / (1 + q) * (1 - now.xi() / Math.sqrt(r));
        return total == 0 ? 0 : coupling * triple / (total * Math.pow(r, 2.5));
    }

    /** The rate at which L turns about J. */
    public double precessionRate(double phase) {
        Configuration now = at(phase);
        double q = spins.q();
        double across1 = spins.spin1() * Math.sin(now.theta1());
        double across2 = spins.spin2() * Math.sin(now.theta2());
        double first = across1 * (across1 + across2 * Math.cos(now.deltaphi()));
        double second = across2 * (across2 + across1 * Math.cos(now.deltaphi()));
        double coupling = 1.5 * (1 + q) * (1 - now.xi() / Math.sqrt(r));
        return now.totalMomentum()
                / (r * r * r)
                * (0.5 + coupling * (first + second == 0 ? 1 : (first + second / q) / (first + second)));
    }

    /** The angle by which L turns about J in one cycle. */
    public double precessionAngle() {
        return 2 * precessionAngle(0.5);
    }

    /** The angle by which L turns about J from phase 0 up to another phase, of at most 1/2. */
    public double precessionAngle(double phase) {
        double end = new Interval(0, 0.5).require("the phase", phase);
        double[] edges = IntStream.rangeClosed(-HALVINGS, HALVINGS)
                .mapToDouble(i -> Math.min(end, panelEdge(i)))
                .toArray();
        return period()
                * IntStream.range(1, edges.length)
                        .mapToDouble(i -> Quadrature.integral(this::precessionRate, edges[i - 1], edges[i]))
                        .sum();
    }

    /** The edge of a panel, from -HALVINGS at phase 0 to HALVINGS at phase 1/2. */
    private static double panelEdge(int index) {
        double gapToTurningPoint = Math.abs(index) == HALVINGS ? 0 : Math.scalb(0.25, -Math.abs(index));
        return 0.25 + Math.signum(index) * (0.25 - gapToTurningPoint);
    }

    private ProjectedSpins spinsAt(double y) {
        double[] values = inputs.clone();
        values[values.length - 1] = y;
        double[] moved = SPINS_ON_CYCLE.apply(values);
        return new ProjectedSpins(moved[1], moved[2], moved[3], moved[4], moved[5]);
    }

    /** The numbers of a {@link SpinProjection}. */
    private record ProjectedSpins(double a, double b, double p1, double p2, double c) {}
}
