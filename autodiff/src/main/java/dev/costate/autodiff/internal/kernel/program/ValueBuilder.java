package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Turns a lowered graph into values, and ties its inputs and outputs to their ports. */
final class ValueBuilder {
    private final Lanes lanes;
    private final List<Value> ordered = new ArrayList<>();
    private final Map<ExprNode, Value> byNode = new HashMap<>();

    private ValueBuilder(Lanes lanes) {
        this.lanes = lanes;
    }

    /** The values in an order in which they can be computed. The results replace the output ports' nodes. */
    static List<Value> build(Lanes lanes, List<PortContents> ports, List<ExprNode> results) {
        ValueBuilder builder = new ValueBuilder(lanes);
        for (int port = 0; port < ports.size(); port++) {
            if (ports.get(port).role() != PortRole.OUTPUT) {
                builder.declareVariables(ports.get(port), port);
            }
        }
        for (ExprNode node : Graph.order(results)) {
            if (!builder.byNode.containsKey(node)) {
                builder.byNode.put(node, builder.translate(node));
            }
        }
        Iterator<ExprNode> result = results.iterator();
        for (int port = 0; port < ports.size(); port++) {
            if (ports.get(port).role() == PortRole.OUTPUT) {
                int row = 0;
                for (ExprNode declared : ports.get(port).nodes()) {
                    builder.placeResult(builder.valueOf(result.next()), port, row);
                    row += declared.width();
                }
            }
        }
        return builder.ordered;
    }

    private void declareVariables(PortContents contents, int port) {
        boolean varying = contents.role() == PortRole.INPUT;
        int row = 0;
        for (ExprNode variable : contents.nodes()) {
            if (variable.op() != Op.VARIABLE || byNode.containsKey(variable)) {
                throw new IllegalArgumentException("Inputs must be distinct variables, and " + variable + " is not");
            }
            Value value = new Value(variable, Op.VARIABLE, new Value[0], variable.width(), varying);
            value.port = port;
            value.row = row;
            value.shared = contents.role() == PortRole.SHARED;
            byNode.put(variable, value);
            row += variable.width();
        }
    }

    private Value translate(ExprNode node) {
        if (node.op() == Op.VARIABLE) {
            throw new IllegalArgumentException("The variable '" + node + "' has no value here");
        }
        Value[] operands = new Value[node.arity()];
        boolean varying = false;
        for (int i = 0; i < operands.length; i++) {
            operands[i] = valueOf(node.operand(i));
            varying |= operands[i].varying;
        }
        Value value = new Value(node, node.op(), operands, node.width(), varying);
        if (value.op == Op.PACK) {
            copyElementsInto(value);
        } else if (value.op == Op.ELEMENT || value.op == Op.SLICE) {
            makeView(value);
        } else if (value.needsOwnStatement()) {
            giveOperandsRows(value);
            transposeWeightsIfUseful(value);
        }
        ordered.add(value);
        // A single run loads neighbouring rows as one vector, so scattered weights are gathered once, when preparing.
        boolean gathers = lanes == Lanes.ONE && value.op == Op.SLICE && value.stride != 1;
        return gathers ? copy(value, false) : value;
    }

    /** Replaces each element of an array by a copy that lies in the array's own rows. */
    private void copyElementsInto(Value array) {
        for (int i = 0; i < array.operands.length; i++) {
            Value element = copy(array.operands[i], array.varying);
            element.home = array;
            element.indexInHome = i;
            array.operands[i] = element;
        }
    }

    /** Lets an element or a slice be read where it lies in its array. */
    private static void makeView(Value part) {
        Value array = part.operands[0];
        part.stride = (int) part.node.value();
        part.home = array.home;
        part.indexInHome = array.indexInHome + part.node.index() * array.stride;
    }

    /** An operation on whole arrays reads rows of lanes. Only a product's weights may lie in a shared port instead. */
    private void giveOperandsRows(Value reader) {
        for (int i = 0; i < reader.operands.length; i++) {
            Value operand = reader.operands[i];
            boolean mayBeShared = i == 0 && reader.isProduct();
            if (operand.op == Op.CONSTANT || (operand.home.shared && !mayBeShared)) {
                reader.operands[i] = copy(operand, false);
            }
        }
    }

    /** A single run takes neighbouring outputs of a layer as one vector, for which their weights must lie together. */
    private void transposeWeightsIfUseful(Value layer) {
        Value weights = layer.operands[0];
        if (lanes == Lanes.ONE && layer.op == Op.DENSE && layer.width >= Lanes.WIDEST_VECTOR && !weights.varying) {
            layer.operands[0] = new Value(layer.node, Op.BY_INPUT, new Value[] {weights}, weights.width, false);
            ordered.add(layer.operands[0]);
        }
    }

    /** Computes the result in its output rows where it can, and copies it there otherwise. */
    private void placeResult(Value result, int port, int row) {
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

    private Value valueOf(ExprNode node) {
        return Objects.requireNonNull(byNode.get(node));
    }
}
