package dev.costate.workbench.internal;

import dev.costate.formats.Node;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Scenarios;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code [scenarios]}: a run for each combination of the keys' values, with the last key varying fastest. */
final class ScenarioSection {
    private static final String FILE = "file";

    private final Scope scope;
    private final Map<String, Node> entries;
    private final @Nullable Scenarios rows;

    /** It must be the last section to be constructed: a table's columns are matched with the names left undeclared. */
    ScenarioSection(Node table, Path modelFile, Scope scope) {
        this.scope = scope;
        entries = table.asTable();
        for (Map.Entry<String, Node> entry : entries.entrySet()) {
            if (!entry.getKey().equals(FILE)) {
                scope.declare(entry.getKey(), Kind.SCENARIO, entry.getValue());
            }
        }
        Node file = table.find(FILE);
        rows = file == null ? null : ScenarioTable.read(file, modelFile, scope);
    }

    Scenarios define(ModelBuilder builder) {
        Scenarios all = Scenarios.single();
        for (Map.Entry<String, Node> entry : entries.entrySet()) {
            Scenarios slower = all;
            all = Keys.blaming(entry.getValue(), () -> slower.times(values(entry.getKey(), entry.getValue())));
        }
        for (String name : all.names()) {
            scope.define(name, builder.scenario(name));
        }
        return all;
    }

    private Scenarios values(String name, Node node) {
        if (rows != null && name.equals(FILE)) {
            return rows;
        }
        if (node.isTable()) {
            node.allowOnly("from", "to", "count");
            return Scenarios.grid(
                    name,
                    scope.number(node.get("from")),
                    scope.number(node.get("to")),
                    scope.count(node.get("count"), 1));
        }
        return Scenarios.of(name, scope.numbers(Keys.atLeastOne(node)));
    }
}
