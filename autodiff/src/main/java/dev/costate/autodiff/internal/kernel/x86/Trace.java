package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.backend.BackendRefusal;
import dev.costate.autodiff.internal.kernel.program.Value;
import dev.costate.autodiff.internal.kernel.x86.TraceNode.Kind;
import dev.costate.autodiff.internal.lower.Arithmetic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Straight-line code on as many values as it likes, in the processor's own operations. {@link TraceEmitter} gives it registers. */
final class Trace {
    /** The nodes that take code, in order. */
    final List<TraceNode> nodes = new ArrayList<>();

    /** The width of inputs that serve nodes of every width. */
    final int widest;

    private final RoutineFrame frame;
    private final Map<Double, TraceNode> constants = new HashMap<>();

    /** How much of the spill area is taken before any register is spilled. */
    private int reservedBytes = AngleFolding.SCRATCH_BYTES;

    Trace(RoutineFrame frame, int widest) {
        this.frame = frame;
        this.widest = widest;
    }

    int reservedBytes() {
        return reservedBytes;
    }

    /** A value that memory holds until the trace has last read it. */
    TraceNode input(int width, Location location) {
        var node = new TraceNode(Kind.INPUT, width);
        node.location = location;
        return node;
    }

    TraceNode constant(double number) {
        // A boxed double tells the two zeros apart.
        TraceNode node = constants.get(number);
        if (node == null) {
            node = input(widest, new Location.Fixed(frame.constants.of(number)));
            constants.put(number, node);
        }
        return node;
    }

    void store(int width, Location location, TraceNode value) {
        add(new TraceNode(Kind.STORE, width, value)).location = location;
    }

    /** The elements of a vector as single doubles, by way of memory. */
    List<TraceNode> elements(int width, TraceNode vector) {
        Memory place = frame.spillArea(reservedBytes, RoutineFrame.CACHE_LINE);
        reservedBytes += RoutineFrame.CACHE_LINE;
        store(width, new Location.Fixed(place), vector);
        List<TraceNode> elements = new ArrayList<>();
        for (int i = 0; i < width; i++) {
            elements.add(input(1, new Location.Fixed(place.plus(i * Double.BYTES))));
        }
        return elements;
    }

    /** The result of an element-wise value of a program, given the nodes of its operands. */
    TraceNode apply(Value value, int width, TraceNode[] x) {
        return switch (value.op()) {
            case COPY -> x[0];
            case ADD -> binary(VectorOp.ADD, width, x[0], x[1]);
            case SUB -> binary(VectorOp.SUBTRACT, width, x[0], x[1]);
            case MUL -> binary(VectorOp.MULTIPLY, width, x[0], x[1]);
            case DIV -> binary(VectorOp.DIVIDE, width, x[0], x[1]);
            case BIT_AND -> binary(VectorOp.AND, width, x[0], x[1]);
            case BIT_XOR -> binary(VectorOp.XOR, width, x[0], x[1]);
            case NEG -> binary(VectorOp.XOR, width, x[0], constant(-0.0));
            case ABS -> absolute(width, x[0]);
            case MIN -> minimum(width, x[0], x[1]);
            case MAX -> maximum(width, x[0], x[1]);
            case LIMIT -> limit(width, x[0], value.operands().get(1).constant());
            case SQRT -> add(new TraceNode(Kind.SQUARE_ROOT, width, x));
            case FMA -> add(new TraceNode(Kind.FMA, width, x));
            case SHIFT_LEFT -> withImmediate(Kind.SHIFT, width, value.shiftCount(), x);
            case SHIFT_RIGHT -> withImmediate(Kind.SHIFT, width, -value.shiftCount(), x);
            case SELECT_LESS -> withImmediate(Kind.SELECT, width, VectorAssembler.LESS, x);
            case SELECT_LESS_EQUAL -> withImmediate(Kind.SELECT, width, VectorAssembler.LESS_EQUAL, x);
            case SELECT_EQUAL -> withImmediate(Kind.SELECT, width, VectorAssembler.EQUAL, x);
            case FOLD_ANGLE ->
                add(new TraceNode(
                        Kind.FOLD_ANGLE, width, x[0], constant(Arithmetic.LARGE_ANGLE), absolute(width, x[0])));
            default ->
                throw new BackendRefusal("No instruction computes " + value.op().label());
        };
    }

    TraceNode binary(VectorOp op, int width, TraceNode first, TraceNode second) {
        TraceNode node = add(new TraceNode(Kind.BINARY, width, first, second));
        node.op = op;
        return node;
    }

    private TraceNode absolute(int width, TraceNode x) {
        // The mask has every bit but the sign. As a double it is a NaN, which the pool keeps bit for bit.
        var mask = new Location.Fixed(frame.constants.of(Double.longBitsToDouble(Long.MAX_VALUE)));
        return binary(VectorOp.AND, width, x, input(widest, mask));
    }

    /** The instruction, taken both ways round, gives both operands just where Java's rules differ. Joining their bits keeps a NaN or a negative zero. */
    private TraceNode minimum(int width, TraceNode a, TraceNode b) {
        return binary(VectorOp.OR, width, binary(VectorOp.MINIMUM, width, a, b), binary(VectorOp.MINIMUM, width, b, a));
    }

    /** As for the minimum, but zeros of both signs then differ by a negative zero, and subtracting that makes a positive one. */
    private TraceNode maximum(int width, TraceNode a, TraceNode b) {
        TraceNode one = binary(VectorOp.MAXIMUM, width, a, b);
        TraceNode other = binary(VectorOp.MAXIMUM, width, b, a);
        return binary(
                VectorOp.SUBTRACT,
                width,
                binary(VectorOp.OR, width, one, other),
                binary(VectorOp.XOR, width, one, other));
    }

    /** A NaN is the second operand of both instructions, and so passes through. */
    private TraceNode limit(int width, TraceNode x, double bound) {
        return binary(VectorOp.MAXIMUM, width, constant(-bound), binary(VectorOp.MINIMUM, width, constant(bound), x));
    }

    private TraceNode withImmediate(Kind kind, int width, int immediate, TraceNode[] operands) {
        TraceNode node = add(new TraceNode(kind, width, operands));
        node.immediate = immediate;
        return node;
    }

    private TraceNode add(TraceNode node) {
        for (TraceNode operand : node.operands) {
            operand.addUse(nodes.size());
        }
        nodes.add(node);
        return node;
    }
}
