package dev.costate.physics.remnant;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.hypot;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.physics.internal.Symbols;
import dev.costate.physics.spin.BlackHoles;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Every fit, by its name. */
final class NamedFits {
    /** A formula in the {@link FitVariables}. */
    interface FitFormula {
        Expr of(Symbols variables);
    }

    /** The formulas that go by one name. */
    static final class NamedFit {
        private final Map<Quantity, FitFormula> formulas = new EnumMap<>(Quantity.class);
        private boolean aligned;

        boolean gives(Quantity quantity) {
            return formulas.containsKey(quantity);
        }

        Expr estimate(Quantity quantity, BlackHoles holes) {
            return Objects.requireNonNull(formulas.get(quantity)).of(FitVariables.of(holes));
        }

        /** Whether its spin leaves out the spins in the orbital plane. */
        boolean isAligned() {
            return aligned;
        }

        private NamedFit with(Quantity quantity, FitFormula formula) {
            formulas.put(quantity, formula);
            return this;
        }

        private NamedFit mass(FitFormula formula) {
            return with(Quantity.MASS, formula);
        }

        private NamedFit luminosity(FitFormula formula) {
            return with(Quantity.LUMINOSITY, formula);
        }

        private NamedFit spins(FitFormula alongAxis, FitFormula precessing) {
            return with(Quantity.ALIGNED_SPIN, alongAxis).with(Quantity.SPIN, precessing);
        }

        private NamedFit alignedSpin(FitFormula formula) {
            aligned = true;
            return spins(formula, formula);
        }
    }

    private static final Map<String, NamedFit> FITS = new LinkedHashMap<>();

    static {
        add("UIB2016")
                .mass(UibFits::mass)
                .spins(UibFits::spin, s -> hypot(UibFits.spin(s), s.of("across")))
                .luminosity(UibFits::luminosity);
        add("Healyetal")
                .mass(HealyFits::mass)
                .spins(HealyFits::spin, s -> hypot(HealyFits.spin(s), s.of("across")))
                .luminosity(HealyFits::luminosity);
        HofmannFit lal = HofmannFit.M3J3.startingWith(-5.83164).corrected();
        add("HBR2016").spins(lal::alignedSpin, lal::spin);
        add("Husaetal").mass(UibFits::husaMass).alignedSpin(UibFits::husaSpin);
        // Pan and others, Physical Review D 84 (2011) 124052.
        add("Panetal")
                .mass(s -> s.of("M*(1 + eta*(sqrt(8/9) - 1 - eta*(0.4333 + 0.4392*eta)))"))
                .alignedSpin(s -> s.of("eta*(sqrt(12) + eta*(-3.871 + 4.028*eta))"));
        add("T1600018").luminosity(UibFits::earlyLuminosity);
        add("SEOBNRv4").mass(NamedFits::eobMass).alignedSpin(HofmannFit.M3J4::alignedSpin);
        add("SEOBNRv4PHM")
                .mass(NamedFits::eobMass)
                .spins(HofmannFit.M3J4::alignedSpin, HofmannFit.M3J4.corrected()::spin);
        add("IMRPhenomPv3")
                .mass(UibFits::husaMass)
                .spins(UibFits::husaSpin, s -> signedLength(UibFits.husaSpin(s), precessingSpin(s)));
        add("IMRPhenomXAS").mass(UibFits::mass).alignedSpin(UibFits::spin);
        add("IMRPhenomXP").mass(UibFits::mass).spins(UibFits::spin, s -> signedLength(UibFits.spin(s), s.of("across")));
        add("IMRPhenomXP_chi_p")
                .mass(UibFits::mass)
                .spins(UibFits::spin, s -> signedLength(UibFits.spin(s), precessingSpin(s)));
        add("BR09").mass(NamedFits::barausseMass).with(Quantity.SPIN, NamedFits::barausseSpin);
        addHofmann("HBR16_12", HofmannFit.M1J2);
        addHofmann("HBR16_33", HofmannFit.M3J3);
        addHofmann("HBR16_34", HofmannFit.M3J4);
    }

    private NamedFits() {}

    static List<String> names() {
        return List.copyOf(FITS.keySet());
    }

    /** The fit of a name, which must be one of the {@link #names}. */
    static NamedFit get(String name) {
        return Objects.requireNonNull(FITS.get(name));
    }

    private static NamedFit add(String name) {
        var fit = new NamedFit();
        FITS.put(name, fit);
        return fit;
    }

    /** Adds a fit of the precession package, without and with the correction of the tilts. */
    private static void addHofmann(String name, HofmannFit fit) {
        add(name).mass(NamedFits::barausseMass).spins(fit::alignedSpin, fit::spin);
        add(name + "corr").mass(NamedFits::barausseMass).spins(fit::alignedSpin, fit.corrected()::spin);
    }

    /** Taracchini and others, Physical Review D 89 (2014) 061502. */
    private static Expr eobMass(Symbols s) {
        return FitVariables.withIsco(s, s.of("S"))
                .of("M*(1 - (1 - E)*eta - 16*eta**2*(0.00258 - 0.0773/(Shat - 1.6939) - (1 - E)/4))");
    }

    /** Barausse, Morozova and Rezzolla, Astrophysical Journal 758 (2012) 63. */
    private static Expr barausseMass(Symbols s) {
        return FitVariables.withIsco(s, s.of("S"))
                .of("M*(1 - eta*(1 - E) - 4*eta**2*(4*0.04827 + 16*0.01707*S*(S + 1) + E - 1))");
    }

    /** Barausse and Rezzolla, Astrophysical Journal 704 (2009) L40. */
    private static Expr barausseSpin(Symbols s) {
        return s.of("""
                norm(Sx, Sy, S + eta*(2*sqrt(3) - 3.51712*eta + 2.5763*eta**2
                - 0.1229*(across**2 + S**2)/(1 - 2*eta)**2 + (0.4537*eta - 0.8904)*Shat))
                """);
    }

    /** The precessing spin chi_p, as an angular momentum of the heavier hole. */
    private static Expr precessingSpin(Symbols s) {
        return s.of("max(X1**2*perp1, X2**2*perp2*(2 + 1.5*X1/X2)/(2 + 1.5*X2/X1))");
    }

    /** The length of a spin, with the sign of its part along the orbit's axis. */
    private static Expr signedLength(Expr along, Expr across) {
        return where(along.lessThan(0), constant(-1), constant(1)).times(hypot(along, across));
    }
}
