package dev.costate.physics.spin.internal.files;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a file says about an analysis beside its columns. A frequency that it does not give is NaN.
 *
 * @param start the frequency at which the waveforms began, where that is given apart from {@code low}
 * @param approximant the waveform model's name or LALSimulation's number for it, or else empty
 */
public record AnalysisSettings(double reference, double low, double start, String approximant) {
    static final AnalysisSettings NONE = new AnalysisSettings(Double.NaN, Double.NaN, Double.NaN, "");

    /** The tables in which PESummary, bilby, bilby_pipe and LALInference keep settings, the most direct first. */
    private static final List<String> PLACES = List.of(
            "meta_data/meta_data/",
            "meta_data/likelihood/waveform_arguments/",
            "meta_data/command_line_args/",
            "config_file/config/",
            "config_file/engine/",
            "");

    /** The models for which LALSimulation's XLALSimInspiralGetSpinFreqFromApproximant gives f_low, by number. */
    private static final Map<Integer, String> SPINS_AT_LOW = Map.of(
            45, "SEOBNRv3",
            46, "SEOBNRv3_pert",
            47, "SEOBNRv3_opt",
            48, "SEOBNRv3_opt_rk4",
            51, "SEOBNRv4P",
            52, "SEOBNRv4PHM");

    /**
     * The names of the models with spins at f_low, within a label or before LALInference's order, as in C01:SEOBNRv4PHM
     * and SEOBNRv3pseudoFourPN.
     */
    private static final Pattern NAMES_AT_LOW = Pattern.compile("SEOBNRv3|SEOBNRv4P(HM)?");

    /** An entry of a table such as bilby_pipe's {@code {'H1': 20, 'waveform': 11}}. */
    private static final Pattern ENTRY = Pattern.compile("(\\w+)['\"]?\\s*:\\s*['\"]?([-+.\\deE]+)");

    /**
     * Reads the settings through a function that looks up a path. An analysis that names no approximant may have it in
     * its label.
     */
    static AnalysisSettings read(Function<String, Optional<String>> lookup, String label) {
        return new AnalysisSettings(
                frequency(lookup, "f_ref", "reference_frequency", "reference-frequency", "fref"),
                frequency(lookup, "f_low", "minimum_frequency", "minimum-frequency", "flow"),
                frequency(lookup, "f_start"),
                values(
                                lookup,
                                "approximant",
                                "waveform_approximant",
                                "waveform-approximant",
                                "approx",
                                "LAL_APPROXIMANT")
                        .filter(name -> !name.isBlank() && !name.equalsIgnoreCase("none"))
                        .findFirst()
                        .orElse(label));
    }

    /** The name of an approximant whose spins hold where the waveform starts, whatever the reference frequency. */
    public static Optional<String> withSpinsAtLow(String approximant) {
        double number = SampleFile.number(approximant);
        if (!Double.isNaN(number)) {
            return Optional.ofNullable(SPINS_AT_LOW.get((int) number));
        }
        Matcher name = NAMES_AT_LOW.matcher(approximant);
        return name.find() ? Optional.of(name.group()) : Optional.empty();
    }

    private static double frequency(Function<String, Optional<String>> lookup, String... keys) {
        return values(lookup, keys)
                .mapToDouble(AnalysisSettings::frequency)
                .filter(value -> !Double.isNaN(value))
                .findFirst()
                .orElse(Double.NaN);
    }

    /** The frequency in a text. Of a table by detector, that is the waveform's own entry or else the lowest. */
    private static double frequency(String text) {
        double lowest = SampleFile.number(text);
        Matcher entry = ENTRY.matcher(text);
        while (entry.find()) {
            double value = SampleFile.number(entry.group(2));
            if (entry.group(1).equals("waveform")) {
                return value;
            }
            lowest = Double.isNaN(lowest) ? value : Math.min(lowest, value);
        }
        return lowest;
    }

    private static Stream<String> values(Function<String, Optional<String>> lookup, String... keys) {
        return PLACES.stream().flatMap(place -> Stream.of(keys).flatMap(key -> lookup.apply(place + key).stream()));
    }
}
