package dev.costate.physics.remnant;

import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.SampleResults;
import dev.costate.physics.spin.SpinEvolution;
import dev.costate.physics.surrogate.RemnantModel;
import dev.costate.physics.surrogate.SampleRemnants;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of the columns of remnants to add to a posterior, under PESummary's names.
 *
 * <p>They are {@code final_mass} and {@code final_spin}, and with redshifts {@code final_mass_source} and
 * {@code radiated_energy}. Fits for two black holes add {@code peak_luminosity}. Each of these names ends in
 * {@code _non_evolved} unless the spins are {@link #evolved}. A kick is {@code final_kick}, in km/s.
 *
 * <pre>{@code
 * var results = new SampleResults(posterior);
 * RemnantColumns.of(posterior, RemnantFits.of("UIB2016")).addTo(results);
 * }</pre>
 */
public final class RemnantColumns {
    /** The name of the fit that {@link #withNeutronStar} uses. */
    public static final String NEUTRON_STAR_FIT = "IMRPhenomNSBH";

    /** Spins in the orbital plane whose sizes add up to less than this count as aligned. */
    private static final double NEGLIGIBLE_IN_PLANE = 1e-3;

    /** Every estimate of a remnant starts with its mass and its spin. */
    private static final int MASS = 0;

    private static final int SPIN = 1;
    private static final int SURROGATE_KICK = 2;
    private static final int FIT_LUMINOSITY = 3;

    private final Posterior posterior;
    private final RemnantFits fits;
    private boolean neutronStar;
    private double @Nullable [] kickPhases;
    private @Nullable List<SpinEvolution.Result> evolved;

    private RemnantColumns(Posterior posterior, RemnantFits fits) {
        this.posterior = posterior;
        this.fits = fits;
    }

    private RemnantColumns(RemnantColumns other) {
        this(other.posterior, other.fits);
        neutronStar = other.neutronStar;
        kickPhases = other.kickPhases;
        evolved = other.evolved;
    }

    /** The remnants of two black holes by these fits. */
    public static RemnantColumns of(Posterior posterior, RemnantFits fits) {
        return new RemnantColumns(posterior, fits);
    }

    /** The remnants of a black hole and a lighter neutron star, whose deformability is the column {@code lambda_2}. */
    public static RemnantColumns withNeutronStar(Posterior posterior) {
        // An aligned fit stands in for it where samples are chosen and checked.
        return of(posterior, RemnantFits.of("IMRPhenomXAS")).changed(copy -> copy.neutronStar = true);
    }

    /** The remnants as the {@code precession} package gives them, each with its greatest kick. */
    public static RemnantColumns withKicks(Posterior posterior) {
        return withKickPhases(posterior, new double[posterior.size()]);
    }

    /** The remnants as the {@code precession} package gives them, each with its kick at a randomly drawn phase. */
    public static RemnantColumns withKicks(Posterior posterior, long seed) {
        double[] phases =
                new Random(seed).doubles(posterior.size(), 0, 2 * Math.PI).toArray();
        return withKickPhases(posterior, phases);
    }

    /**
     * Adds the remnants and the kicks that a surrogate predicts. The arguments are those of
     * {@link SampleRemnants#predict}.
     */
    public static void addSurrogate(
            RemnantModel model,
            Posterior posterior,
            Supplier<double[]> frequencies,
            boolean evolved,
            SampleResults results) {
        List<double[]> remnants = SampleRemnants.predict(model, posterior, frequencies, evolved, results);
        addMassAndSpin(results, posterior, posterior.samplesForAlignedFits(), remnants, suffix(evolved));
        results.add("final_kick", row -> remnants.get(row)[SURROGATE_KICK]);
    }

    /** Takes each row's spins from a result of {@link SpinEvolution#toIsco}, in place of the posterior's own. */
    public RemnantColumns evolved(List<SpinEvolution.Result> atIsco) {
        if (atIsco.size() != posterior.size()) {
            throw new ModelException(
                    "the posterior has " + posterior.size() + " samples, but " + atIsco.size() + " are evolved");
        }
        return changed(copy -> copy.evolved = List.copyOf(atIsco));
    }

    /** Whether the fits need the angle {@code phi_12}, and the posterior does not give it. */
    public boolean lacksAzimuths() {
        return evolved == null && !fits.isAligned() && !posterior.fixesAzimuths();
    }

    /** Whether the fits are for aligned spins, although some sample has spins in the orbital plane. */
    public boolean ignoresInPlaneSpins() {
        return fits.isAligned() && samples().stream().anyMatch(RemnantColumns::hasInPlaneSpins);
    }

    /**
     * The names of the fits that are averaged for the {@code luminosity}, if any, the {@code mass} and the
     * {@code spin}.
     */
    public Map<String, List<String>> fitsUsed() {
        Map<String, List<String>> used = new LinkedHashMap<>();
        if (neutronStar) {
            used.put("mass", List.of(NEUTRON_STAR_FIT));
            used.put("spin", List.of(NEUTRON_STAR_FIT));
        } else {
            used.put("luminosity", fits.used(Quantity.LUMINOSITY));
            used.put("mass", fits.used(Quantity.MASS));
            used.put("spin", fits.used(Quantity.SPIN));
        }
        return used;
    }

    /** Computes the columns and adds them, with a note for each row that fails or is doubtful. */
    public void addTo(SampleResults results) {
        List<Sample> samples = samples();
        addNotes(results, samples);
        String suffix = suffix(evolved != null);
        if (neutronStar) {
            List<double[]> remnants = Sample.evaluate(
                    samples,
                    List.<double[]>of(posterior.numbers("lambda_2")),
                    (holes, deformability) -> RemnantFits.withNeutronStar(holes, deformability.get(0)));
            addMassAndSpin(results, posterior, samples, remnants, suffix);
            return;
        }
        List<double[]> remnants = fits.estimate(samples);
        addMassAndSpin(results, posterior, samples, remnants, suffix);
        results.add("peak_luminosity" + suffix, row -> remnants.get(row)[FIT_LUMINOSITY]);
        if (kickPhases != null) {
            List<double[]> kicks = Sample.evaluate(
                    samples,
                    List.<double[]>of(kickPhases),
                    (holes, phase) ->
                            Vec.of(RemnantFits.kick(holes, phase.get(0)).norm()));
            results.add("final_kick", row -> kicks.get(row)[0]);
        }
    }

    private static RemnantColumns withKickPhases(Posterior posterior, double[] phases) {
        return of(posterior, RemnantFits.of("HBR16_34corr")).changed(copy -> copy.kickPhases = phases);
    }

    private List<Sample> samples() {
        if (evolved != null) {
            return evolved.stream().map(SpinEvolution.Result::sample).toList();
        }
        return fits.isAligned() ? posterior.samplesForAlignedFits() : posterior.samples();
    }

    private static boolean hasInPlaneSpins(Sample sample) {
        return sample.a1() * Math.sin(sample.tilt1()) + sample.a2() * Math.sin(sample.tilt2()) > NEGLIGIBLE_IN_PLANE;
    }

    private void addNotes(SampleResults results, List<Sample> samples) {
        if (neutronStar) {
            noteDoubtfulBlackHoles(results);
        }
        for (int row = 0; row < samples.size(); row++) {
            if (evolved != null) {
                results.note(row, evolved.get(row).note(), evolved.get(row).failed());
            }
            results.note(row, samples.get(row).flaw(), true);
        }
    }

    /** The fit with a neutron star takes the first body as the black hole and the second, lighter one as the star. */
    private void noteDoubtfulBlackHoles(SampleResults results) {
        double[] deformabilities = posterior.find("lambda_1").orElseGet(() -> new double[posterior.size()]);
        List<Sample> samples = posterior.samplesForAlignedFits();
        for (int row = 0; row < deformabilities.length; row++) {
            if (deformabilities[row] > 0) {
                results.note(row, "lambda_1 marks a neutron star, which the fit takes as a black hole", false);
            } else if (samples.get(row).mass1() < samples.get(row).mass2()) {
                results.note(row, "the fit takes the first body as the black hole, although it is the lighter", false);
            }
        }
    }

    private static void addMassAndSpin(
            SampleResults results, Posterior posterior, List<Sample> samples, List<double[]> remnants, String suffix) {
        for (int row = 0; row < samples.size(); row++) {
            if (!Double.isFinite(remnants.get(row)[MASS] + remnants.get(row)[SPIN])) {
                results.note(row, "a value that the fit needs is missing", true);
            }
        }
        IntToDoubleFunction finalMass = row -> remnants.get(row)[MASS];
        results.add("final_mass" + suffix, finalMass);
        results.add("final_spin" + suffix, row -> remnants.get(row)[SPIN]);
        double[] redshifts = posterior.redshifts().orElse(null);
        if (redshifts == null) {
            return;
        }
        IntToDoubleFunction inSourceFrame = row -> finalMass.applyAsDouble(row) / (1 + redshifts[row]);
        results.add("final_mass_source" + suffix, inSourceFrame);

        // A table's own source masses can differ a little from what its redshifts give, so they come first.
        double[] first = posterior.find("mass_1_source").orElse(null);
        double[] second = posterior.find("mass_2_source").orElse(null);
        results.add("radiated_energy" + suffix, row -> {
            if (first != null && second != null) {
                return first[row] + second[row] - inSourceFrame.applyAsDouble(row);
            }
            double totalMass = samples.get(row).mass1() + samples.get(row).mass2();
            return (totalMass - finalMass.applyAsDouble(row)) / (1 + redshifts[row]);
        });
    }

    private static String suffix(boolean evolved) {
        return evolved ? "" : "_non_evolved";
    }

    private RemnantColumns changed(Consumer<RemnantColumns> change) {
        var copy = new RemnantColumns(this);
        change.accept(copy);
        return copy;
    }
}
