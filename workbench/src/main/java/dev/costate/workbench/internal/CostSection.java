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
    private final List<Supplier<Cost>> terms = new ArrayList<>();
    private final Map<String, Node> events;

    CostSection(Node table, Scope scope) {
        table.allowOnly("running", "terminal", "regulariser", "l2", "at", "events");
        events = Keys.table(table, "events").asTable();
        table.asTable().forEach((key, value) -> {
            switch (key) {
                case "running" -> add(scope.parse(value), term -> Cost.running(scope.bind(term)));
                case "terminal" -> add(scope.parse(value), term -> Cost.terminal(scope.bind(term)));
                case "regulariser" ->
                    add(
                            scope.parse(value),
                            term -> Cost.regulariser(scope.bind(term, Kind.PARAMETER, "constants and parameters")));
                case "l2" -> add(scope.parse(value), term -> Keys.blaming(value, () -> Cost.l2(scope.number(value))));
                case "events" ->
                    events.forEach((event, formula) ->
                            add(scope.parse(formula), term -> Cost.atEvent(event, scope.bind(term))));
                default ->
                    Keys.elements(value).forEach(entry -> {
                        entry.allowOnly("times", "value");
                        add(
                                scope.parse(entry.get("value")),
                                term -> Cost.at(scope.numbers(Keys.atLeastOne(entry.get("times"))), scope.bind(term)));
                    });
            }
        });
    }

    private void add(Term term, Function<Term, Cost> cost) {
        terms.add(() -> cost.apply(term));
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
