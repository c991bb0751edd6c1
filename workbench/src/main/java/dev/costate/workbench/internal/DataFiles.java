package dev.costate.workbench.internal;

import dev.costate.formats.DataTable;
import dev.costate.formats.Node;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Reads the tables that a model file names, and gathers the doubts about them. */
final class DataFiles {
    private final Path modelFile;
    private final Set<String> warnings = new LinkedHashSet<>();

    DataFiles(Path modelFile) {
        this.modelFile = modelFile;
    }

    /** The table that a key names, by a path relative to the model file. */
    DataTable read(Node key, Collection<String> expectedColumns) {
        Path file = Keys.blaming(key, () -> modelFile.resolveSibling(key.asText()));
        if (Files.notExists(file)) {
            throw Keys.error(key, file + " does not exist; the path is relative to the model file");
        }
        DataTable table = DataTable.read(file, expectedColumns);
        warnings.addAll(table.warnings());
        return table;
    }

    void warn(String warning) {
        warnings.add(warning);
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }
}
