package dev.costate.physics.flight;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;

/** An airframe's aerodynamic coefficients in the pitch plane. */
@FunctionalInterface
public interface Aerodynamics {
    /** Forces along the body's x axis (forward) and z axis (down), and the nose-up moment. */
    record Coefficients(Expr axial, Expr normal, Expr moment) {}

    Coefficients at(Expr alpha, Expr mach, Expr fin);

    /** The tail-controlled airframe of Cho and Shin, arXiv:2201.06262: cubic in the angle of attack, linear in the rest. */
    static Aerodynamics tailControlled() {
        return (alpha, mach, fin) -> {
            Expr cubed = alpha.pow(3);
            Expr signedSquare = alpha.times(abs(alpha));
            Expr normal = cubed.times(19.373)
                    .minus(signedSquare.times(31.023))
                    .plus(mach.over(3).minus(2).times(alpha).times(9.717))
                    .minus(fin.times(1.948));
            Expr moment = cubed.times(40.44)
                    .minus(signedSquare.times(64.015))
                    .plus(mach.times(8).over(3).minus(7).times(alpha).times(2.922))
                    .minus(fin.times(11.803));
            return new Coefficients(constant(-0.3), normal, moment);
        };
    }
}
