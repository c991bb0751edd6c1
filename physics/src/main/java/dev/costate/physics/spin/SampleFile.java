package dev.costate.physics.spin;

import dev.costate.formats.DataTable;
import dev.costate.formats.FormatException;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.formats.TextFiles;
import dev.costate.physics.internal.Hdf5;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The columns of a file of samples, whatever its format.
 *
 * @param text each column's cells
 * @param numbers a column's numbers, with NaN for a cell that is none
 * @param frequency the reference frequency that the file gives beside its columns, or NaN
 */
record SampleFile(Map<String, List<String>> text, Function<String, double[]> numbers, double frequency) {
    /** The label chooses among several analyses in one file, and may be empty. */
    static SampleFile read(Path file, String label) {
        if (Hdf5.isHdf5(file)) {
            return Hdf5.read(file, "posterior samples", root -> hdf5(root, label));
        }
        String content = TextFiles.read(file);
        return content.stripLeading().startsWith("{")
                ? json(Json.parseWithNonFinite(content, file.toString()), label)
                : table(DataTable.parseLeniently(content, file.toString()));
    }

    private static SampleFile table(DataTable table) {
        Map<String, List<String>> text = new LinkedHashMap<>();
        table.columns().forEach(column -> text.put(column, table.text(column)));
        return new SampleFile(text, table::numbers, Double.NaN);
    }

    private static SampleFile of(
            Map<String, List<String>> text, double frequency, Function<String, FormatException> error) {
        if (text.values().stream().map(List::size).distinct().count() != 1 || text.containsValue(List.of())) {
            throw error.apply("must hold columns of samples, all of one length");
        }
        return new SampleFile(
                text,
                column -> text.getOrDefault(column, List.of()).stream()
                        .mapToDouble(SampleFile::number)
                        .toArray(),
                frequency);
    }

    private static double number(String cell) {
        try {
            return Double.parseDouble(cell);
        } catch (NumberFormatException text) {
            return Double.NaN;
        }
    }

    /** As bilby or PESummary writes it. */
    private static SampleFile json(Node root, String label) {
        Map<String, List<String>> text = new LinkedHashMap<>();
        Function<Node, String> cell = value -> value.isNumber()
                ? value.digits()
                : value.isText()
                        ? value.asText()
                        : value.isBoolean()
                                ? String.valueOf(value.asBoolean())
                                : value.isTable() && value.find("imag") != null
                                        ? value.get("real").digits()
                                                + ("+" + value.get("imag").digits()).replace("+-", "-") + "j"
                                        : "";
        List<String> labels = root.asTable().entrySet().stream()
                .filter(entry -> entry.getValue().isTable() && entry.getValue().find("posterior_samples") != null)
                .map(Map.Entry::getKey)
                .toList();
        Node analysis =
                labels.isEmpty() ? root : root.get(choose(labels, label, cause -> root.error("the file " + cause)));
        if (labels.isEmpty()) {
            Node posterior = root.get("posterior");
            Objects.requireNonNullElse(posterior.find("content"), posterior)
                    .asTable()
                    .forEach((name, values) ->
                            text.put(name, values.asList().stream().map(cell).toList()));
        } else {
            List<Node> names =
                    analysis.get("posterior_samples").get("parameter_names").asList();
            List<List<Node>> rows = analysis.get("posterior_samples").get("samples").asList().stream()
                    .map(Node::asList)
                    .toList();
            IntStream.range(0, names.size())
                    .forEach(i -> text.put(
                            names.get(i).asText(),
                            rows.stream()
                                    .map(row -> row.size() == names.size() ? cell.apply(row.get(i)) : "")
                                    .toList()));
        }
        Optional<Node> frequency = Optional.of(analysis);
        for (String key : labels.isEmpty()
                ? List.of("meta_data", "likelihood", "waveform_arguments", "reference_frequency")
                : List.of("meta_data", "meta_data", "f_ref")) {
            frequency = frequency.filter(Node::isTable).map(table -> table.find(key));
        }
        return of(
                text,
                frequency.map(cell).map(SampleFile::number).orElse(Double.NaN),
                cause -> root.error("the posterior " + cause));
    }

    /** As GWTC-1, PESummary or bilby writes it. */
    private static SampleFile hdf5(Hdf5 root, String label) {
        String chosen = choose(
                root.names().stream()
                        .filter(name -> name.endsWith("posterior")
                                || root.get(name).find("posterior_samples").isPresent())
                        .toList(),
                label,
                root::error);
        Hdf5 samples = root.get(chosen).find("posterior_samples").orElse(root.get(chosen));
        Map<String, List<String>> text = new LinkedHashMap<>();
        if (samples.find("parameter_names").isPresent()) {
            List<String> names = samples.get("parameter_names").texts();
            double[] values = samples.get("samples").numbers();
            IntStream.range(0, names.size())
                    .forEach(i -> text.put(
                            names.get(i),
                            IntStream.range(0, values.length / names.size())
                                    .mapToObj(row -> String.valueOf(values[row * names.size() + i]))
                                    .toList()));
        } else {
            text.putAll(samples.columns());
        }
        return of(
                text,
                Stream.of(
                                chosen + "/meta_data/meta_data/f_ref",
                                "meta_data/likelihood/waveform_arguments/reference_frequency")
                        .flatMap(path -> root.find(path).stream())
                        .flatMap(value -> value.texts().stream())
                        .mapToDouble(SampleFile::number)
                        .findFirst()
                        .orElse(Double.NaN),
                samples::error);
    }

    /** Without a label, the only analysis, or else the one that combines the others. */
    private static String choose(List<String> labels, String label, Function<String, FormatException> error) {
        List<String> matches = labels.stream()
                .filter(name -> label.isEmpty()
                        ? labels.size() == 1 || name.matches("(?i).*(overall|mixed|combined).*")
                        : name.equals(label))
                .toList();
        if (matches.size() != 1) {
            throw error.apply(
                    labels.isEmpty()
                            ? "holds no posterior samples"
                            : "has the analyses " + String.join(", ", labels) + "; choose one of them by its label");
        }
        return matches.get(0);
    }
}
