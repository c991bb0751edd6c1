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
    private final Map<String, SourceFormula> formulas = new HashMap<>();
    private final DependencyGraph dependencies = new DependencyGraph();

    ConstantSection(Node table, Scope scope) {
        this.scope = scope;
        for (Map.Entry<String, Node> entry : table.asTable().entrySet()) {
            scope.declare(entry.getKey(), NameKind.CONSTANT, entry.getValue());
            SourceFormula formula = scope.parse(entry.getValue());
            formulas.put(entry.getKey(), formula);
            dependencies.add(entry.getKey(), entry.getValue(), formula.names());
        }
    }

    void define(ModelBuilder builder) {
        // The model keeps each constant as a formula. Checking it on rounded values spares walking the chain behind it.
        Map<String, Expr> rounded = new HashMap<>();
        for (String name : dependencies.order()) {
            SourceFormula formula = requireNonNull(formulas.get(name));
            scope.define(name, builder.constant(name, scope.bind(formula, NameKind.CONSTANT, "constants")));
            rounded.put(name, Functions.constant(Scope.finite(formula.node(), formula.bind(rounded))));
        }
    }
}
