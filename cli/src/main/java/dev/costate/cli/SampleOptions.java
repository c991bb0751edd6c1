package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.SampleResults;
import dev.costate.physics.spin.SpinEvolution;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** What the commands on posterior samples share. */
final class SampleOptions {
    final ClusterOption cluster = new ClusterOption();

    private final PositionalParamSpec samples =
            Options.file(0, "SAMPLES", "A table, bilby's JSON, or the HDF5 of GWTC-1, PESummary or bilby.");
    private final OptionSpec frequency = Options.single(
            "--f-ref", "HZ", Double.class, "The frequency at which the spins are given. Default: the file's own.");
    private final OptionSpec label = Options.single(
            "--label", "NAME", String.class, "One of the analyses in the file. Default: the combined one.");
    private final CommonOptions common = new CommonOptions(
            "FILE.csv", "The table of results. A page of histograms goes beside it. Default: out/<name>/samples.csv.");

    void declare(CommandSpec spec) {
        spec.addPositional(samples).addOption(frequency).addOption(label);
        common.declare(spec);
        cluster.declare(spec);
    }

    /** Also proves that the results can be written. */
    Posterior read() {
        Posterior posterior = Posterior.read(input(), Options.orElse(label, ""));
        var unused = out();
        return posterior;
    }

    double[] frequencies(Posterior posterior) {
        Double given = frequency.getValue();
        Optional<double[]> own = posterior.referenceFrequencies();
        if (given == null) {
            return own.orElseThrow(() -> new FormatException(
                    input().toString(), "the file gives no reference frequency, so --f-ref is needed"));
        }
        if (!(given > 0 && Double.isFinite(given))) {
            throw new FormatException("--f-ref", "must be a positive number, not " + given);
        }
        own.filter(values -> values[0] != given)
                .ifPresent(values ->
                        Terminal.warn("--f-ref replaces the file's own reference frequency of " + values[0] + " Hz"));
        return DoubleStream.generate(() -> given).limit(posterior.size()).toArray();
    }

    /** With progress, and with a checkpoint beside the results, from which the same command resumes. */
    List<Sample> evolve(SpinEvolution evolution, Posterior posterior, SampleResults results) {
        var done = new AtomicReference<>(0.0);
        var meter = new Meter(() -> Objects.requireNonNull(done.get()));
        try (meter) {
            SpinEvolution shown = cluster.connect()
                    .map(evolution::on)
                    .orElse(evolution)
                    .threads(common.threads())
                    .progress(done::set);
            List<SpinEvolution.Result> evolved = (isFile()
                            ? shown.checkpoint(out().resolveSibling(out().getFileName() + ".partial"))
                            : shown)
                    .run(posterior.samples(), frequencies(posterior));
            IntStream.range(0, evolved.size())
                    .forEach(row -> results.note(
                            row, evolved.get(row).note(), evolved.get(row).failed()));
            return evolved.stream().map(SpinEvolution.Result::sample).toList();
        }
    }

    /** Writes and summarises the results, and returns the exit status. */
    int finish(SampleResults results, Map<String, ?> further) {
        Path page = out().resolveSibling(stem(out()) + ".html");
        results.write(out());
        if (isFile() && !page.equals(out())) {
            results.report(stem(input())).write(page);
        }
        if (cluster.isIdle()) {
            Terminal.warn("--spark shares only the post-Newtonian evolution of spins, so this ran in one process");
        }
        if (!results.replaced().isEmpty()) {
            Terminal.warn("the results replace the columns " + String.join(", ", results.replaced()));
        }
        results.noteCounts().forEach((note, count) -> Terminal.warn(count + " of the rows: " + note));
        Map<String, Object> json = new LinkedHashMap<>(further);
        var text = new StringBuilder();
        further.forEach((key, value) -> text.append(key + ": " + value + "\n"));
        Map<String, Object> columns = new LinkedHashMap<>();
        results.summary().forEach((name, summary) -> {
            columns.put(
                    name,
                    new TreeMap<>(
                            Map.of("median", summary.median(), "lower", summary.lower(), "upper", summary.upper())));
            text.append(name + " = " + Terminal.brief(summary.median()) + ", with 90% from "
                    + Terminal.brief(summary.lower()) + " to " + Terminal.brief(summary.upper()) + "\n");
        });
        json.put("summary", columns);
        json.put("failed", results.failures());
        common.print(json, text + "Wrote " + out() + "\n");
        return results.failures() > 0 ? Command.NUMERICAL_FAILURE : Command.DONE;
    }

    /** As opposed to a pipe or a device, which has no place beside it. */
    private boolean isFile() {
        return Files.isRegularFile(out(), LinkOption.NOFOLLOW_LINKS) || !Files.exists(out());
    }

    private Path input() {
        String name = samples.getValue();
        return Path.of(name);
    }

    private Path out() {
        return common.file(stem(input()), "samples.csv");
    }

    private static String stem(Path file) {
        return String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "");
    }
}
