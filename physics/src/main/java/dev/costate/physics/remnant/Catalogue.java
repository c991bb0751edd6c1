package dev.costate.physics.remnant;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.hypot;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.physics.internal.Symbols;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Every fit, by its name. */
final class Catalogue {
    static final Map<String, Map<Quantity, Function<Symbols, Expr>>> FITS = new LinkedHashMap<>();
    /** Those whose spin leaves out the spins in the orbital plane. */
    static final Set<String> ALIGNED = new HashSet<>();

    static {
        HofmannFit lal = HofmannFit.M3J3.startingWith(-5.83164).corrected();
        add("UIB2016", UibFits::mass, UibFits::spin, s -> hypot(UibFits.spin(s), s.of("across")));
        add("Healyetal", HealyFits::mass, HealyFits::spin, s -> hypot(HealyFits.spin(s), s.of("across")));
        add("HBR2016", null, lal::alignedSpin, lal::spin);
        add("Husaetal", UibFits::husaMass, UibFits::husaSpin, null);
        // Pan and others, Physical Review D 84 (2011) 124052.
        add(
                "Panetal",
                s -> s.of("M*(1 + eta*(sqrt(8/9) - 1 - eta*(0.4333 + 0.4392*eta)))"),
                s -> s.of("eta*(sqrt(12) + eta*(-3.871 + 4.028*eta))"),
                null);
        add("T1600018", null, null, null);
        Map.<String, Function<Symbols, Expr>>of(
                        "UIB2016",
                        UibFits::luminosity,
                        "Healyetal",
                        HealyFits::luminosity,
                        "T1600018",
                        UibFits::earlyLuminosity)
                .forEach((name, luminosity) ->
                        Objects.requireNonNull(FITS.get(name)).put(Quantity.LUMINOSITY, luminosity));

        add("SEOBNRv4", Catalogue::eobMass, HofmannFit.M3J4::alignedSpin, null);
        add("SEOBNRv4PHM", Catalogue::eobMass, HofmannFit.M3J4::alignedSpin, HofmannFit.M3J4.corrected()::spin);
        add("IMRPhenomPv3", UibFits::husaMass, UibFits::husaSpin, s -> signed(UibFits.husaSpin(s), precessing(s)));
        add("IMRPhenomXAS", UibFits::mass, UibFits::spin, null);
        add("IMRPhenomXP", UibFits::mass, UibFits::spin, s -> signed(UibFits.spin(s), s.of("across")));
        add("IMRPhenomXP_chi_p", UibFits::mass, UibFits::spin, s -> signed(UibFits.spin(s), precessing(s)));

        // Barausse, Morozova and Rezzolla, Astrophysical Journal 758 (2012) 63, and Barausse and Rezzolla, 704 (2009)
        // L40.
        Function<Symbols, Expr> barausse = s -> Terms.lastOrbit(s, s.of("S"))
                .of("M*(1 - eta*(1 - E) - 4*eta**2*(4*0.04827 + 16*0.01707*S*(S + 1) + E - 1))");
        add("BR09", barausse, null, s -> s.of("""
                norm(Sx, Sy, S + eta*(2*sqrt(3) - 3.51712*eta + 2.5763*eta**2 - 0.1229*(across**2 + S**2)/(1 - 2*eta)**2 + (0.4537*eta - 0.8904)*Shat))
                """));
        new TreeMap<>(Map.of("HBR16_12", HofmannFit.M1J2, "HBR16_33", HofmannFit.M3J3, "HBR16_34", HofmannFit.M3J4))
                .forEach((name, fit) -> {
                    add(name, barausse, fit::alignedSpin, fit::spin);
                    add(name + "corr", barausse, fit::alignedSpin, fit.corrected()::spin);
                });
    }

    private Catalogue() {}

    private static void add(
            String name,
            @Nullable Function<Symbols, Expr> mass,
            @Nullable Function<Symbols, Expr> aligned,
            @Nullable Function<Symbols, Expr> precessing) {
        Map<Quantity, Function<Symbols, Expr>> parts = new EnumMap<>(Quantity.class);
        Optional.ofNullable(mass).ifPresent(fit -> parts.put(Quantity.MASS, fit));
        Optional.ofNullable(aligned).ifPresent(fit -> parts.put(Quantity.ALIGNED_SPIN, fit));
        Optional.ofNullable(precessing == null ? aligned : precessing).ifPresent(fit -> parts.put(Quantity.SPIN, fit));
        FITS.put(name, parts);
        ALIGNED.addAll(precessing == null && aligned != null ? Set.of(name) : Set.of());
    }

    /** Taracchini and others, Physical Review D 89 (2014) 061502. */
    private static Expr eobMass(Symbols s) {
        return Terms.lastOrbit(s, s.of("S"))
                .of("M*(1 - (1 - E)*eta - 16*eta**2*(0.00258 - 0.0773/(Shat - 1.6939) - (1 - E)/4))");
    }

    /** chi_p, as a spin of the heavier hole. */
    private static Expr precessing(Symbols s) {
        return s.of("max(X1**2*perp1, X2**2*perp2*(2 + 1.5*X1/X2)/(2 + 1.5*X2/X1))");
    }

    private static Expr signed(Expr along, Expr across) {
        return where(along.lessThan(0), constant(-1), constant(1)).times(hypot(along, across));
    }
}
