package dev.costate.physics.remnant;

import dev.costate.autodiff.Expr;
import dev.costate.physics.internal.Symbols;

/**
 * Jimenez-Forteza and others, Physical Review D 95 (2017) 064024, in its second version; Keitel and others, 96 (2017)
 * 024006; and their forerunners.
 */
final class UibFits {
    /** The Planck luminosity, in 1e56 erg/s. */
    static final double PLANCK_LUMINOSITY = 3628.25490441128;

    private UibFits() {}

    static Expr mass(Symbols s) {
        return s.with("f1", quadratic(s, 1.8083565298668276, 15.738082204419655, 16))
                .with("f2", quadratic(s, 4.271313308472851, 0, 16))
                .with("f3", quadratic(s, 31.08987570280556, -243.6299258830685, 16))
                .with("f5", quadratic(s, 1.5673498395263061, -0.5808669012986468, 16))
                .of("""
                M*(1 - eta*(1 - 2*sqrt(2)/3 + eta*(0.5609904135313374 + eta*(-0.84667563764404 + 3.145145224278187*eta)))
                *(1 - Shat*(0.346*0.2091189048177395*f1 + Shat*(0.211*0.19709136361080587*f2 + Shat*0.128*0.1588185739358418*f3)))
                /(1 - 0.212*2.9852925538232014*Shat*f5)
                + dm*eta*dchi*(0.09803730445895877*eta*(1 - 3.2283713377939134*eta) + 0.01978238971523653*Shat*(1 - 4.91667749015812*eta))
                - 0.01118530335431078*eta**3*dchi**2)
                """);
    }

    static Expr spin(Symbols s) {
        return s.with("f1", quadratic(s, 4.409160174224525, 0.5118334706832706, 64))
                .with("f2", quadratic(s, 8.77367320110712, -32.060648277652994, 64))
                .with("f3", quadratic(s, 22.830033250479833, -153.83722669033995, 64))
                .of("""
                S + eta*(2*sqrt(3) + eta*(5.24*3.8326341618708577 - 1.3*9.487364155598392*eta))/(1 + 2.88*2.5134875145648374*eta)
                + eta*Shat*(-0.194*1.0009563702914628*f1 + Shat*(0.0851*0.7877509372255369*f2 + Shat*0.00954*0.6540138407185817*f3))
                /(1 - 0.579*0.8396665722805308*Shat*(1.8804718791591157*(1 - 64*eta**3) - 4.770246856212403*eta*(1 - 16*eta**2) + 64*eta**3))
                + dm*eta**2*dchi*(0.3223660562764661*(1 + 9.332575956437443*eta) + 2.3170397514509933*Shat*eta*(1 - 3.2624649875884852*eta))
                - 0.059808322561702126*eta**3*dchi**2
                """);
    }

    static Expr luminosity(Symbols s) {
        return s.with("f1", quadratic(s, 1.6281049269810424, -3.6322940180721037, 16))
                .with("f2", quadratic(s, 31.710537408279116, -273.84758785648336, 16))
                .with("f3", quadratic(s, -0.23470852321351202, 6.961626779884965, 0))
                .with("f4", quadratic(s, 0.21139341988062182, 1.5255885529750841, 0))
                .with("f6", quadratic(s, 3.0901740789623453, -16.66465705511997, 16))
                .with("f7", quadratic(s, 0.8362061463375388, 0, 0))
                .of("""
                0.016379197203103536*eta**2*(0.8742169580717333 + eta*(-2.111792574893241 + eta*(35.214103272783646
                + eta*(-244.94930678226913 + eta*(877.1061892200927 - 1172.549896493467*eta))))
                + Shat*(0.465*0.9800204548606681*f1 + Shat*(-0.107*0.1779843936224084*f2 + Shat*(f3 + Shat*f4)))
                /(1 - 0.328*1.7859209418791981*Shat*f6 + Shat**2*f7)
                + eta**3*dchi*((3.789116271213293 + 4.273116678713487*Shat)*dm + 0.40214125006660567*dchi))
                """)
                .times(PLANCK_LUMINOSITY);
    }

    /** LIGO-T1600018. */
    static Expr earlyLuminosity(Symbols s) {
        return s.let("x = X1*chi1 + X2*chi2").of("""
                eta**2*(0.012851338846828302 + x*(0.007822265919928252 + x*(0.010221856361035788 + x*(0.015805535732661396
                + x*(0.0011356206806770043 - 0.009868152529667197*x)))))
                + eta**4*(0.05681786589129071 + x*(-0.0017473702709303457 + x*(-0.10150706091341818 + x*(-0.2349153289253309
                + x*(0.015657737820040145 + 0.19556893194885075*x)))))
                + 0.026161288241420833*dm**(2*0.541825641769908)*eta**3.1629576945611757*dchi
                + 0.0007771032100485481*dm**(2*0.4499151697918658)*eta**1.7800346166040835*dchi**2
                """).times(PLANCK_LUMINOSITY);
    }

    /** Husa and others, Physical Review D 93 (2016) 044006. */
    static Expr husaMass(Symbols s) {
        return s.of("""
                M*(1 - eta*(0.055974469826360077 + eta*(0.5809510763115132 + eta*(-0.9606726679372312 + 3.352411249771192*eta)))
                *(1 + Shat*(-0.0030302335878845507 + eta*(-2.0066110851351073 + 7.7050567802399215*eta)))
                /(1 + Shat*(-0.6714403054720589 + eta*(-1.4756929437702908 + 7.304676214885011*eta))))
                """);
    }

    static Expr husaSpin(Symbols s) {
        return s.of("""
                S + eta*(3.4641016151377544 + eta*(-4.399247300629289 + eta*(9.397292189321194 - 13.180949901606242*eta))
                + S*(-0.0850917821418767 - 5.837029316602263*eta + S*(0.1014665242971878 - 2.0967746996832157*eta
                + S*(-1.3546806617824356 + 4.108962025369336*eta + S*(-0.8676969352555539 + 2.064046835273906*eta)))))
                """);
    }

    /** A quadratic in eta from its first two coefficients, and sixteen times its value at equal masses. */
    private static Expr quadratic(Symbols s, double constant, double linear, double atEqualMasses) {
        return s.of("eta")
                .times(s.of("eta")
                        .times(atEqualMasses - 16 * constant - 4 * linear)
                        .plus(linear))
                .plus(constant);
    }
}
