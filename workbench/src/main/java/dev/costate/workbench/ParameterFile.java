package dev.costate.workbench;

import dev.costate.formats.FormatException;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.formats.OutputFiles;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.workbench.internal.FormatVersion;
import dev.costate.workbench.internal.ParameterValues;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;

/** Parameters as JSON: {@code {"format": 1, "parameters": {"k": 2.0, "policy.0.weight": [[...], ...]}}}. */
public final class ParameterFile {
    private static final int FORMAT = 1;

    private ParameterFile() {}

    /** The file's values, and the model's own for the parameters that it leaves out. */
    public static Parameters read(Path file, Model model) {
        return read(file, model, model.parameters());
    }

    /**
     * The file's values, and those of {@code defaults} for the rest.
     *
     * @throws FormatException if a name or a shape is not the model's, or a value lies outside its bounds
     */
    public static Parameters read(Path file, Model model, Parameters defaults) {
        Node root = Json.read(file);
        FormatVersion.require(root.get("format"), FORMAT);

        Node given = root.get("parameters");
        Parameters values = Parameters.of(model, ParameterValues.merge(given, defaults));
        for (Parameter declared : model.scalarParameters()) {
            Node value = given.find(declared.name());
            if (value != null && (value.asDouble() < declared.lower() || value.asDouble() > declared.upper())) {
                throw value.mustBe("within its bounds, " + declared.lower() + " to " + declared.upper());
            }
        }
        return values;
    }

    /** Writes the file whole or not at all. It reads back to the same bits. */
    public static void write(Path file, Parameters parameters) {
        write(file, parameters, Map.of());
    }

    /** Writes the file with further top-level keys, such as the cost, which readers pass over. */
    public static void write(Path file, Parameters parameters, Map<String, ?> further) {
        Map<String, Object> root = new LinkedHashMap<>();
        root.put("format", FORMAT);
        root.put("parameters", byName(parameters));
        for (Map.Entry<String, ?> entry : further.entrySet()) {
            if (root.put(entry.getKey(), entry.getValue()) != null) {
                throw new ModelException("the key '" + entry.getKey() + "' belongs to the format");
            }
        }
        OutputFiles.write(file, Json.indented(root));
    }

    /** A new map from each name to a {@code Double}, {@code double[]} or {@code double[][]}, for {@link Json}. */
    public static Map<String, Object> byName(Parameters parameters) {
        Map<String, Object> values = new LinkedHashMap<>();
        for (String name : parameters.names()) {
            Object value = switch (parameters.shape(name).size()) {
                case 0 -> parameters.get(name);
                case 1 -> parameters.vector(name);
                default -> parameters.matrix(name);
            };
            values.put(name, value);
        }
        return values;
    }
}
