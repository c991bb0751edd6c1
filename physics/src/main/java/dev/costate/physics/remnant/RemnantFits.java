package dev.costate.physics.remnant;

import static dev.costate.autodiff.Functions.clamp;
import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import dev.costate.physics.spin.BlackHoles;
import dev.costate.physics.spin.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A choice of fits for each quantity, whose results are averaged. */
public final class RemnantFits {
    private static final Map<Quantity, List<String>> DEFAULTS = Map.of(
            Quantity.MASS,
            List.of("UIB2016", "Healyetal"),
            Quantity.LUMINOSITY,
            List.of("UIB2016", "Healyetal"),
            Quantity.SPIN,
            List.of("UIB2016", "Healyetal", "HBR2016"),
            Quantity.ALIGNED_SPIN,
            List.of("UIB2016", "Healyetal", "HBR2016"));

    private final List<String> names;

    private RemnantFits(List<String> names) {
        this.names = names;
    }

    /**
     * Each quantity is the mean of those of the named fits that give it. If none does, as when none is named, it is
     * PESummary's mean.
     */
    public static RemnantFits of(String... names) {
        for (String name : names) {
            if (!names().contains(name)) {
                throw new ModelException("there is no fit '" + name + "'; " + Spelling.hint(name, names()));
            }
        }
        return new RemnantFits(Arrays.stream(names).distinct().toList());
    }

    public static List<String> names() {
        return NamedFits.names();
    }

    /** The names of the fits that are averaged for a quantity. */
    public List<String> used(Quantity quantity) {
        List<String> giving = names.stream()
                .filter(name -> NamedFits.get(name).gives(quantity))
                .toList();
        return giving.isEmpty() ? Objects.requireNonNull(DEFAULTS.get(quantity)) : giving;
    }

    /** Whether all the fits for the spin leave out the spins in the orbital plane. */
    public boolean isAligned() {
        return used(Quantity.SPIN).stream().allMatch(name -> NamedFits.get(name).isAligned());
    }

    /** The mean of the fits that are {@link #used}. A fit's spin is capped at 1 before the mean is taken. */
    public Expr estimate(Quantity quantity, BlackHoles holes) {
        Vec values = Vec.of(used(quantity).stream()
                .map(name -> NamedFits.get(name).estimate(quantity, holes))
                .toList());
        if (quantity == Quantity.SPIN || quantity == Quantity.ALIGNED_SPIN) {
            values = values.map(spin -> clamp(spin, -1, 1));
        }
        return values.sum().over(values.size());
    }

    /** For each sample, its quantities in the order of {@link Quantity}. They are NaN for a sample with a flaw. */
    public List<double[]> estimate(List<Sample> samples) {
        return Sample.evaluate(
                samples,
                List.of(),
                (holes, unused) -> Vec.of(Arrays.stream(Quantity.values())
                        .map(quantity -> estimate(quantity, holes))
                        .toList()));
    }

    /**
     * The recoil in km/s, by the Rochester fits that Gerosa and Kesden, Physical Review D 93 (2016) 124066, collect.
     * The x axis is that of the mass asymmetry, and z the orbit's.
     *
     * @param phase of the merger, which is unknown: 0 gives the greatest kick, and one drawn evenly from 0 to 2 pi a
     *     typical one
     */
    public static Vec3 kick(BlackHoles holes, Expr phase) {
        Symbols s = FitVariables.of(holes).with("phase", phase).let("aligned = 6.9e3*eta**2*Delta");
        return new Vec3(
                s.of("1.2e4*eta**2*(1 - 0.93*eta)*dm + aligned*cos(145*deg)"),
                s.of("aligned*sin(145*deg)"),
                s.of(
                        "16*eta**2*cos(phase)*(DeltaAcross*(3677.76 + 2*S*(2481.21 + 2*S*(1792.45 + 2*S*1506.52))) + 2*across*Delta*(1140 + 2*S*2481))"));
    }

    /**
     * The mass and the spin that IMRPhenomNSBH leaves of a black hole and a neutron star: Zappa and others, Physical
     * Review Letters 123 (2019) 041102.
     *
     * @param holes the hole first; only its spin along the orbit's axis counts
     * @param deformability the star's dimensionless tidal deformability
     */
    public static Vec withNeutronStar(BlackHoles holes, Expr deformability) {
        Symbols s = FitVariables.of(BlackHoles.of(
                        holes.first().mass(),
                        holes.second().mass(),
                        new Vec3(constant(0), constant(0), holes.first().spin().z()),
                        Calculus.ZERO))
                .with("x", deformability)
                .with("chi", holes.first().spin().z());
        Expr mass = UibFits.mass(s).times(tidalFactor(s, """
                p0 = -1.83417425e-3*chi + 2.39226041e-3 + eta*(4.29407902e-3*chi + 9.79775571e-3)
                p1 = 2.33868869e-7*chi - 8.28090025e-7 + eta*(-1.64315549e-6*chi + 8.08340931e-6)
                p2 = -2.00726981e-2*chi + 1.31986011e-1 + eta*(6.50754064e-2*chi - 1.42749961e-1)
                """));
        Expr spin = UibFits.spin(s).times(tidalFactor(s, """
                p0 = -5.44187381e-3*chi + 7.91165608e-3 + eta*(2.33362046e-2*chi + 2.47764497e-2)
                p1 = -8.56844797e-7*chi - 2.81727682e-6 + eta*(6.61290966e-6*chi + 4.28979016e-5)
                p2 = -3.04174272e-2*chi + 2.54889050e-1 + eta*(1.47549350e-1*chi - 4.27905832e-1)
                """));
        return Vec.of(mass, spin);
    }

    /** The factor by which a star's tides change the result for two holes, from the definitions of p0, p1 and p2. */
    private static Expr tidalFactor(Symbols s, String coefficients) {
        return s.let(coefficients).of("""
                where(chi < -0.5 or (chi < 0 and eta < 0.188), 1,
                min(1, (1 + x*eta*p0 + x**2*eta*p1)/(1 + x*(eta*p2)**2)**2))
                """);
    }
}
