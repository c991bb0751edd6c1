package dev.costate.ode;

import dev.costate.ode.internal.solve.GridPass;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Solves a model on given nodes, in both directions from the one at which its span starts: three classical Runge-Kutta steps, and then Adams-Bashforth steps
 * of order 4. Choose it where the stepping is part of a published model. It has no error control.
 */
public final class NodeGrid implements Serializable {
    private static final int FEWEST_NODES = 6;

    private final double[] nodes;

    private NodeGrid(double[] nodes) {
        this.nodes = nodes;
    }

    public static NodeGrid of(double... nodes) {
        if (nodes.length < FEWEST_NODES
                || !IntStream.range(1, nodes.length)
                        .allMatch(i -> nodes[i] > nodes[i - 1] && Double.isFinite(nodes[i] - nodes[i - 1]))) {
            throw new ModelException("a grid needs " + FEWEST_NODES + " or more nodes, in increasing order");
        }
        return new NodeGrid(nodes.clone());
    }

    /**
     * Each run holds every node, so the simulation's solver, saving and stop play no part. The first steps go backward, unless the start is one of the first three nodes.
     * The model may have one trigger, which sets states after every step.
     */
    public List<Run> run(Simulation simulation, Parameters parameters) {
        return GridPass.simulate(simulation, parameters, nodes);
    }
}
