package dev.costate.physics.spin.internal.columns;

import dev.costate.physics.spin.internal.files.AnalysisSettings;
import dev.costate.physics.spin.internal.files.SampleFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The frequency at which each sample's spins hold. A column outranks the analysis's settings. */
public final class SpinFrequencies {
    /** Frequencies that are relatively this close are one number, stored in two precisions. */
    private static final double SAME = 1e-6;

    private final SampleColumns columns;
    private final SampleFile file;
    /** For each row, its approximant if that defines spins at f_low. */
    private final List<Optional<String>> atLow;

    public SpinFrequencies(SampleColumns columns, SampleFile file) {
        this.columns = columns;
        this.file = file;
        List<String> approximants = columns.namesOf("approximant").stream()
                .findFirst()
                .map(columns::text)
                .orElse(Collections.nCopies(columns.size(), file.settings().approximant()));
        Map<String, Optional<String>> known = new HashMap<>();
        atLow = approximants.stream()
                .map(name -> known.computeIfAbsent(name, AnalysisSettings::withSpinsAtLow))
                .toList();
    }

    /** The frequency of each row, or empty if the file does not give one that is needed. */
    public Optional<double[]> values() {
        double[] reference = given("f_ref", file.settings().reference());
        double[] low = given("f_low", file.settings().low());
        // To LALSimulation, a reference frequency of 0 means the lowest one.
        double[] values =
                columns.each(row -> atLow.get(row).isPresent() || reference[row] == 0 ? low[row] : reference[row]);
        boolean lacksLow = approximantAtLow().isPresent() && Arrays.stream(low).allMatch(Double::isNaN);
        return lacksLow || Arrays.stream(values).allMatch(Double::isNaN) ? Optional.empty() : Optional.of(values);
    }

    public Optional<String> approximantAtLow() {
        return atLow.stream().flatMap(Optional::stream).findFirst();
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        AnalysisSettings own = file.settings();
        if (approximantAtLow().isPresent() && Math.abs(own.start() - own.low()) > 0) {
            warnings.add("the spins are taken to hold at f_low, " + own.low() + " Hz, as PESummary takes them, but the"
                    + " waveforms began at f_start, " + own.start() + " Hz");
        }
        if (columns.any("f_ref", value -> Math.abs(value - own.reference()) > SAME * value)) {
            warnings.add("the column " + columns.namesOf("f_ref").get(0)
                    + " outranks the analysis's settings, which give " + own.reference() + " Hz");
        }
        if (approximantAtLow().isEmpty()) {
            AnalysisSettings.withSpinsAtLow(own.approximant())
                    .ifPresent(
                            name -> warnings.add("the samples' own approximant outranks the analysis's settings, which"
                                    + " give " + name + ", whose spins would hold at f_low"));
        }
        double[] used = values().orElseGet(() -> columns.each(row -> Double.NaN));
        if (!columns.has("approximant")) {
            file.combined().forEach((label, part) -> {
                if (AnalysisSettings.withSpinsAtLow(part.approximant()).isPresent()
                        && IntStream.range(0, used.length).anyMatch(row -> used[row] != part.low())) {
                    warnings.add("these samples may include those of " + label + ", whose spins hold at its f_low"
                            + (Double.isNaN(part.low()) ? "" : " of " + part.low() + " Hz")
                            + "; to start each analysis from its own frequency, choose it by its label");
                }
            });
        }
        return warnings;
    }

    private double[] given(String quantity, double setting) {
        return columns.find(quantity).orElseGet(() -> columns.each(row -> setting));
    }
}
