package dev.costate.workbench.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.Lookup;
import dev.costate.formats.Node;
import java.util.Map;
import java.util.Set;

/** A formula and the place where it was written. */
final class SourceFormula {
    private final Node node;
    private final Formula formula;
    private final Set<String> names;

    /** A number is parsed from its digits, so that it is not rounded through a double. */
    SourceFormula(Node node, Map<String, Lookup> tables) {
        boolean isFiniteNumber = node.isNumber() && Double.isFinite(node.asAnyDouble());
        if (!isFiniteNumber && !node.isText()) {
            throw node.mustBe("a finite number or a formula in quotes");
        }
        String text = node.isNumber() ? node.digits() : node.asText();

        this.node = node;
        formula = Keys.blaming(node, () -> Formula.parse(text, tables));
        names = formula.names();
    }

    Node node() {
        return node;
    }

    Set<String> names() {
        return names;
    }

    Expr bind(Map<String, Expr> values) {
        return Keys.blaming(node, () -> formula.bind(values));
    }
}
