package dev.costate.workbench.internal;

import static java.util.Objects.requireNonNull;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.formats.Node;
import dev.costate.ode.ModelBuilder;
import java.util.HashMap;
import java.util.Map;

/** {@code [constants]}: numbers, and formulas of other constants in any order. */
final class ConstantSection {
    private final Scope scope;
    private final Map<String, Term> terms = new HashMap<>();
    private final Dependencies dependencies = new Dependencies();

    ConstantSection(Node table, Scope scope) {
        this.scope = scope;
        for (Map.Entry<String, Node> entry : table.asTable().entrySet()) {
            scope.declare(entry.getKey(), Kind.CONSTANT, entry.getValue());
            Term term = scope.parse(entry.getValue());
            terms.put(entry.getKey(), term);
            dependencies.add(entry.getKey(), entry.getValue(), term.names());
        }
    }

    void define(ModelBuilder builder) {
        // The model keeps each constant as a formula. Checking it on rounded values spares walking the chain behind it.
        Map<String, Expr> rounded = new HashMap<>();
        for (String name : dependencies.order()) {
            Term term = requireNonNull(terms.get(name));
            scope.define(name, builder.constant(name, scope.bind(term, Kind.CONSTANT, "constants")));
            rounded.put(name, Functions.constant(Scope.finite(term.node(), term.bind(rounded))));
        }
    }
}
