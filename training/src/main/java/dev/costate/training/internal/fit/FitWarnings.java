package dev.costate.training.internal.fit;

import dev.costate.ode.Parameter;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import dev.costate.training.FitResult;
import dev.costate.training.internal.data.Dataset;
import dev.costate.training.internal.data.Observation;
import dev.costate.training.internal.evaluation.DistinctWarnings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.hipparchus.distribution.continuous.FDistribution;

/** Finds and words the reasons to doubt a fit, each once. */
final class FitWarnings {
    /** A chi-square is far from its degrees of freedom if it is this unlikely, and also off by {@link #CHI_SQUARE_FACTOR}. */
    private static final double UNLIKELY = 1e-4;

    private static final double CHI_SQUARE_FACTOR = 2;
    /** Residuals below this share of the data are those of computed data, which have no scatter to compare. */
    private static final double EXACT_SHARE = 1e-5;
    /** Data that begin this many times their own duration after the start are suspect, even if the fit looks sound. */
    private static final double VERY_LATE = 20;
    /** Data that begin this many times their own duration after the start may be why a fit is in trouble. */
    private static final double LATE = 3;

    private final FitSettings settings;
    private final List<Dataset> data;
    private final Set<String> texts = new LinkedHashSet<>();

    FitWarnings(FitSettings settings, List<Dataset> data) {
        this.settings = settings;
        this.data = data;
    }

    List<String> toList() {
        return List.copyOf(texts);
    }

    void add(String warning) {
        texts.add(warning);
    }

    void addAll(Collection<String> warnings) {
        texts.addAll(warnings);
    }

    /** The hint that the times count from another origin than the model's, as years and spreadsheet dates do. */
    Optional<String> lateStart(boolean inTrouble) {
        double first = data.stream()
                .mapToDouble(set -> set.observations().get(0).time())
                .min()
                .orElseThrow();
        double last = data.stream().mapToDouble(Dataset::end).max().orElseThrow();
        double delay = (first - settings.start()) / (last - first);
        // A start other than the default was chosen, perhaps to let the model settle.
        boolean suspect = inTrouble ? delay > LATE : delay > VERY_LATE && settings.start() == 0;
        if (last == first || !suspect) {
            return Optional.empty();
        }
        return Optional.of(
                "the data run from t = " + first + " to " + last + ", long after the start at " + settings.start()
                        + ", where the initial values hold; if that is not meant, set solve.start, or Fit.start in Java");
    }

    /** Names the outputs that count as having a standard deviation of 1, only because others have their own. */
    void checkDeviations(List<FitResult.Residual> residuals) {
        for (String output : outputsWithoutDeviations()) {
            double scatter = scatter(residuals.stream()
                    .filter(row -> row.output().equals(output))
                    .toList());
            texts.add(String.format(
                    Locale.ROOT,
                    "'%s' has values without a standard deviation (sigma) beside others with one, so the estimates and their"
                            + " errors take it as 1, though these values scatter by %.2g about the fit; add a column %s_sigma,"
                            + " or give it the weight 1/sigma**2",
                    output,
                    scatter,
                    output));
        }
    }

    /** Warns of an unlikely chi-square. It is for a fit that trusts the standard deviations of its data. */
    void checkChiSquare(double chiSquare, int degreesOfFreedom) {
        if (degreesOfFreedom < 1
                || !outputsWithoutDeviations().isEmpty()
                || Math.sqrt(chiSquare) <= EXACT_SHARE * dataNorm()) {
            return;
        }
        double ratio = chiSquare / degreesOfFreedom;
        double below = new ChiSquaredDistribution(degreesOfFreedom)
                .cumulativeProbability(Math.min(chiSquare, 1e3 * degreesOfFreedom));
        String fact = "chi-square is " + rounded(ratio) + " for each of the " + degreesOfFreedom
                + " degrees of freedom, where 1 is expected: ";
        if (ratio > CHI_SQUARE_FACTOR && below > 1 - UNLIKELY) {
            texts.add(fact
                    + "either the model misses the data, or the sigmas, and with them the standard errors, are about "
                    + rounded(Math.sqrt(ratio)) + " times too small");
        } else if (ratio < 1 / CHI_SQUARE_FACTOR && below < UNLIKELY) {
            texts.add(fact + "the sigmas, and with them the standard errors, seem about "
                    + rounded(1 / Math.sqrt(ratio)) + " times too large");
        }
    }

    /**
     * Passes on the runs' own warnings. A stopped run keeps its last values, which is worth a word if the data after the stop
     * disagree with them, or are most of the data.
     */
    void checkRuns(List<Run> lastRuns, List<FitResult.Residual> residuals) {
        var ofRuns = new DistinctWarnings();
        lastRuns.forEach(run -> ofRuns.addAll(run.warnings()));
        texts.addAll(ofRuns.toList());
        for (int experiment = 0; experiment < lastRuns.size(); experiment++) {
            Run run = lastRuns.get(experiment);
            if (run.status() != Status.STOPPED) {
                continue;
            }
            List<Double> before = new ArrayList<>();
            List<Double> after = new ArrayList<>();
            for (FitResult.Residual row : residuals) {
                if (row.experiment() == experiment) {
                    (row.time() > run.endTime() ? after : before).add(row.residual());
                }
            }
            if (after.size() > before.size() || scattersMore(after, before, residuals.size())) {
                texts.add("experiment " + experiment + " stops before its data end, and its last " + after.size()
                        + " values are compared with the state in which it stops: " + run.message());
            }
        }
    }

    /** Whether some residuals are larger than the others, by an F test. A misfit below a thousandth of the data does not count, however exact the other values are. */
    private boolean scattersMore(List<Double> some, List<Double> others, int allValues) {
        if (rootMeanSquare(some) <= 1e-3 * dataNorm() / Math.sqrt(allValues)) {
            return false;
        }
        double ratio = Math.min(1e9, Math.pow(rootMeanSquare(some) / rootMeanSquare(others), 2));
        return new FDistribution(some.size(), others.size()).cumulativeProbability(ratio) > 0.999;
    }

    /** Whether, for each output, a constant would be clearly closer to its values. The data are then not to blame for vague estimates. */
    static boolean missesData(List<FitResult.Residual> residuals) {
        Map<String, List<FitResult.Residual>> byOutput =
                residuals.stream().collect(Collectors.groupingBy(FitResult.Residual::output));
        for (List<FitResult.Residual> rows : byOutput.values()) {
            double mean = rows.stream()
                    .mapToDouble(FitResult.Residual::observed)
                    .average()
                    .orElseThrow();
            double spread = rootMeanSquare(
                    rows.stream().map(row -> row.observed() - mean).toList());
            if (spread == 0 || scatter(rows) <= 1.1 * spread) {
                return false;
            }
        }
        return true;
    }

    /** Warns of estimates that are open, vague or on a bound. The free parameters are the leading unknowns. */
    void checkEstimates(Estimates estimates, List<Parameter> free) {
        List<String> names = estimates.names();
        double[] x = estimates.values();
        double[] errors = estimates.errors();
        addNaming(
                names,
                i -> Double.isInfinite(errors[i]),
                "the data cannot determine %s: other values fit just as well. Fix some of these parameters, start from other values, or measure more");
        addNaming(
                names,
                i -> Double.isFinite(errors[i]) && errors[i] > Math.abs(x[i]),
                "the data determine %s only poorly: the standard error exceeds the value");
        addNaming(names, i -> Double.isNaN(errors[i]), "there are too few values to give standard errors for %s");
        addNaming(
                names,
                i -> i < free.size()
                        && (x[i] == free.get(i).lower() || x[i] == free.get(i).upper()),
                "the fit ends on a bound of %s, which the standard errors ignore");
    }

    /** Adds the pattern, with the names that it applies to in place of its %s, if there are any. */
    void addNaming(List<String> names, IntPredicate applies, String pattern) {
        String named = IntStream.range(0, names.size())
                .filter(applies)
                .mapToObj(i -> "'" + names.get(i) + "'")
                .collect(Collectors.joining(", "));
        if (!named.isEmpty()) {
            texts.add(pattern.replace("%s", named));
        }
    }

    /** An output with a weight is left out, since the weight stands for its standard deviation. */
    private List<String> outputsWithoutDeviations() {
        if (!settings.hasDeviations()) {
            return List.of();
        }
        return settings.experiments().stream()
                .flatMap(experiment -> experiment.outputsWithoutDeviations().stream())
                .filter(output -> !settings.weights().containsKey(output))
                .distinct()
                .toList();
    }

    private double dataNorm() {
        double norm = 0;
        for (Dataset set : data) {
            for (Observation seen : set.observations()) {
                norm = Math.hypot(norm, seen.weightedValue());
            }
        }
        return norm;
    }

    /** The root mean square of the misfit, in the units of the values. */
    private static double scatter(List<FitResult.Residual> rows) {
        return rootMeanSquare(
                rows.stream().map(row -> row.observed() - row.fitted()).toList());
    }

    private static double rootMeanSquare(List<Double> values) {
        return Math.sqrt(
                values.stream().mapToDouble(value -> value * value).average().orElse(0));
    }

    private static String rounded(double value) {
        return String.format(Locale.ROOT, value >= 10 && value < 1e6 ? "%.0f" : "%.2g", value);
    }
}
