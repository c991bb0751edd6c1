package dev.costate.physics.surrogate.internal.fits;

import static dev.costate.autodiff.Functions.log;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Symbols;
import java.util.List;

/** The coordinates that the fits are made in, from the mass ratio q of at least 1 and the two spins. */
public final class FitCoordinates {
    private FitCoordinates() {}

    /** The logarithm of q, the effective spin chiHat, and half the difference of the spins. */
    public static Vec aligned(Expr q, Expr first, Expr second) {
        Symbols s = new Symbols()
                .with("q", q)
                .with("first", first)
                .with("second", second)
                .let("eta = q/(1 + q)**2");
        return Vec.of(
                log(q),
                s.of("((q*first + second)/(1 + q) - 38/113*eta*(first + second))/(1 - 76/113*eta)"),
                s.of("(first - second)/2"));
    }

    /** The three aligned coordinates, with the parts of both spins in the orbital plane between them. */
    public static Vec precessing(Expr q, Vec3 first, Vec3 second) {
        Vec aligned = aligned(q, first.z(), second.z());
        return Vec.of(aligned.get(0), first.x(), first.y(), aligned.get(1), second.x(), second.y(), aligned.get(2));
    }

    /**
     * The coordinates of NRSur7dq4's waveforms: the precessing ones, with log(q) mapped onto the range from -1 to 1.
     */
    public static Vec of7dq4(Expr q, Vec3 first, Vec3 second) {
        List<Expr> spins = precessing(q, first, second).toList().subList(1, SparsePolynomials.VARIABLES);
        return Vec.of(log(q).times(1.4298059216576398).minus(0.9857019407834238))
                .concat(Vec.of(spins));
    }

    /** The coordinates of NRSur7dq2's waveforms: q mapped onto the range from -1 to 1, and the spins as they are. */
    public static Vec of7dq2(Expr q, Vec3 first, Vec3 second) {
        return Vec.of(q.times(1.9607843137254901).minus(2.9411764705882355))
                .concat(first.toVec())
                .concat(second.toVec());
    }
}
