package dev.costate.physics.secular;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Elliptic;
import dev.costate.physics.internal.Symbols;
import java.util.function.Function;

/**
 * The means over one Kozai cycle that drive {@link EccentricKozai}, as functions of the Kozai constant C: the f_j and
 * f_Omega of Katz, Dong and Malhotra. The simulation takes them as expressions, and the quadratures as numbers.
 *
 * @param torque f_j, where d jz/dt = -epsilon f_j sin Omega
 * @param precession f_Omega, where d Omega/dt = jz f_Omega
 */
record CycleAverages(Expr torque, Expr precession) {
    /** Compiled only once a quadrature needs it. */
    private static final class Compiled {
        static final Function<double[], double[]> TORQUE_AND_PRECESSION = compile();

        private static Function<double[], double[]> compile() {
            Expr kozaiConstant = Functions.variable("C");
            CycleAverages averages = at(kozaiConstant);
            return Calculus.function(Vec.of(kozaiConstant), Vec.of(averages.torque(), averages.precession()));
        }
    }

    static CycleAverages at(Expr kozaiConstant) {
        Symbols s = new Symbols().with("C", kozaiConstant);
        Elliptic integrals = Elliptic.ofComplement(s.of("max(5*C/(3 + 2*C), 1e-30)"));
        s.with("K", integrals.first()).with("E", integrals.second());
        return new CycleAverages(s.of("15*pi*(4 - 11*C)*sqrt(6 + 4*C)/(128*sqrt(10)*K)"), s.of("(6*E - 3*K)/(4*K)"));
    }

    static double torqueAt(double kozaiConstant) {
        return Compiled.TORQUE_AND_PRECESSION.apply(new double[] {kozaiConstant})[0];
    }

    /**
     * The derivative of Katz's F(C). It is -f_Omega/f_j, which makes F - epsilon cos Omega a constant of the motion.
     */
    static double slopeAt(double kozaiConstant) {
        double[] averages = Compiled.TORQUE_AND_PRECESSION.apply(new double[] {kozaiConstant});
        return -averages[1] / averages[0];
    }
}
