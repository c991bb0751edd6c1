package dev.costate.workbench.internal;

import dev.costate.adjoint.Cost;
import dev.costate.formats.Node;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code [cost]}: running, terminal, regulariser and l2. */
final class CostSection {
    private final Scope scope;
    private final Map<String, Term> terms = new LinkedHashMap<>();

    CostSection(Node table, Scope scope) {
        this.scope = scope;
        table.allowOnly("running", "terminal", "regulariser", "l2");
        for (Map.Entry<String, Node> entry : table.asTable().entrySet()) {
            terms.put(entry.getKey(), scope.parse(entry.getValue()));
        }
    }

    /** The sum of the terms, or null if there are none. */
    @Nullable
    Cost cost() {
        Cost sum = null;
        for (Map.Entry<String, Term> entry : terms.entrySet()) {
            Term term = entry.getValue();
            Cost part = switch (entry.getKey()) {
                case "running" -> Cost.running(scope.bind(term));
                case "terminal" -> Cost.terminal(scope.bind(term));
                case "regulariser" -> Cost.regulariser(scope.bind(term, Kind.PARAMETER, "constants and parameters"));
                default -> Keys.blaming(term.node(), () -> Cost.l2(scope.number(term.node())));
            };
            sum = sum == null ? part : sum.plus(part);
        }
        return sum;
    }
}
