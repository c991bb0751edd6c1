package dev.costate.cli;

import dev.costate.autodiff.Vec;
import dev.costate.formats.FormatException;
import dev.costate.physics.remnant.Quantity;
import dev.costate.physics.remnant.RemnantFits;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.SampleResults;
import dev.costate.physics.spin.SpinEvolution;
import dev.costate.physics.surrogate.RemnantModel;
import dev.costate.physics.surrogate.SampleRemnants;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate remnant}. */
final class RemnantCommand implements Command {
    private static final String NEUTRON_STAR = "IMRPhenomNSBH";
    private static final String WITH_KICK = "precession";

    private final SampleOptions options = new SampleOptions();
    private final OptionSpec evolves =
            Options.flag("--evolve-spins", "Evolve the spins from the reference frequency first.");
    private final OptionSpec fit = Options.single(
            "--fit", "NAME,...", String.class, "A fit, or several to average. Default: PESummary's means.");
    private final OptionSpec model = Options.single(
            "--model",
            "FILE.h5",
            String.class,
            "A remnant surrogate instead of fits: a path, or a name on LAL_DATA_PATH.");
    private final OptionSpec unlimited = Options.flag("--extrapolate", "Allow the surrogate any mass ratio and spins.");
    private final OptionSpec seed = Options.single(
            "--seed", "N", Long.class, "With --fit precession, draw each kick's phase. Default: the greatest kick.");

    @Override
    public String summary() {
        return "Add the final mass, spin and peak luminosity to posterior samples.";
    }

    @Override
    public String example() {
        return "samples.csv --evolve-spins --f-ref 20";
    }

    @Override
    public void declare(CommandSpec spec) {
        spec.addOption(evolves).addOption(fit).addOption(seed).addOption(model).addOption(unlimited);
        options.declare(spec);
    }

    @Override
    public int run() {
        Posterior posterior = options.read();
        var results = new SampleResults(posterior);
        return options.finish(
                results,
                model.getValue() == null
                        ? Map.of("fits", addFits(posterior, results))
                        : Map.of("model", addSurrogate(posterior, results)));
    }

    /** Returns the model's name. */
    private String addSurrogate(Posterior posterior, SampleResults results) {
        if (fit.getValue() != null) {
            throw new FormatException("--fit", "give --fit or --model, not both");
        }
        RemnantModel surrogate = RemnantModel.load(Path.of(Options.orElse(model, "")));
        if (surrogate.isPrecessing() && !Options.isSet(evolves)) {
            Terminal.warn(
                    "the spins are taken to hold at t = -100 M; PESummary always evolves them, as --evolve-spins does");
        }
        List<double[]> values = SampleRemnants.predict(
                Options.isSet(unlimited) ? surrogate.unlimitedExtrapolation() : surrogate,
                posterior,
                () -> options.frequencies(posterior),
                Options.isSet(evolves),
                results);
        addMassAndSpin(posterior, results, posterior.samplesForAlignedFits(), values);
        results.add("final_kick", row -> values.get(row)[2]);
        return surrogate.name();
    }

    /** Returns the names of the fits that were used. */
    private Map<String, List<String>> addFits(Posterior posterior, SampleResults results) {
        String chosen = Options.orElse(fit, "").strip();
        List<String> known = Stream.concat(RemnantFits.names().stream(), Stream.of(NEUTRON_STAR, WITH_KICK))
                .toList();
        boolean neutronStar = chosen.equals(NEUTRON_STAR);
        RemnantFits fits = RemnantFits.of(
                Arrays.stream((neutronStar ? "IMRPhenomXAS" : chosen.equals(WITH_KICK) ? "HBR16_34corr" : chosen)
                                .split("[, ]+", -1))
                        .filter(name -> !name.isEmpty())
                        .map(name -> Options.choice(fit, name, known))
                        .toArray(String[]::new));
        List<Sample> samples = Options.isSet(evolves)
                ? options.evolve(SpinEvolution.toIsco(), posterior, results)
                : fits.isAligned() ? posterior.samplesForAlignedFits() : posterior.samples();
        IntStream.range(0, samples.size())
                .forEach(row -> results.note(row, samples.get(row).flaw(), true));
        warn(chosen, fits, samples);
        List<double[]> values = neutronStar
                ? Sample.evaluate(
                        samples,
                        List.<double[]>of(posterior.numbers("lambda_2")),
                        (holes, star) -> RemnantFits.withNeutronStar(holes, star.get(0)))
                : fits.estimate(samples);
        addMassAndSpin(posterior, results, samples, values);
        if (neutronStar) {
            return new TreeMap<>(Map.of("mass", List.of(chosen), "spin", List.of(chosen)));
        }
        results.add("peak_luminosity" + suffix(), row -> values.get(row)[3]);
        if (chosen.equals(WITH_KICK)) {
            Long drawn = seed.getValue();
            List<double[]> kicks = Sample.evaluate(
                    samples,
                    List.<double[]>of(
                            drawn == null
                                    ? new double[samples.size()]
                                    : new Random(drawn)
                                            .doubles(samples.size(), 0, 2 * Math.PI)
                                            .toArray()),
                    (holes, phase) ->
                            Vec.of(RemnantFits.kick(holes, phase.get(0)).norm()));
            results.add("final_kick", row -> kicks.get(row)[0]);
        }
        return new TreeMap<>(Map.of(
                "mass",
                fits.used(Quantity.MASS),
                "spin",
                fits.used(Quantity.SPIN),
                "luminosity",
                fits.used(Quantity.LUMINOSITY)));
    }

    private static void warn(String chosen, RemnantFits fits, List<Sample> samples) {
        if (fits.isAligned()
                && samples.stream()
                        .anyMatch(sample ->
                                sample.a1() * Math.sin(sample.tilt1()) + sample.a2() * Math.sin(sample.tilt2())
                                        > 1e-3)) {
            Terminal.warn(chosen
                    + " is a fit for aligned spins, and leaves out those that these samples have in the orbital plane");
        }
        if (fits.used(Quantity.SPIN).contains("SEOBNRv4PHM")) {
            Terminal.warn(
                    "SEOBNRv4PHM has no closed form; its fit on post-Newtonian spins is an approximation, which is best with --evolve-spins");
        }
    }

    /** Each row of values starts with the mass and the spin. */
    private void addMassAndSpin(
            Posterior posterior, SampleResults results, List<Sample> samples, List<double[]> values) {
        IntStream.range(0, samples.size())
                .forEach(row -> results.note(
                        row,
                        Double.isFinite(values.get(row)[0] + values.get(row)[1])
                                ? ""
                                : "a value that the fit needs is missing",
                        true));
        results.add("final_mass" + suffix(), row -> values.get(row)[0]);
        results.add("final_spin" + suffix(), row -> values.get(row)[1]);
        posterior.redshifts().ifPresent(z -> {
            results.add("final_mass_source" + suffix(), row -> values.get(row)[0] / (1 + z[row]));
            // A table's own source masses can differ a little from what its redshifts give.
            Optional<double[]> first = posterior.find("mass_1_source");
            Optional<double[]> second = posterior.find("mass_2_source");
            results.add(
                    "radiated_energy" + suffix(),
                    row -> first.isPresent() && second.isPresent()
                            ? first.get()[row] + second.get()[row] - values.get(row)[0] / (1 + z[row])
                            : (samples.get(row).mass1() + samples.get(row).mass2() - values.get(row)[0])
                                    / (1 + z[row]));
        });
    }

    private String suffix() {
        return Options.isSet(evolves) ? "" : "_non_evolved";
    }

    @Override
    public void close() {
        options.cluster.close();
    }
}
