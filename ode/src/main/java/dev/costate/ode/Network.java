package dev.costate.ode;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** A network whose weights are parameters of a model. Every use of it shares those weights. */
public final class Network implements Serializable {
    private final String name;
    private final Mlp shape;
    private final boolean frozen;
    private final List<Expr> weights;

    Network(String name, Mlp shape, boolean frozen) {
        this.name = name;
        this.shape = shape;
        this.frozen = frozen;
        List<Expr> layers = new ArrayList<>();
        for (int layer = 0; layer < shape.layers(); layer++) {
            layers.add(variable(name + "." + layer, shape.weights(layer)));
        }
        weights = List.copyOf(layers);
    }

    public String name() {
        return name;
    }

    public Mlp shape() {
        return shape;
    }

    /** Whether gradients and training leave it out. */
    public boolean frozen() {
        return frozen;
    }

    public Vec apply(Expr... inputs) {
        return apply(Vec.of(inputs));
    }

    public Vec apply(Vec inputs) {
        if (inputs.size() != shape.inputs()) {
            throw new ModelException(
                    "network '" + name + "' takes " + shape.inputs() + " inputs, not " + inputs.size());
        }
        return shape.apply(weights, inputs);
    }

    /** For each layer an array of its weights, indexed [output][input], followed by its biases. Use it in a regulariser. */
    public List<Expr> weights() {
        return weights;
    }
}
