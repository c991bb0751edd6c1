package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.log;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Symbols;

/** The coordinates that the fits are made in, from the mass ratio q of at least 1 and the two spins. */
final class Features {
    private Features() {}

    /** The logarithm of q, the effective spin chiHat, and half the difference of the spins. */
    static Vec aligned(Expr q, Expr first, Expr second) {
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

    static Vec precessing(Expr q, Vec3 first, Vec3 second) {
        Vec aligned = aligned(q, first.z(), second.z());
        return Vec.of(aligned.get(0), first.x(), first.y(), aligned.get(1), second.x(), second.y(), aligned.get(2));
    }

    /** The waveform models map the range of their first coordinate onto that from -1 to 1. */
    static Vec ofWaveform(boolean upToFour, Expr q, Vec3 first, Vec3 second) {
        Vec rest = upToFour
                ? Vec.of(precessing(q, first, second).toList().subList(1, Polynomials.VARIABLES))
                : first.toVec().concat(second.toVec());
        return Vec.of(
                        upToFour
                                ? log(q).times(1.4298059216576398).minus(0.9857019407834238)
                                : q.times(1.9607843137254901).minus(2.9411764705882355))
                .concat(rest);
    }
}
