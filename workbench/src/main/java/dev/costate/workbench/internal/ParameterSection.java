package dev.costate.workbench.internal;

import dev.costate.formats.Node;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** {@code [parameters]}: each a value, or a table of value, lower, upper and fixed. */
final class ParameterSection {
    private final Scope scope;
    private final Map<String, Node> entries;

    ParameterSection(Node table, Scope scope) {
        this.scope = scope;
        entries = table.asTable();
        for (Map.Entry<String, Node> entry : entries.entrySet()) {
            scope.declare(entry.getKey(), NameKind.PARAMETER, entry.getValue());
        }
    }

    void define(ModelBuilder builder) {
        for (Map.Entry<String, Node> entry : entries.entrySet()) {
            scope.define(entry.getKey(), builder.parameter(parameter(entry.getKey(), entry.getValue())));
        }
    }

    /** The parameters whose values come from overrides. */
    List<String> overridden() {
        List<String> names = new ArrayList<>();
        for (Map.Entry<String, Node> entry : entries.entrySet()) {
            Node node = entry.getValue();
            if (Keys.isOverride(node.isTable() ? node.get("value") : node)) {
                names.add(entry.getKey());
            }
        }
        return names;
    }

    private Parameter parameter(String name, Node node) {
        if (!node.isTable()) {
            return Parameter.of(name, scope.number(node));
        }
        node.allowOnly("value", "lower", "upper", "fixed");
        double value = scope.number(node.get("value"));
        double lower = bound(node, "lower", Double.NEGATIVE_INFINITY);
        double upper = bound(node, "upper", Double.POSITIVE_INFINITY);
        return Keys.blaming(
                node.get("value"), () -> new Parameter(name, value, lower, upper, Keys.flag(node, "fixed")));
    }

    private double bound(Node parameter, String key, double unbounded) {
        Node bound = parameter.find(key);
        boolean open = bound != null && bound.isNumber() && bound.asAnyDouble() == unbounded;
        return open ? unbounded : scope.number(bound, unbounded);
    }
}
