package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.formats.ReportPage;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.SampleResults;
import dev.costate.physics.spin.SpinEvolution;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** What the commands on posterior samples share. */
final class SampleOptions implements AutoCloseable {
    private final ClusterOption cluster = new ClusterOption();
    private final PositionalParamSpec samples =
            Options.file(0, "SAMPLES", "A table, or the JSON or HDF5 of bilby, PESummary, LALInference or GWTC-1.");
    private final OptionSpec frequency = Options.single(
            "--f-ref", "HZ", Double.class, "The frequency at which the spins are given. Default: the file's own.");
    private final OptionSpec label = Options.single(
            "--label", "NAME", String.class, "One of the analyses in the file. Default: the combined one.");
    private final CommonOptions common = new CommonOptions(
            "FILE.csv", "The table of results. A page of histograms goes beside it. Default: out/<name>/samples.csv.");

    private final List<String> warnings = new ArrayList<>();
    /** What the printed summary says about how the results came about. */
    private final Set<String> remarks = new LinkedHashSet<>();

    void declare(CommandSpec spec) {
        spec.addPositional(samples).addOption(frequency).addOption(label);
        common.declare(spec);
        cluster.declare(spec);
    }

    /** Reads the samples, and proves that the results can be written. */
    Posterior read() {
        Posterior posterior = Posterior.read(input(), Options.orElse(label, ""));
        var unused = out();
        posterior.warnings().forEach(this::warn);
        return posterior;
    }

    /** Prints a warning once on standard error, and keeps it for the JSON and the page. */
    void warn(String warning) {
        if (!warnings.contains(warning)) {
            warnings.add(warning);
            Terminal.warn(warning);
        }
    }

    /** An error to throw, placed at the file of samples. */
    FormatException refusal(String cause) {
        return new FormatException(input().toString(), cause);
    }

    /** Warns if the samples have neutron stars. The consequence ends the sentence, after "but". */
    void warnOfNeutronStars(Posterior posterior, String consequence) {
        List<String> signs = posterior.signsOfNeutronStars();
        if (!signs.isEmpty()) {
            int last = signs.size() - 1;
            String others = last == 0 ? "" : String.join(", ", signs.subList(0, last)) + " and ";
            warn(others + signs.get(last) + (last == 0 ? " marks" : " mark") + " neutron stars, but " + consequence);
        }
    }

    /** For each sample, the frequency at which its spins hold. */
    double[] frequencies(Posterior posterior) {
        Double given = frequency.getValue();
        return given == null ? frequenciesOfFile(posterior) : givenFrequencies(posterior, given);
    }

    private double[] frequenciesOfFile(Posterior posterior) {
        Optional<String> atLow = spinsAtLowFrequency(posterior);
        String lack = atLow.map(fact -> fact + ", which the file does not give")
                .orElse("the file gives no reference frequency");
        double[] own = posterior.referenceFrequencies().orElseThrow(() -> refusal(lack + ", so --f-ref is needed"));
        posterior.frequencyWarnings().forEach(this::warn);
        String origin = atLow.map(fact -> ", since " + fact).orElse(", from the file");
        remarks.add("reference frequency: " + describe(own) + origin);
        return own;
    }

    private double[] givenFrequencies(Posterior posterior, double given) {
        Optional<double[]> own = posterior.referenceFrequencies();
        Optional<String> atLow = spinsAtLowFrequency(posterior);
        if (!(given > 0 && Double.isFinite(given))) {
            throw new FormatException("--f-ref", "must be a positive number, not " + given);
        }
        if (own.isPresent() && Arrays.stream(own.get()).anyMatch(value -> Math.abs(value - given) > 0)) {
            warn("--f-ref replaces the file's own reference frequency of " + describe(own.get())
                    + atLow.map(fact -> "; " + fact).orElse(""));
        } else if (own.isEmpty() && atLow.isPresent()) {
            warn(atLow.get() + ", whatever the analysis's f_ref was, so --f-ref must be that frequency");
        }
        double[] frequencies = new double[posterior.size()];
        Arrays.fill(frequencies, given);
        return frequencies;
    }

    /** The clause that says that the samples' waveform model defines its spins at f_low, if it does. */
    private static Optional<String> spinsAtLowFrequency(Posterior posterior) {
        return posterior
                .approximantWithSpinsAtLowFrequency()
                .map(approximant -> "the spins of " + approximant + " hold at f_low");
    }

    private static String describe(double[] frequencies) {
        var range = Arrays.stream(frequencies).filter(Double::isFinite).summaryStatistics();
        return Terminal.brief(range.getMin())
                + (range.getMax() > range.getMin() ? " to " + Terminal.brief(range.getMax()) : "") + " Hz";
    }

    /** Shows its progress, and keeps a checkpoint beside the results, from which the same command resumes. */
    List<SpinEvolution.Result> evolve(SpinEvolution plain, Posterior posterior) {
        var done = new AtomicReference<>(0.0);
        var meter = new ProgressMeter(() -> Objects.requireNonNull(done.get()));
        try (meter) {
            SpinEvolution evolution = cluster.connect().map(plain::on).orElse(plain);
            evolution = evolution.threads(common.threads()).progress(done::set);
            if (writesToFile()) {
                evolution = evolution.checkpoint(out().resolveSibling(out().getFileName() + ".partial"));
            }
            return evolution.run(posterior.samples(), frequencies(posterior));
        }
    }

    /**
     * Writes and summarises the results, and returns the exit status.
     *
     * @param further the command's own keys of the JSON
     * @param heading the command's own lines of the text
     */
    int finish(SampleResults results, Map<String, ?> further, String heading) {
        if (cluster.isIdle()) {
            warn("--spark shares only the post-Newtonian evolution of spins, so this ran in one process");
        }
        if (!results.replaced().isEmpty()) {
            warn("the results replace the columns " + String.join(", ", results.replaced()));
        }
        List<String> files = write(results);
        results.noteCounts().forEach((note, count) -> warn(count + " of the rows: " + note));
        results.weightedBy().ifPresent(column -> remarks.add("weighted by: " + column));
        var text = new StringBuilder(heading);
        remarks.forEach(remark -> text.append(remark + "\n"));
        Map<String, Object> columns = new LinkedHashMap<>();
        results.summary().forEach((name, summary) -> {
            columns.put(
                    name,
                    new TreeMap<>(
                            Map.of("median", summary.median(), "lower", summary.lower(), "upper", summary.upper())));
            text.append(name + " = " + Terminal.brief(summary.median()) + ", with 90% from "
                    + Terminal.brief(summary.lower()) + " to " + Terminal.brief(summary.upper()) + "\n");
        });
        Map<String, Object> json = new LinkedHashMap<>(further);
        json.put("summary", columns);
        json.put("failed", results.failures());
        json.put("files", files);
        json.put("warnings", warnings);
        common.print(json, text + "Wrote " + String.join(" and ", files) + "\n");
        return results.failures() > 0 ? Command.NUMERICAL_FAILURE : Command.DONE;
    }

    @Override
    public void close() {
        cluster.close();
    }

    /** Writes the table and its page, and returns their names. */
    private List<String> write(SampleResults results) {
        Path table = out();
        results.write(table);
        Path usual = table.resolveSibling(stem(table) + ".html");
        if (!writesToFile() || usual.equals(table)) {
            return List.of(table.toString());
        }
        ReportPage report = results.report(stem(input()));
        for (String warning : warnings) {
            report = report.withNotice(warning);
        }
        Path page = freePage(table);
        if (!page.equals(usual)) {
            warn(usual + " is no page of histograms, so it is kept, and the page goes to " + page);
        }
        report.write(page);
        return List.of(table.toString(), page.toString());
    }

    private static Path freePage(Path table) {
        Path page = table.resolveSibling(stem(table) + ".html");
        int number = 1;
        while (!isFreeForPage(page)) {
            number++;
            page = table.resolveSibling(stem(table) + "-" + number + ".html");
        }
        return page;
    }

    /** The user named only the table, so the page replaces nothing but an earlier one of its kind. */
    private static boolean isFreeForPage(Path page) {
        return !Files.exists(page, LinkOption.NOFOLLOW_LINKS) || SampleResults.isReport(page);
    }

    /** A pipe or a device has no place beside it for a page or a checkpoint. */
    private boolean writesToFile() {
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
