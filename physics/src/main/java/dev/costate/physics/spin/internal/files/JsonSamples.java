package dev.costate.physics.spin.internal.files;

import dev.costate.formats.Node;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Reads samples from the JSON that bilby and PESummary write. */
final class JsonSamples {
    private static final String SAMPLES = "posterior_samples";

    private JsonSamples() {}

    static SampleFile read(Node root, String label) {
        List<String> labels = root.asTable().entrySet().stream()
                .filter(entry -> entry.getValue().isTable() && entry.getValue().find(SAMPLES) != null)
                .map(Map.Entry::getKey)
                .toList();
        if (labels.isEmpty()) {
            return SampleFile.of(
                    byColumn(root.get("posterior")),
                    settings(root, ""),
                    Map.of(),
                    SampleFile.unusedLabel(label),
                    cause -> root.error("the posterior " + cause));
        }
        String chosen = SampleFile.choose(labels, label, cause -> root.error("the file " + cause));
        Node samples = root.get(chosen).get(SAMPLES);
        return SampleFile.of(
                samples.find("parameter_names") == null ? byColumn(samples) : byRow(samples),
                settings(root.get(chosen), chosen),
                SampleFile.partsOf(chosen, labels, other -> settings(root.get(other), other)),
                List.of(),
                cause -> root.error("the posterior " + cause));
    }

    private static Map<String, List<String>> byColumn(Node samples) {
        Map<String, List<String>> text = new LinkedHashMap<>();
        content(samples)
                .asTable()
                .forEach((name, values) -> text.put(
                        name,
                        content(values).asList().stream().map(JsonSamples::cell).toList()));
        return text;
    }

    private static Map<String, List<String>> byRow(Node samples) {
        List<Node> names = samples.get("parameter_names").asList();
        List<List<Node>> rows =
                samples.get("samples").asList().stream().map(Node::asList).toList();
        Map<String, List<String>> text = new LinkedHashMap<>();
        for (Node name : names) {
            int column = text.size();
            List<String> cells = rows.stream()
                    .map(row -> row.size() == names.size() ? cell(row.get(column)) : "")
                    .toList();
            if (text.put(name.asText(), cells) != null) {
                throw name.error("two columns are named " + name.asText());
            }
        }
        return text;
    }

    private static AnalysisSettings settings(Node analysis, String label) {
        return AnalysisSettings.read(
                path -> {
                    Optional<Node> found = Optional.of(analysis);
                    for (String key : path.split("/", -1)) {
                        found = found.filter(Node::isTable).map(table -> table.find(key));
                    }
                    return found.map(JsonSamples::cell);
                },
                label);
    }

    /** Bilby wraps a data frame or an array in a table that names its type. */
    private static Node content(Node value) {
        Node content = value.isTable() ? value.find("content") : null;
        return content == null ? value : content;
    }

    private static String cell(Node wrapped) {
        Node value = content(wrapped);
        if (value.isNumber()) {
            return value.digits();
        }
        if (value.isText()) {
            return value.asText();
        }
        if (value.isBoolean()) {
            return String.valueOf(value.asBoolean());
        }
        if (value.isList()) {
            return value.asList().stream().map(JsonSamples::cell).collect(Collectors.joining(" "));
        }
        if (value.isNull()) {
            return "";
        }
        if (value.find("real") != null && value.find("imag") != null) {
            String imaginary = cell(value.get("imag"));
            return cell(value.get("real")) + (imaginary.startsWith("-") ? "" : "+") + imaginary + "j";
        }
        return value.asTable().entrySet().stream()
                .map(entry -> entry.getKey() + ": " + cell(entry.getValue()))
                .collect(Collectors.joining(", ", "{", "}"));
    }
}
