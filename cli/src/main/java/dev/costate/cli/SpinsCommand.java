package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.SampleResults;
import dev.costate.physics.spin.TiltColumns;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate spins}. */
final class SpinsCommand implements Command {
    private final SampleOptions options = new SampleOptions();
    private final OptionSpec to = Options.required("--to", "WHERE", String.class, "infinity or isco.");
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
        TiltColumns columns = columns();
        Posterior posterior = options.read();
        options.warnOfNeutronStars(posterior, "the spins are evolved as those of black holes, without tides");
        var results = new SampleResults(posterior);
        columns.addTo(results, options.evolve(columns.evolution(), posterior));
        return options.finish(results, Map.of(), "");
    }

    private TiltColumns columns() {
        String target =
                Options.choice(to, Options.orElse(to, "").toLowerCase(Locale.ROOT), List.of("infinity", "isco"));
        String way = Options.choice(method, Options.orElse(method, "precession"), List.of("precession", "hybrid"));
        if (target.equals("infinity")) {
            return way.equals("hybrid") ? TiltColumns.AT_INFINITY_HYBRID : TiltColumns.AT_INFINITY;
        }
        if (method.getValue() != null) {
            throw new FormatException(
                    "--method", "this is for --to infinity; the evolution to ISCO is always orbit-averaged");
        }
        return TiltColumns.AT_ISCO;
    }

    @Override
    public void close() {
        options.close();
    }
}
