package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Quadrature;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.hipparchus.special.elliptic.jacobi.CopolarN;
import org.hipparchus.special.elliptic.jacobi.JacobiEllipticBuilder;
import org.hipparchus.special.elliptic.legendre.LegendreEllipticIntegral;

/** One precession cycle, at a fixed separation. A phase is a share of the period: S is least at 0, greatest at 1/2, and deltaphi is negative between them. */
public final class PrecessionCycle {
    /** The precession of L peaks at a turning point if L passes close to J, so the panels of its integral halve toward both. */
    private static final int HALVINGS = 24;

    private static final Vec INPUTS = Vec.generate(8, i -> variable("input" + i));
    private static final Projection SPINS =
            new Projection(INPUTS.get(0), INPUTS.get(1), INPUTS.get(2), INPUTS.get(3), INPUTS.get(4), INPUTS.get(5));
    private static final Function<double[], double[]> SHAPE =
            Calculus.function(INPUTS, Nutation.of(SPINS, INPUTS.get(6)).toVec());
    private static final Function<double[], double[]> PLACE = Calculus.function(
            INPUTS, SPINS.onCycle(INPUTS.get(6), INPUTS.get(7)).toVec());

    private final Spins spins;
    private final double[] inputs;
    private final double r;
    private final double[] idleTilts;
    private final double centre;
    private final double halfRange;
    /** The first factor of the cubic, at the turning point of greatest S. */
    private final double top;

    private final double parameter;
    private final double frequency;
    private final double mean;

    /** The projection is a, b, p1, p2 and c of {@link Projection}. A hole without spin keeps the given tilt. */
    PrecessionCycle(Spins spins, double[] projection, double r, double... idleTilts) {
        this.spins = spins;
        this.r = r;
        this.idleTilts = idleTilts;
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
        double[] shape = SHAPE.apply(inputs);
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
        double signs = Math.signum(place(centre - halfRange)[5]) + Math.signum(place(centre + halfRange)[5]);
        return Math.abs(signs) < 2 || spins.chi1() * spins.chi2() == 0
                ? Morphology.CIRCULATING
                : signs > 0 ? Morphology.LIBRATING_ABOUT_ZERO : Morphology.LIBRATING_ABOUT_PI;
    }

    /** In units of the total mass. */
    public double period() {
        double xi = (1 + spins.q()) * (inputs[1] + inputs[2] / spins.q());
        return 4 * Math.PI * (1 + spins.q()) * Math.pow(r, 2.5) / (3 * Math.abs(1 - xi / Math.sqrt(r)) * frequency);
    }

    /** The time average of S^2, which is the rate of kappa with respect to 1/(2L). */
    public double meanSquaredSpin() {
        double[] p = place(mean);
        return Math.pow(p[1] + p[2], 2) + p[3] + p[4] + 2 * p[5];
    }

    public Configuration at(double phase) {
        CopolarN functions = JacobiEllipticBuilder.build(parameter)
                .valuesN((2 * (phase - Math.floor(phase)) - 1) * Math.PI / 2 * Math.sqrt(top) / frequency);
        double[] p = place(centre + halfRange * (1 - 2 * functions.sn() * functions.sn()));
        double triple = 2 * halfRange * Math.sqrt(top) * functions.sn() * functions.cn() * functions.dn();
        return spins.at(
                spins.chi1() == 0 ? idleTilts[0] : Math.atan2(Math.sqrt(Math.max(0, p[3])), p[1]),
                spins.chi2() == 0 ? idleTilts[1] : Math.atan2(Math.sqrt(Math.max(0, p[4])), p[2]),
                Math.atan2(triple, p[5]),
                r);
    }

    /** At a random time. */
    public Configuration sample(RandomGenerator random) {
        return at(random.nextDouble());
    }

    /** The phase, up to 1/2, at which S has this value. Where S is constant, as for equal masses, it is 0. */
    public double phaseOf(double totalSpin) {
        Interval range = turningPoints();
        double depth = (Math.pow(range.upper(), 2) - Math.pow(range.require("S", totalSpin), 2))
                / (Math.pow(range.upper(), 2) - Math.pow(range.lower(), 2));
        return spins.q() == 1 || !(depth < 1)
                ? 0
                : 0.5
                        - LegendreEllipticIntegral.bigF(Math.asin(Math.sqrt(depth)), parameter)
                                * frequency
                                / (Math.PI * Math.sqrt(top));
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

    /** The same, from phase 0 up to another, of at most 1/2. */
    public double precessionAngle(double phase) {
        double end = new Interval(0, 0.5).require("the phase", phase);
        double[] edges = IntStream.rangeClosed(-HALVINGS, HALVINGS)
                .mapToDouble(i -> Math.min(
                        end,
                        0.25
                                + Math.signum(i)
                                        * (Math.abs(i) == HALVINGS ? 0.25 : 0.25 - Math.scalb(0.25, -Math.abs(i)))))
                .toArray();
        return period()
                * IntStream.range(1, edges.length)
                        .mapToDouble(i -> Quadrature.integral(this::precessionRate, edges[i - 1], edges[i]))
                        .sum();
    }

    private double[] place(double y) {
        double[] values = inputs.clone();
        values[values.length - 1] = y;
        return PLACE.apply(values);
    }
}
