package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.physics.remnant.RemnantColumns;
import dev.costate.physics.remnant.RemnantFits;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.SampleResults;
import dev.costate.physics.spin.SpinEvolution;
import dev.costate.physics.surrogate.RemnantModel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate remnant}. */
final class RemnantCommand implements Command {
    private static final String NEUTRON_STAR = RemnantColumns.NEUTRON_STAR_FIT;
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
        String chosen = Options.orElse(fit, "").strip();
        if (!chosen.equals(NEUTRON_STAR)) {
            options.warnOfNeutronStars(
                    posterior,
                    "these are the remnants of two black holes; for a black hole with a neutron star, use --fit "
                            + NEUTRON_STAR);
        }
        if (model.getValue() != null) {
            String name = addSurrogate(posterior, results);
            return options.finish(results, Map.of("model", name), "model: " + name + "\n");
        }
        Map<String, List<String>> fits = addFits(chosen, posterior, results);
        var heading = new StringBuilder();
        fits.forEach((quantity, names) -> heading.append(quantity + " from " + String.join(", ", names) + "\n"));
        return options.finish(results, Map.of("fits", fits), heading.toString());
    }

    /** Returns the model's name. */
    private String addSurrogate(Posterior posterior, SampleResults results) {
        if (fit.getValue() != null) {
            throw new FormatException("--fit", "give --fit or --model, not both");
        }
        RemnantModel surrogate = RemnantModel.load(Path.of(Options.orElse(model, "")));
        if (surrogate.isPrecessing() && !Options.isSet(evolves)) {
            options.warn(
                    "the spins are taken to hold at t = -100 M; PESummary always evolves them, as --evolve-spins does");
        }
        RemnantColumns.addSurrogate(
                Options.isSet(unlimited) ? surrogate.unlimitedExtrapolation() : surrogate,
                posterior,
                () -> options.frequencies(posterior),
                Options.isSet(evolves),
                results);
        return surrogate.name();
    }

    /** Returns the names of the fits that were used, by quantity. */
    private Map<String, List<String>> addFits(String chosen, Posterior posterior, SampleResults results) {
        RemnantColumns columns = columns(chosen, posterior);
        if (Options.isSet(evolves)) {
            columns = columns.evolved(options.evolve(SpinEvolution.toIsco(), posterior));
        }
        if (columns.lacksAzimuths()) {
            throw options.refusal("the samples have no column phi_12, which precessing fits need and is never guessed;"
                    + " an aligned --fit, such as SEOBNRv4 or IMRPhenomXAS, needs no phi_12");
        }
        if (columns.ignoresInPlaneSpins()) {
            options.warn(chosen
                    + " is a fit for aligned spins, and leaves out those that these samples have in the orbital plane");
        }
        Map<String, List<String>> used = columns.fitsUsed();
        if (used.getOrDefault("spin", List.of()).contains("SEOBNRv4PHM")) {
            options.warn("SEOBNRv4PHM has no closed form; its fit on post-Newtonian spins is an approximation, which is"
                    + " best with --evolve-spins");
        }
        columns.addTo(results);
        return used;
    }

    private RemnantColumns columns(String chosen, Posterior posterior) {
        if (chosen.equals(NEUTRON_STAR)) {
            return RemnantColumns.withNeutronStar(posterior);
        }
        if (chosen.equals(WITH_KICK)) {
            Long given = seed.getValue();
            return given == null ? RemnantColumns.withKicks(posterior) : RemnantColumns.withKicks(posterior, given);
        }
        List<String> known = new ArrayList<>(RemnantFits.names());
        known.addAll(List.of(NEUTRON_STAR, WITH_KICK));
        List<String> names = new ArrayList<>();
        for (String name : chosen.split("[, ]+", -1)) {
            if (!name.isEmpty()) {
                names.add(Options.choice(fit, name, known));
            }
        }
        return RemnantColumns.of(posterior, RemnantFits.of(names.toArray(new String[0])));
    }

    @Override
    public void close() {
        options.close();
    }
}
