package dev.costate.workbench.internal;

import static java.util.Objects.requireNonNull;

import dev.costate.autodiff.Expr;
import dev.costate.controllers.PolicyExport;
import dev.costate.formats.Node;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Network;
import dev.costate.ode.Parameters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** {@code [signals]} and the outputs of {@code [networks]}, which may use one another in any order. */
final class SignalSection {
    private final Scope scope;
    private final Map<String, NetworkSection> owners = new LinkedHashMap<>();
    private final Map<String, SourceFormula> formulas = new LinkedHashMap<>();
    private final DependencyGraph dependencies = new DependencyGraph();
    private final Map<NetworkSection, Network> networks = new LinkedHashMap<>();
    private final Map<String, Expr> values = new HashMap<>();
    private final List<String> awaitingStates = new ArrayList<>();

    SignalSection(Node networkTables, Node signals, Scope scope) {
        this.scope = scope;
        for (Map.Entry<String, Node> entry : networkTables.asTable().entrySet()) {
            var network = new NetworkSection(entry.getKey(), entry.getValue(), scope);
            for (Map.Entry<String, Node> output : network.outputs().entrySet()) {
                owners.put(output.getKey(), network);
                dependencies.add(output.getKey(), output.getValue(), network.uses());
            }
        }
        for (Map.Entry<String, Node> entry : signals.asTable().entrySet()) {
            scope.declare(entry.getKey(), NameKind.SIGNAL, entry.getValue());
            SourceFormula formula = scope.parse(entry.getValue());
            formulas.put(entry.getKey(), formula);
            dependencies.add(entry.getKey(), entry.getValue(), formula.names());
        }
    }

    /** Defines the signals that depend on no state, which initial values may use. */
    void defineStateless(ModelBuilder builder) {
        // File order decides which weights a seed gives to which network.
        for (NetworkSection owner : owners.values()) {
            if (!networks.containsKey(owner)) {
                networks.put(owner, owner.addTo(builder));
            }
        }
        for (String name : dependencies.order()) {
            NetworkSection owner = owners.get(name);
            scope.recordSources(name, owner == null ? formula(name).names() : owner.uses());
            if (scope.dependsOnState(name)) {
                awaitingStates.add(name);
            } else {
                define(name);
            }
        }
    }

    /**
     * Defines the signals that depend on a state, and logs all signals: the networks' outputs and then the signals,
     * each in file order.
     */
    void defineStateDependent(ModelBuilder builder) {
        for (String name : awaitingStates) {
            define(name);
        }
        List<String> names = new ArrayList<>(owners.keySet());
        names.addAll(formulas.keySet());
        for (String name : names) {
            builder.log(name, requireNonNull(values.get(name)));
        }
    }

    PolicyExport export(Model model, Parameters parameters) {
        PolicyExport export = PolicyExport.of(model, parameters);
        for (Map.Entry<NetworkSection, Network> entry : networks.entrySet()) {
            export = entry.getKey().addTo(export, entry.getValue());
        }
        return export;
    }

    private void define(String name) {
        NetworkSection owner = owners.get(name);
        if (owner == null) {
            values.put(name, scope.bind(formula(name)));
        } else if (!values.containsKey(name)) {
            values.putAll(owner.apply(requireNonNull(networks.get(owner))));
        }
        scope.define(name, requireNonNull(values.get(name)));
    }

    private SourceFormula formula(String name) {
        return requireNonNull(formulas.get(name));
    }
}
