package dev.costate.workbench.internal;

import dev.costate.autodiff.Expr;
import dev.costate.formats.Node;
import dev.costate.ode.ModelBuilder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code [states]}: each has an initial value and, unless it is discrete, a rate. */
final class StateSection {
    private record StateEntry(
            String name, SourceFormula initial, @Nullable SourceFormula rate) {}

    private final Scope scope;
    private final List<StateEntry> states = new ArrayList<>();
    private final Map<Expr, SourceFormula> rates = new LinkedHashMap<>();

    StateSection(Node table, Scope scope) {
        this.scope = scope;
        for (Map.Entry<String, Node> entry : table.asTable().entrySet()) {
            Node state = entry.getValue();
            scope.declare(entry.getKey(), NameKind.STATE, state);
            if (!state.isTable()) {
                throw state.mustBe("a table such as { initial = 0, rate = \"...\" }");
            }
            state.allowOnly("initial", "rate");
            Node rate = state.find("rate");
            states.add(new StateEntry(
                    entry.getKey(), scope.parse(state.get("initial")), rate == null ? null : scope.parse(rate)));
        }
        if (states.isEmpty()) {
            throw table.error("[states] must hold at least one state");
        }
    }

    void defineStates(ModelBuilder builder) {
        for (StateEntry state : states) {
            Expr initial = scope.bind(state.initial(), NameKind.TIME, "constants, parameters and scenario values");
            SourceFormula rate = state.rate();
            Expr variable =
                    rate == null ? builder.discreteState(state.name(), initial) : builder.state(state.name(), initial);
            scope.define(state.name(), variable);
            if (rate != null) {
                rates.put(variable, rate);
            }
        }
    }

    void defineRates(ModelBuilder builder) {
        for (Map.Entry<Expr, SourceFormula> entry : rates.entrySet()) {
            builder.rate(entry.getKey(), scope.bind(entry.getValue()));
        }
    }
}
