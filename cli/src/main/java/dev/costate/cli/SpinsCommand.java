package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.SampleResults;
import dev.costate.physics.spin.SpinEvolution;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate spins}. */
final class SpinsCommand implements Command {
    private final SampleOptions options = new SampleOptions();
    private final OptionSpec to = Options.single("--to", "WHERE", String.class, "infinity or isco.").toBuilder()
            .required(true)
            .build();
    private final OptionSpec method =
            Options.single("--method", "NAME", String.class, "To infinity: precession (default) or hybrid.");

    @Override
    public String summary() {
        return "Evolve the spins of posterior samples to infinite separation, or to ISCO.";
    }

    @Override
    public String example() {
        return "samples.csv --to infinity --f-ref 20";
    }

    @Override
    public void declare(CommandSpec spec) {
        spec.addOption(to).addOption(method);
        options.declare(spec);
    }

    @Override
    public int run() {
        boolean isco = Options.choice(to, Options.orElse(to, "").toLowerCase(Locale.ROOT), List.of("infinity", "isco"))
                .equals("isco");
        boolean hybrid = Options.choice(method, Options.orElse(method, "precession"), List.of("precession", "hybrid"))
                .equals("hybrid");
        if (isco && method.getValue() != null) {
            throw new FormatException(
                    "--method", "this is for --to infinity; the evolution to ISCO is always orbit-averaged");
        }
        Posterior posterior = options.read();
        var results = new SampleResults(posterior);
        List<Sample> evolved = options.evolve(
                isco ? SpinEvolution.toIsco() : hybrid ? SpinEvolution.toInfinityHybrid() : SpinEvolution.toInfinity(),
                posterior,
                results);
        String suffix = isco ? "_evolved" : hybrid ? "_infinity" : "_infinity_only_prec_avg";
        results.add("tilt_1" + suffix, row -> evolved.get(row).tilt1());
        results.add("tilt_2" + suffix, row -> evolved.get(row).tilt2());
        if (isco) {
            results.add("phi_12" + suffix, row -> evolved.get(row).phi12());
        }
        return options.finish(results, Map.of());
    }

    @Override
    public void close() {
        options.cluster.close();
    }
}
