package dev.costate.physics.spin.internal.files;

import dev.costate.formats.DataTable;
import dev.costate.formats.FormatException;
import dev.costate.formats.Json;
import dev.costate.formats.TextFiles;
import dev.costate.physics.internal.hdf5.Hdf5;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The columns of a file of samples, whatever its format.
 *
 * @param text each column's cells
 * @param numbers a column's numbers, with NaN for a cell that is none
 * @param combined for an analysis that combines the others, their settings by label
 * @param warnings what the file holds that was not read
 */
public record SampleFile(
        Map<String, List<String>> text,
        Function<String, double[]> numbers,
        AnalysisSettings settings,
        Map<String, AnalysisSettings> combined,
        List<String> warnings) {
    /** The heading of a table's first column if it has none, as for the index of pandas. */
    private static final String ROW_NAMES = "";

    /** The label chooses among several analyses in one file, and may be empty. */
    public static SampleFile read(Path file, String label) {
        if (Hdf5.isHdf5(file)) {
            return Hdf5.read(file, "posterior samples", root -> Hdf5Samples.read(root, label));
        }
        String content = TextFiles.read(file);
        return content.stripLeading().startsWith("{")
                ? JsonSamples.read(Json.parseWithNonFinite(content, file.toString()), label)
                : table(DataTable.parseLeniently(content, file.toString()), label);
    }

    /** Columns of text in which numbers are written as programs write them. */
    public static SampleFile of(
            Map<String, List<String>> text,
            AnalysisSettings settings,
            Map<String, AnalysisSettings> combined,
            List<String> warnings,
            Function<String, FormatException> error) {
        if (text.values().stream().map(List::size).distinct().count() != 1 || text.containsValue(List.of())) {
            throw error.apply("must hold columns of samples, all of one length");
        }
        Function<String, double[]> numbers = column -> text.getOrDefault(column, List.of()).stream()
                .mapToDouble(SampleFile::number)
                .toArray();
        return new SampleFile(text, numbers, settings, combined, warnings);
    }

    static double number(String cell) {
        try {
            return Double.parseDouble(cell);
        } catch (NumberFormatException text) {
            return Double.NaN;
        }
    }

    /**
     * The label of the analysis to read. If none is given, it is the only analysis, or else the one that combines the
     * others.
     */
    static String choose(List<String> labels, String label, Function<String, FormatException> error) {
        if (label.isEmpty() && labels.size() == 1) {
            return labels.get(0);
        }
        List<String> matches = labels.stream()
                .filter(name -> label.isEmpty() ? combines(name) : name.equals(label))
                .toList();
        if (matches.size() != 1) {
            throw error.apply(
                    labels.isEmpty()
                            ? "holds no posterior samples"
                            : "has the analyses " + String.join(", ", labels) + "; choose one of them by its label");
        }
        return matches.get(0);
    }

    /** The settings of the other analyses if the chosen one combines them, and else none. */
    static Map<String, AnalysisSettings> partsOf(
            String chosen, List<String> labels, Function<String, AnalysisSettings> settings) {
        Map<String, AnalysisSettings> parts = new LinkedHashMap<>();
        for (String label : labels) {
            if (combines(chosen) && !combines(label)) {
                parts.put(label, settings.apply(label));
            }
        }
        return parts;
    }

    /** For a file whose one analysis has no label: a warning if one was asked for. */
    static List<String> unusedLabel(String label) {
        return label.isEmpty()
                ? List.of()
                : List.of("the file holds one analysis, without a label, so the label " + label + " chooses nothing");
    }

    private static boolean combines(String label) {
        return label.matches("(?i).*(overall|mixed|combined).*");
    }

    private static SampleFile table(DataTable table, String label) {
        Map<String, List<String>> text = new LinkedHashMap<>();
        if (!table.rowNames().stream().allMatch(String::isEmpty)) {
            text.put(ROW_NAMES, table.rowNames());
        }
        table.columns().forEach(column -> text.put(column, table.text(column)));
        List<String> warnings = new ArrayList<>(table.warnings());
        warnings.addAll(unusedLabel(label));
        return new SampleFile(text, column -> numbers(table, column), AnalysisSettings.NONE, Map.of(), warnings);
    }

    /** The row of units is applied here, since only the table knows it. A unit in the name is left to the caller. */
    private static double[] numbers(DataTable table, String column) {
        if (column.equals(ROW_NAMES)) {
            return table.rowNames().stream().mapToDouble(SampleFile::number).toArray();
        }
        double scale = ColumnNames.scale(column) == 1 ? ColumnNames.scale(" " + table.unit(column)) : 1;
        return Arrays.stream(table.numbers(column)).map(value -> value * scale).toArray();
    }
}
