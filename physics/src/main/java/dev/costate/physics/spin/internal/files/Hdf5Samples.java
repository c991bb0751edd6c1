package dev.costate.physics.spin.internal.files;

import dev.costate.physics.internal.hdf5.Hdf5;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads samples from the HDF5 that GWTC-1, PESummary, bilby and LALInference write. */
final class Hdf5Samples {
    private static final String SAMPLES = "posterior_samples";
    /** The group that holds a further group for each sampler, such as lalinference_nest. */
    private static final String LALINFERENCE = "lalinference";

    private final Hdf5 root;
    private final Map<String, List<String>> text = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();

    private Hdf5Samples(Hdf5 root) {
        this.root = root;
    }

    static SampleFile read(Hdf5 root, String label) {
        return new Hdf5Samples(root).read(label);
    }

    private SampleFile read(String label) {
        List<String> labels = labels();
        String chosen = SampleFile.choose(labels, label, root::error);
        Hdf5 samples = samples(chosen);
        if (samples.find("parameter_names").isPresent()) {
            readMatrix(samples.get("parameter_names").texts(), samples.get("samples"));
        } else if (samples.isGroup()) {
            readGroup(samples);
        } else {
            text.putAll(samples.columns(""));
        }
        if (text.containsKey("")) {
            throw samples.error("has no names for its columns; store the samples as a compound dataset");
        }
        return SampleFile.of(
                text, settings(chosen), SampleFile.partsOf(chosen, labels, this::settings), warnings, samples::error);
    }

    private List<String> labels() {
        Stream<String> samplers = root.find(LALINFERENCE).stream()
                .flatMap(group -> group.names().stream())
                .map(name -> LALINFERENCE + "/" + name);
        List<String> labels = Stream.concat(root.names().stream(), samplers)
                .filter(name -> name.endsWith("posterior")
                        || root.get(name).find(SAMPLES).isPresent())
                .toList();
        return labels.isEmpty() && root.find(SAMPLES).isPresent() ? List.of(SAMPLES) : labels;
    }

    private Hdf5 samples(String label) {
        return root.get(label).find(SAMPLES).orElse(root.get(label));
    }

    private void readMatrix(List<String> names, Hdf5 samples) {
        int[] shape = samples.shape();
        if (names.isEmpty() || shape.length == 0 || (shape.length > 1 && shape[1] != names.size())) {
            throw samples.error("must have a row for each sample, and a column for each of the " + names.size()
                    + " parameter_names");
        }
        List<String> cells = samples.texts();
        for (String name : names) {
            int column = text.size();
            List<String> values = IntStream.range(0, cells.size() / names.size())
                    .mapToObj(row -> cells.get(row * names.size() + column))
                    .toList();
            if (text.put(name, values) != null) {
                throw samples.error("has two columns named " + name);
            }
        }
    }

    /** Each dataset is a column, if it has as many rows as most of them. */
    private void readGroup(Hdf5 group) {
        Map<Integer, Long> lengths = group.names().stream()
                .map(group::get)
                .filter(Hdf5::hasRows)
                .collect(Collectors.groupingBy(column -> column.shape()[0], Collectors.counting()));
        int rows = lengths.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(0);
        List<String> others = new ArrayList<>();
        for (String name : group.names()) {
            Hdf5 member = group.get(name);
            if (member.hasRows() && (member.shape().length == 1 || member.shape()[0] == rows)) {
                text.putAll(member.columns(name));
            } else {
                others.add(name);
            }
        }
        if (!others.isEmpty()) {
            warnings.add("these members of the samples' group have no value for each row, and are left out: "
                    + String.join(", ", others));
        }
    }

    /**
     * PESummary keeps the settings in the analysis, bilby at the root, and LALInference as attributes of the samples.
     */
    private AnalysisSettings settings(String label) {
        Function<String, Optional<String>> lookup = path -> root.find(label + "/" + path)
                .or(() -> root.find(path))
                .flatMap(Hdf5Samples::setting)
                .or(() -> path.contains("/") ? Optional.empty() : samples(label).attribute(path));
        return AnalysisSettings.read(lookup, label);
    }

    /** A group, such as that of a frequency for each detector, becomes text with an entry for each member. */
    private static Optional<String> setting(Hdf5 value) {
        if (!value.isGroup()) {
            return value.texts().stream().findFirst();
        }
        return Optional.of(value.names().stream()
                .filter(name -> !value.get(name).isGroup())
                .map(name -> name + ": " + String.join(" ", value.get(name).texts()))
                .collect(Collectors.joining(", ")));
    }
}
