package dev.costate.workbench.internal;

import dev.costate.adjoint.Cost;
import dev.costate.formats.Node;
import dev.costate.formats.Spelling;
import dev.costate.ode.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** {@code [cost]}: running, terminal, regulariser and l2, and the terms at listed times and at events. */
final class CostSection {
    private final Scope scope;
    private final List<Supplier<Cost>> terms = new ArrayList<>();
    private final Map<String, Node> events;

    CostSection(Node table, Scope scope) {
        this.scope = scope;
        table.allowOnly("running", "terminal", "regulariser", "l2", "at", "events");
        events = Keys.table(table, "events").asTable();
        for (Map.Entry<String, Node> entry : table.asTable().entrySet()) {
            Node value = entry.getValue();
            switch (entry.getKey()) {
                case "running" -> add(value, formula -> Cost.running(scope.bind(formula)));
                case "terminal" -> add(value, formula -> Cost.terminal(scope.bind(formula)));
                case "regulariser" -> add(value, this::regulariser);
                case "l2" -> add(value, unused -> Keys.blaming(value, () -> Cost.l2(scope.number(value))));
                case "events" -> events.forEach(this::addAtEvent);
                default -> Keys.elements(value).forEach(this::addAtTimes);
            }
        }
    }

    private Cost regulariser(SourceFormula formula) {
        return Cost.regulariser(scope.bind(formula, NameKind.PARAMETER, "constants and parameters"));
    }

    private void addAtEvent(String event, Node value) {
        add(value, formula -> Cost.atEvent(event, scope.bind(formula)));
    }

    private void addAtTimes(Node entry) {
        entry.allowOnly("times", "value");
        add(
                entry.get("value"),
                formula -> Cost.at(scope.numbers(Keys.atLeastOne(entry.get("times"))), scope.bind(formula)));
    }

    /** Parses a formula now, and makes its term later, when the names in it are defined. */
    private void add(Node value, Function<SourceFormula, Cost> term) {
        SourceFormula formula = scope.parse(value);
        terms.add(() -> term.apply(formula));
    }

    /** The sum of the terms, or null if there are none. */
    @Nullable
    Cost cost(Model model) {
        events.forEach((event, place) -> {
            if (!model.eventNames().contains(event)) {
                throw Keys.error(
                        place, "there is no event '" + event + "'; " + Spelling.hint(event, model.eventNames()));
            }
        });
        return terms.stream().map(Supplier::get).reduce(Cost::plus).orElse(null);
    }
}
