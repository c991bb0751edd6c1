package dev.costate.ode.internal.model;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.Parameter;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a model builder and all its scopes have been told, under full names. */
public final class Declarations {
    private static final String SIGNAL = "a signal";

    /** What generating a solver's code takes at the least, as measured on one short rate for each state. */
    private static final double BYTES_PER_STATE = 8192;

    public final String name;
    public final Expr time = variable("t");
    public final Map<String, Expr> states = new LinkedHashMap<>();
    public final Map<Expr, Expr> initials = new HashMap<>();
    public final Map<Expr, Expr> rates = new HashMap<>();
    public final Map<String, Expr> scenarioValues = new LinkedHashMap<>();
    public final List<Parameter> parameters = new ArrayList<>();
    public final Map<String, Network> networks = new LinkedHashMap<>();
    public final Map<String, Shape> shapes = new HashMap<>();
    public final List<Supplier<Rule>> rules = new ArrayList<>();
    private final Map<String, Expr> scope = new LinkedHashMap<>(Map.of("t", time));
    private final Map<String, String> kinds = new HashMap<>(Map.of("t", "the time"));

    /** Every use of each logged name. */
    private final Map<String, List<Object>> logs = new LinkedHashMap<>();

    public Declarations(String name) {
        this.name = name;
    }

    public Expr declare(String name, String kind, Expr value) {
        claim(name, kind);
        if (value.width() != 1) {
            throw new ModelException("'" + name + "' must be a scalar, not an array of " + value.width());
        }
        scope.put(name, value);
        return value;
    }

    /** Takes a name, which formulas cannot use. */
    public void claim(String name, String kind) {
        if (name.isBlank() || name.endsWith(".")) {
            throw new ModelException(kind + " needs a name");
        }
        String earlier = kinds.putIfAbsent(name, kind);
        if (earlier != null) {
            throw new ModelException("'" + name + "' is already " + earlier + ", so it cannot also name " + kind);
        }
    }

    /** Formulas see the latest use of the name. Logging the time or a state under its own name changes nothing. */
    public void log(String name, Object value) {
        if (isOwnName(name, value)) {
            return;
        }
        if (!logs.containsKey(name) && !(value instanceof Expr)) {
            claim(name, SIGNAL);
        }
        Structure.map(name, value, new HashMap<>(), (element, scalar) -> {
            if (logs.containsKey(name)) {
                kinds.remove(element, SIGNAL);
            }
            return declare(element, SIGNAL, scalar);
        });
        logs.computeIfAbsent(name, unused -> new ArrayList<>()).add(value);
    }

    /** Whether each scalar of the value is the time or the state that its name already stands for. */
    private boolean isOwnName(String name, Object value) {
        Map<String, Expr> scalars = Structure.scalars(name, value);
        for (Map.Entry<String, Expr> scalar : scalars.entrySet()) {
            Expr own = scalar.getKey().equals("t") ? time : states.get(scalar.getKey());
            if (!scalar.getValue().equals(own)) {
                return false;
            }
        }
        return true;
    }

    /** The names as a formula in a scope sees them: the scope's own first, and then those of the scopes around it. */
    public Map<String, Expr> seenFrom(String prefix) {
        return new AbstractMap<>() {
            @Override
            public @Nullable Expr get(@Nullable Object key) {
                String outer = prefix;
                while (!outer.isEmpty() && !scope.containsKey(outer + key)) {
                    outer = outer.substring(0, outer.lastIndexOf('.', outer.length() - 2) + 1);
                }
                return scope.get(outer + key);
            }

            @Override
            public Set<Map.Entry<String, Expr>> entrySet() {
                return scope.entrySet();
            }
        };
    }

    public Definition build() {
        if (states.isEmpty()) {
            throw new ModelException("model '" + name + "' has no states");
        }
        Heap.require(BYTES_PER_STATE * states.size(), states.size() + " states");
        Map<String, Expr> initialByName = new LinkedHashMap<>();
        Map<String, Expr> rateByName = new LinkedHashMap<>();
        states.forEach((stateName, state) -> {
            if (!rates.containsKey(state)) {
                throw new ModelException(
                        "state '" + stateName + "' has no rate; give it one, or declare it with discreteState");
            }
            initialByName.put(stateName, initials.get(state));
            rateByName.put(stateName, rates.get(state));
        });
        Map<String, Shape> allShapes = new HashMap<>(shapes);
        Map<String, Expr> signals = new LinkedHashMap<>();
        logs.forEach((logged, uses) -> addSignals(logged, uses, signals, allShapes));
        Map<String, Expr> allNames = new LinkedHashMap<>(scope);
        allNames.putAll(signals);
        return new Definition(
                name,
                new NamedExpressions(allNames),
                new NamedExpressions(states),
                new NamedExpressions(initialByName),
                new NamedExpressions(rateByName),
                new NamedExpressions(signals),
                new NamedExpressions(scenarioValues),
                new ParameterLayout(parameters, networks.values(), scope),
                Map.copyOf(allShapes),
                rules.stream().map(Supplier::get).toList(),
                constant(0));
    }

    /** A name that is logged several times gains a first dimension, which counts the uses. */
    private void addSignals(String logged, List<Object> uses, Map<String, Expr> signals, Map<String, Shape> allShapes) {
        List<String> elements = new ArrayList<>();
        Set<List<Integer>> dimensions = new LinkedHashSet<>();
        for (int use = 0; use < uses.size(); use++) {
            String own = uses.size() == 1 ? logged : logged + "[" + use + "]";
            Structure.map(own, uses.get(use), allShapes, (element, scalar) -> {
                if (states.containsKey(element) || signals.putIfAbsent(element, scalar) != null) {
                    throw new ModelException(
                            "'" + element + "' names two values; it is also a use of the signal '" + logged + "'");
                }
                elements.add(element);
                return scalar;
            });
            Shape shape = allShapes.get(own);
            dimensions.add(shape == null ? List.of() : shape.dimensions());
        }
        if (dimensions.size() > 1) {
            throw new ModelException("signal '" + logged + "' is logged with different shapes: " + dimensions);
        }
        if (uses.size() > 1) {
            List<Integer> stacked = new ArrayList<>(List.of(uses.size()));
            stacked.addAll(dimensions.iterator().next());
            allShapes.put(logged, new Shape(List.copyOf(stacked), List.copyOf(elements)));
        }
    }
}
