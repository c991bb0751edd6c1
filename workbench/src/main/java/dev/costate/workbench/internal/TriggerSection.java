package dev.costate.workbench.internal;

import dev.costate.formats.Node;
import dev.costate.ode.Direction;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Trigger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code [[events]]} and {@code [[updates]]}. */
final class TriggerSection {
    /** The guard is null for an update. */
    private record TriggerEntry(
            Node table,
            @Nullable SourceFormula guard,
            Map<String, SourceFormula> values,
            @Nullable SourceFormula stop) {}

    private final Scope scope;
    private final List<TriggerEntry> entries = new ArrayList<>();

    TriggerSection(Node root, Scope scope) {
        this.scope = scope;
        for (Node event : Keys.optionalElements(root, "events")) {
            event.allowOnly("name", "when", "direction", "sampled", "set", "stop");
            add(event, scope.parse(event.get("when")));
        }
        for (Node update : Keys.optionalElements(root, "updates")) {
            update.allowOnly("every", "offset", "at", "set", "stop");
            add(update, null);
        }
    }

    private void add(Node table, @Nullable SourceFormula guard) {
        Map<String, SourceFormula> values = new LinkedHashMap<>();
        Keys.table(table, "set").asTable().forEach((state, value) -> values.put(state, scope.parse(value)));
        Node stop = table.find("stop");
        entries.add(
                new TriggerEntry(table, guard, values, stop == null || stop.isBoolean() ? null : scope.parse(stop)));
    }

    void define(ModelBuilder builder) {
        for (int index = 0; index < entries.size(); index++) {
            TriggerEntry entry = entries.get(index);
            SourceFormula guard = entry.guard();
            SourceFormula stop = entry.stop();
            Trigger trigger =
                    guard == null ? clock(builder, entry.table()) : event(builder, entry.table(), guard, index);
            if (Keys.flag(entry.table(), "sampled")) {
                trigger.sampled();
            }
            entry.values().forEach((state, value) -> trigger.set(scope.state(state, value.node()), scope.bind(value)));
            if (stop != null) {
                trigger.stopIf(scope.bind(stop));
            } else if (Keys.flag(entry.table(), "stop")) {
                trigger.stop();
            }
        }
    }

    private Trigger event(ModelBuilder builder, Node table, SourceFormula guard, int index) {
        Node name = table.find("name");
        return Keys.blaming(
                table,
                () -> builder.when(
                        name == null ? "event " + index : name.asText(),
                        scope.bind(guard),
                        Keys.choice(table.find("direction"), Direction.BOTH)));
    }

    private Trigger clock(ModelBuilder builder, Node table) {
        Node at = table.find("at");
        if (at == null) {
            return Keys.blaming(
                    table.get("every"),
                    () -> builder.every(scope.number(table.get("every")), scope.number(table.find("offset"), 0)));
        }
        if (table.find("every") != null || table.find("offset") != null) {
            throw Keys.error(at, "give either this, or every with its offset, but not both");
        }
        return builder.at(scope.numbers(Keys.elements(at)));
    }
}
