package dev.costate.workbench.internal;

import dev.costate.autodiff.Activation;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.controllers.PolicyExport;
import dev.costate.formats.Node;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Network;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One {@code [networks.<name>]} table. */
final class NetworkSection {
    private final String name;
    private final Node table;
    private final Scope scope;
    private final List<SourceFormula> inputs = new ArrayList<>();
    private final Set<String> uses = new LinkedHashSet<>();
    private final Map<String, Node> outputs = new LinkedHashMap<>();

    NetworkSection(String name, Node table, Scope scope) {
        this.name = name;
        this.table = table;
        this.scope = scope;
        table.allowOnly("inputs", "hidden", "activation", "outputs", "lower", "upper", "fixed");
        for (Node input : Keys.atLeastOne(table.get("inputs"))) {
            SourceFormula formula = scope.parse(input);
            inputs.add(formula);
            uses.addAll(formula.names());
        }
        for (Node output : Keys.atLeastOne(table.get("outputs"))) {
            scope.declare(output.asText(), NameKind.OUTPUT, output);
            outputs.put(output.asText(), output);
        }
    }

    /** The names that its inputs read. */
    Set<String> uses() {
        return uses;
    }

    Map<String, Node> outputs() {
        return outputs;
    }

    Network addTo(ModelBuilder builder) {
        return Keys.flag(table, "fixed") ? builder.frozenNetwork(name, shape()) : builder.network(name, shape());
    }

    /** The expression for each output. */
    Map<String, Expr> apply(Network network) {
        List<Expr> arguments = new ArrayList<>();
        for (SourceFormula input : inputs) {
            arguments.add(scope.bind(input));
        }
        Vec results = network.apply(Vec.of(arguments));
        Map<String, Expr> byName = new LinkedHashMap<>();
        for (String output : outputs.keySet()) {
            byName.put(output, results.get(byName.size()));
        }
        return byName;
    }

    /**
     * Adds the network's function. Its arguments are the names that the input formulas use, apart from constants and
     * parameters.
     */
    PolicyExport addTo(PolicyExport export, Network network) {
        List<String> names = uses.stream().filter(used -> !scope.isFixed(used)).toList();
        return export.function(name, names, List.copyOf(outputs.keySet()), arguments -> {
            Map<String, Expr> given = new HashMap<>();
            for (int i = 0; i < names.size(); i++) {
                given.put(names.get(i), arguments.get(i));
            }
            return network.apply(Vec.of(
                    inputs.stream().map(input -> scope.bind(input, given)).toList()));
        });
    }

    private Mlp shape() {
        Node hidden = table.find("hidden");
        List<Node> widths = hidden == null ? List.of() : Keys.elements(hidden);
        int[] sizes = new int[widths.size() + 2];
        sizes[0] = inputs.size();
        for (int layer = 0; layer < widths.size(); layer++) {
            sizes[layer + 1] = scope.count(widths.get(layer), 1);
        }
        sizes[sizes.length - 1] = outputs.size();
        Mlp unbounded = Keys.blaming(
                hidden == null ? table : hidden,
                () -> Mlp.of(Keys.choice(table.find("activation"), Activation.TANH), sizes));
        if (table.find("lower") == null && table.find("upper") == null) {
            return unbounded;
        }
        double[] lower = bounds("lower");
        double[] upper = bounds("upper");
        return Keys.blaming(table.get("lower"), () -> unbounded.bounded(lower, upper));
    }

    /** A lone value bounds every output. */
    private double[] bounds(String key) {
        Node given = table.get(key);
        List<Node> elements = Keys.elements(given);
        if (given.isList() && elements.size() != outputs.size()) {
            throw given.error(given.path() + " must have one bound for each of the outputs " + outputs.keySet()
                    + ", but has " + elements.size());
        }
        double[] bounds = new double[outputs.size()];
        for (int i = 0; i < bounds.length; i++) {
            bounds[i] = scope.number(given.isList() ? elements.get(i) : given);
        }
        return bounds;
    }
}
