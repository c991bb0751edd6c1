package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.hypot;

import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.spin.internal.batch.InspiralProblem;
import java.util.List;

/**
 * A binary at a separation r, which may be infinite, in the conventions of the precession package: the total mass is 1,
 * and q = m2/m1 is at most 1.
 *
 * @param deltaphi from -pi to pi, with the sign of L.(S1 x S2)
 */
public record Configuration(Spins spins, double theta1, double theta2, double deltaphi, double r) {
    public Configuration {
        if (!(theta1 >= 0 && theta1 <= Math.PI && theta2 >= 0 && theta2 <= Math.PI && Double.isFinite(deltaphi))) {
            throw new ModelException("the tilts must lie from 0 to pi and deltaphi be finite, not " + theta1 + ", "
                    + theta2 + " and " + deltaphi);
        }
        Spins.requireSeparation(r);
        deltaphi = Math.IEEEremainder(deltaphi, 2 * Math.PI);
    }

    /** The binary with these three angular momenta, in any frame. */
    public static Configuration ofVectors(double q, double[] orbital, double[] spin1, double[] spin2) {
        Vec3 l = Vec3.of(Vec.constants(orbital));
        Vec3 s1 = Vec3.of(Vec.constants(spin1));
        Vec3 s2 = Vec3.of(Vec.constants(spin2));
        double[] v = Calculus.values(Vec.of(
                s1.norm(),
                s2.norm(),
                atan2(l.cross(s1).norm(), l.dot(s1)),
                atan2(l.cross(s2).norm(), l.dot(s2)),
                atan2(l.dot(s1.cross(s2)).times(l.norm()), l.cross(s1).dot(l.cross(s2))),
                l.dot(l)));
        double total = (1 + q) * (1 + q);
        return new Configuration(
                new Spins(q, roundedToOne(v[0] * total), roundedToOne(v[1] * total / (q * q))),
                v[2],
                v[3],
                v[4],
                v[5] * Math.pow(total / q, 2));
    }

    /** The effective spin, which is conserved. */
    public double xi() {
        return (spins.chi1() * Math.cos(theta1) + spins.q() * spins.chi2() * Math.cos(theta2)) / (1 + spins.q());
    }

    /** The angle between the spins. */
    public double theta12() {
        double cosine = Math.cos(theta1) * Math.cos(theta2) + Math.sin(theta1) * Math.sin(theta2) * Math.cos(deltaphi);
        return Math.acos(Math.max(-1, Math.min(1, cosine)));
    }

    /** S, the length of the sum of both spins. */
    public double totalSpin() {
        return Math.hypot(spins.spin1() + spins.spin2() * Math.cos(theta12()), spins.spin2() * Math.sin(theta12()));
    }

    /** (J^2 - L^2)/(2L), which stays finite at infinity. */
    public double kappa() {
        return spins.spin1() * Math.cos(theta1)
                + spins.spin2() * Math.cos(theta2)
                + totalSpin() * totalSpin() / (2 * spins.orbitalMomentum(r));
    }

    /** J, the length of the total angular momentum. */
    public double totalMomentum() {
        double orbital = spins.orbitalMomentum(r);
        return Math.sqrt(Math.max(0, orbital * (orbital + 2 * kappa())));
    }

    /** L, S1 and S2 in the frame with J along z and L in the x-z plane, on the side of positive x. */
    public double[][] vectors() {
        BlackHoles holes = holes();
        List<Vec3> parts = List.of(
                Vec3.of(0, 0, spins.orbitalMomentum(r)),
                holes.first().axis().times(spins.spin1()),
                holes.second().axis().times(spins.spin2()));
        Vec3 total = parts.stream().reduce(Calculus.ZERO, Vec3::plus);
        Rotation turn = Rotation.euler(
                        atan2(total.x(), total.y().negate()),
                        atan2(hypot(total.x(), total.y()), total.z()),
                        Functions.PI.over(2))
                .inverse();
        return parts.stream()
                .map(part -> Calculus.values(turn.apply(part).toVec()))
                .toArray(double[][]::new);
    }

    public PrecessionCycle cycle() {
        double sine1 = theta1 == Math.PI ? 0 : spins.spin1() * Math.sin(theta1);
        double sine2 = theta2 == Math.PI ? 0 : spins.spin2() * Math.sin(theta2);
        return new PrecessionCycle(
                spins,
                new double[] {
                    spins.spin1() * Math.cos(theta1),
                    spins.spin2() * Math.cos(theta2),
                    sine1 * sine1,
                    sine2 * sine2,
                    sine1 * sine2 * Math.cos(deltaphi)
                },
                r,
                theta1,
                theta2);
    }

    /** The same binary as expressions, as the remnant fits take it. */
    public BlackHoles holes() {
        return BlackHoles.ofAngles(InspiralProblem.columns(this));
    }

    /** An extremal spin that comes out just above 1 is still extremal. */
    private static double roundedToOne(double chi) {
        return chi > 1 && chi < 1 + 1e-12 ? 1 : chi;
    }
}
