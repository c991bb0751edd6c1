package dev.costate.physics.remnant;

import static dev.costate.autodiff.Functions.clamp;
import static dev.costate.autodiff.Functions.norm;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Symbols;
import dev.costate.physics.spin.BlackHoles;

/** The combinations of masses and spins that the fits are written in. */
final class FitVariables {
    private FitVariables() {}

    /**
     * Names the variables of a binary, for a total mass of 1, and with the heavier hole first. The spin chi is along
     * the orbit's axis; across is the length of both spins' sum in its plane.
     */
    static Symbols of(BlackHoles binary) {
        BlackHoles holes = binary.heavierFirst();
        Expr first = holes.first().mass().over(holes.totalMass());
        Expr second = holes.second().mass().over(holes.totalMass());
        Vec3 total = holes.first()
                .spin()
                .times(square(first))
                .plus(holes.second().spin().times(square(second)));
        Vec3 difference =
                holes.first().spin().times(first).minus(holes.second().spin().times(second));
        return new Symbols()
                .with("M", holes.totalMass())
                .with("X1", first)
                .with("X2", second)
                .with("chi1", holes.first().spin().z())
                .with("chi2", holes.second().spin().z())
                .with("a1", holes.first().spin().norm())
                .with("a2", holes.second().spin().norm())
                .with("perp1", holes.first().inPlane())
                .with("perp2", holes.second().inPlane())
                .with("Sx", total.x())
                .with("Sy", total.y())
                .with("S", total.z())
                .with("Delta", difference.z())
                .with("DeltaAcross", norm(difference.x(), difference.y()))
                .let("""
                eta = X1*X2
                dm = X1 - X2
                Shat = S/(1 - 2*eta)
                dchi = chi1 - chi2
                across = norm(Sx, Sy)
                """);
    }

    /**
     * Names the radius r, the energy E and the angular momentum L of the last stable orbit about a spin: Bardeen, Press
     * and Teukolsky (1972), in a form that is smooth through zero.
     */
    static Symbols withIsco(Symbols s, Expr spin) {
        return s.with("spin", clamp(spin, -1, 1)).let("""
                up = (1 + spin)**(1/3)
                down = (1 - spin)**(1/3)
                Z1 = 1 + up*down*(up + down)
                Z2 = sqrt(3*spin**2 + Z1**2)
                r = 3 + Z2 - 2*spin/(up**2 + up*down + down**2)*sqrt((up + down)*(3 + Z1 + 2*Z2))
                E = sqrt(1 - 2/(3*r))
                L = 2/sqrt(27)*(1 + 2*sqrt(3*r - 2))
                """);
    }
}
