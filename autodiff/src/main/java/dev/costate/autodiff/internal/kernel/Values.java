package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Turns a lowered graph into values, and ties its inputs and outputs to their ports. */
final class Values {
    private final List<Value> ordered = new ArrayList<>();
    private final Map<Node, Value> byNode = new HashMap<>();

    private final Lanes lanes;

    private Values(Lanes lanes) {
        this.lanes = lanes;
    }

    /** The values in an order in which they can be computed. The results replace the output ports' nodes. */
    static List<Value> of(Lanes lanes, List<KernelBuilder.Port> ports, List<Node> results) {
        Values values = new Values(lanes);
        for (int port = 0; port < ports.size(); port++) {
            if (ports.get(port).role() != KernelBuilder.Role.OUTPUT) {
                values.declare(ports.get(port), port);
            }
        }
        for (Node node : Graph.order(results)) {
            if (!values.byNode.containsKey(node)) {
                values.byNode.put(node, values.translate(node));
            }
        }
        Iterator<Node> result = results.iterator();
        for (int port = 0; port < ports.size(); port++) {
            if (ports.get(port).role() == KernelBuilder.Role.OUTPUT) {
                int row = 0;
                for (Node declared : ports.get(port).nodes()) {
                    values.deliver(values.get(result.next()), port, row);
                    row += declared.width();
                }
            }
        }
        return values.ordered;
    }

    private void declare(KernelBuilder.Port declaration, int port) {
        int row = 0;
        for (Node variable : declaration.nodes()) {
            Value value = new Value(
                    variable,
                    Op.VARIABLE,
                    new Value[0],
                    variable.width(),
                    declaration.role() == KernelBuilder.Role.INPUT);
            value.port = port;
            value.row = row;
            value.shared = declaration.role() == KernelBuilder.Role.SHARED;
            row += variable.width();
            if (variable.op() != Op.VARIABLE || byNode.put(variable, value) != null) {
                throw new IllegalArgumentException("Inputs must be distinct variables, and " + variable + " is not");
            }
        }
    }

    private Value translate(Node node) {
        if (node.op() == Op.VARIABLE) {
            throw new IllegalArgumentException("The variable '" + node + "' has no value here");
        }
        Value[] operands = new Value[node.arity()];
        boolean varying = false;
        for (int i = 0; i < operands.length; i++) {
            operands[i] = get(node.operand(i));
            varying |= operands[i].varying;
        }
        Value value = new Value(node, node.op(), operands, node.width(), varying);
        for (int i = 0; i < operands.length; i++) {
            if (node.op() == Op.PACK) {
                operands[i] = copy(operands[i], varying);
                operands[i].home = value;
                operands[i].indexInHome = i;
            } else if (value.isRoutine() && !isReadableByRoutine(operands[i], node.op(), i)) {
                operands[i] = copy(operands[i], false);
            }
        }
        if (lanes == Lanes.ONE
                && node.op() == Op.DENSE
                && node.width() >= Segment.LEAST_ROWS_IN_VECTORS
                && !operands[0].varying) {
            operands[0] = new Value(node, Op.BY_INPUT, new Value[] {operands[0]}, operands[0].width, false);
            ordered.add(operands[0]);
        }
        if (node.op() == Op.ELEMENT || node.op() == Op.SLICE) {
            value.stride = (int) node.value();
            value.home = operands[0].home;
            value.indexInHome = operands[0].indexInHome + node.index() * operands[0].stride;
        }
        ordered.add(value);
        // A single run loads neighbouring rows as one vector, so scattered weights are gathered once, when preparing.
        return lanes == Lanes.ONE && node.op() == Op.SLICE && value.stride != 1 ? copy(value, false) : value;
    }

    private static boolean isReadableByRoutine(Value operand, Op routine, int position) {
        boolean weights = position == 0 && (routine == Op.DENSE || routine == Op.TRANSPOSED);
        return operand.op != Op.CONSTANT && (weights || !operand.home.shared);
    }

    /** Computes the result in its output rows where it can, and copies it there otherwise. */
    private void deliver(Value result, int port, int row) {
        boolean inPlace = result.varying && result.home == result && !result.isStored();
        Value stored = inPlace ? result : copy(result, true);
        stored.port = port;
        stored.row = row;
    }

    private Value copy(Value source, boolean varying) {
        Value copy = new Value(source.node, Op.COPY, new Value[] {source}, source.width, varying);
        ordered.add(copy);
        return copy;
    }

    private Value get(Node node) {
        return Objects.requireNonNull(byNode.get(node));
    }
}
