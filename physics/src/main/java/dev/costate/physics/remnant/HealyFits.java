package dev.costate.physics.remnant;

import static dev.costate.autodiff.Functions.clamp;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.List;
import java.util.function.Function;

/** Healy and Lousto, Physical Review D 95 (2017) 024037. */
final class HealyFits {
    private static final int NEWTON_STEPS = 5;
    private static final List<String> TERMS = List.of(
            "1",
            "S",
            "D*dm",
            "S**2",
            "D**2",
            "dm**2",
            "D*dm*S",
            "S*D**2",
            "S**3",
            "S*dm**2",
            "D*dm*S**2",
            "D**3*dm",
            "D**4",
            "S**4",
            "D**2*S**2",
            "dm**4",
            "D*dm**3",
            "D**2*dm**2",
            "S**2*dm**2");
    /** The coefficients of the {@link #TERMS} for the mass. */
    private static final double[] MASS = {
        0.951659087,
        -0.0511301363,
        -0.00569897591,
        -0.0580644933,
        -0.00186732281,
        1.99570464,
        0.00499137602,
        -0.00923776244,
        -0.120577082,
        0.0164168385,
        -0.0607207285,
        -0.00179828653,
        0.000654388173,
        -0.156625642,
        0.0103033606,
        2.97872857,
        0.00790433045,
        0.000631241195,
        0.0844776942
    };

    private static final double[] SPIN = {
        0.686732132,
        0.613284976,
        -0.148530075,
        -0.113826318,
        -0.00323995784,
        0.798011319,
        -0.0687823713,
        0.00129103641,
        -0.0780143929,
        1.55728564,
        -0.00571010557,
        0.005919799,
        -0.00170575554,
        -0.0588819084,
        -0.0101866693,
        0.964444768,
        -0.11088507,
        -0.00682082169,
        -0.0816482139
    };
    private static final double[] LUMINOSITY = {
        0.00102101737,
        0.000897428902,
        -9.77467189e-05,
        0.000920883841,
        1.86982704e-05,
        -0.000391316975,
        -0.000120214144,
        0.000148102239,
        0.00137901473,
        -0.000493730555,
        0.000884792724,
        3.29254224e-07,
        1.70170729e-05,
        0.00151484008,
        -0.000148456828,
        0.000136659593,
        0.000160343115,
        -6.18530577e-05,
        -0.00103602521
    };

    private HealyFits() {}

    static Expr mass(Symbols s) {
        return expansion(s, MASS)
                .plus(FitVariables.withIsco(s, spin(s)).of("(1 + eta*(E + 11))*dm**6"))
                .times(s.of("M"));
    }

    /**
     * The spin appears on both sides of its equation, through the last stable orbit. Beyond a spin of 1, that orbit
     * stays where it is.
     */
    static Expr spin(Symbols s) {
        Expr known = expansion(s, SPIN).plus(s.of("S*(1 + 8*eta)*dm**4"));
        Function<Vec, Expr> orbit = spin -> FitVariables.withIsco(s, spin.get(0))
                .with("final", spin.get(0))
                .of("eta*dm**6*2*(3*sqrt(r) - 2*final)/sqrt(3*r)");
        Expr spin = known.plus(orbit.apply(Vec.of(known)));
        for (int step = 0; step < NEWTON_STEPS; step++) {
            Expr slope = Calculus.gradient(Vec.of(clamp(spin, -1 + 1e-9, 1 - 1e-9)), orbit)
                    .get(0);
            spin = spin.plus(known.plus(orbit.apply(Vec.of(spin)))
                    .minus(spin)
                    .over(constant(1).minus(where(spin.lessThan(1), slope, s.of("-4*eta*dm**6/sqrt(3)")))));
        }
        return spin;
    }

    static Expr luminosity(Symbols s) {
        return expansion(s, LUMINOSITY).times(UibFits.PLANCK_LUMINOSITY);
    }

    private static Expr expansion(Symbols s, double[] coefficients) {
        s.let("D = -Delta");
        return Vec.of(TERMS.stream().map(s::of).toList())
                .dot(Vec.constants(coefficients))
                .times(s.of("16*eta**2"));
    }
}
