package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.common.Suggestions;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;

/** Where each parameter lies in the flat array that kernels read: the scalars, then each layer's weights and biases. */
public final class ParameterLayout implements Serializable {
    /** A named part of the array. */
    public record Entry(List<Integer> shape, int offset, int size, boolean frozen) implements Serializable {}

    /** A variable of the graph, which is a scalar or a whole layer. */
    public record Slot(Expr variable, int offset, boolean frozen) implements Serializable {}

    private final List<Parameter> scalars;
    private final List<Network> networks;
    private final Map<String, Entry> entries = new LinkedHashMap<>();
    private final List<Slot> slots = new ArrayList<>();
    private final List<String> names;
    private int size;

    public ParameterLayout(List<Parameter> scalars, Collection<Network> networks, Map<String, Expr> scope) {
        this.scalars = List.copyOf(scalars);
        this.networks = List.copyOf(networks);
        for (Parameter scalar : scalars) {
            slots.add(new Slot(Objects.requireNonNull(scope.get(scalar.name())), size, scalar.frozen()));
            add(scalar.name(), List.of(), 1, scalar.frozen());
        }
        for (Network network : networks) {
            for (int layer = 0; layer < network.shape().layers(); layer++) {
                int outputs = network.shape().outputs(layer);
                int inputs = network.shape().inputs(layer);
                slots.add(new Slot(network.weights().get(layer), size, network.frozen()));
                add(
                        network.name() + "." + layer + ".weight",
                        List.of(outputs, inputs),
                        outputs * inputs,
                        network.frozen());
                add(network.name() + "." + layer + ".bias", List.of(outputs), outputs, network.frozen());
            }
        }
        names = List.copyOf(entries.keySet());
    }

    private void add(String name, List<Integer> shape, int count, boolean frozen) {
        if (entries.put(name, new Entry(shape, size, count, frozen)) != null) {
            throw new ModelException("two parameters are named '" + name + "'");
        }
        size += count;
    }

    public int size() {
        return size;
    }

    public List<String> names() {
        return names;
    }

    public List<Slot> slots() {
        return Collections.unmodifiableList(slots);
    }

    public List<Expr> variables() {
        return slots.stream().map(Slot::variable).toList();
    }

    List<Parameter> scalars() {
        return scalars;
    }

    List<Network> networks() {
        return networks;
    }

    public Entry entry(String name) {
        Entry entry = entries.get(name);
        if (entry == null) {
            throw new ModelException(Suggestions.unknown("parameter", name, names));
        }
        return entry;
    }

    /** The parameter that holds this element of the flat array. */
    public String nameAt(int index) {
        return names.stream()
                .filter(name -> index < entry(name).offset() + entry(name).size())
                .findFirst()
                .orElseThrow();
    }

    /** The flat array of parameters that may have come from another model, which must have the same names and shapes. */
    public double[] valuesOf(Parameters parameters) {
        if (!parameters.names().equals(names)) {
            throw new ModelException("the model's parameters are " + names + ", not " + parameters.names());
        }
        for (String name : names) {
            if (!parameters.shape(name).equals(entry(name).shape())) {
                throw new ModelException("'" + name + "' must have the shape "
                        + entry(name).shape() + ", not " + parameters.shape(name));
            }
        }
        return parameters.toArray();
    }

    /** One bound for each element: its value if it is frozen, else the declared one, which a weight does not have. */
    public double[] bounds(double[] values, double unbounded, ToDoubleFunction<Parameter> declared) {
        double[] bounds = values.clone();
        for (Entry entry : entries.values()) {
            if (!entry.frozen()) {
                Arrays.fill(bounds, entry.offset(), entry.offset() + entry.size(), unbounded);
            }
        }
        for (Parameter scalar : scalars) {
            if (!scalar.frozen()) {
                bounds[entry(scalar.name()).offset()] = declared.applyAsDouble(scalar);
            }
        }
        return bounds;
    }

    /** Weights are uniform within sqrt(6 / (inputs + outputs)): Glorot and Bengio, AISTATS 2010. */
    double[] initialValues(long seed) {
        double[] values = new double[size];
        for (Parameter scalar : scalars) {
            values[entry(scalar.name()).offset()] = scalar.value();
        }
        SplittableRandom random = new SplittableRandom(seed);
        for (Entry entry : entries.values()) {
            if (entry.shape().size() == 2) {
                double limit =
                        Math.sqrt(6.0 / (entry.shape().get(0) + entry.shape().get(1)));
                for (int i = 0; i < entry.size(); i++) {
                    values[entry.offset() + i] = limit * (2 * random.nextDouble() - 1);
                }
            }
        }
        return values;
    }
}
