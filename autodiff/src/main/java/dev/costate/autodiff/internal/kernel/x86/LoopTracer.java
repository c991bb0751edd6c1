package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.FusedLoop;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Value;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Traces some copies of a {@link FusedLoop}'s body, interleaved operation by operation. One copy is a chain of dependent
 * operations, which would leave the processor waiting.
 */
final class LoopTracer {
    /**
     * One copy of the body. In a block its vectors hold neighbouring lanes, and in a single run neighbouring rows.
     *
     * @param row its first row, counted from the loop's present one
     * @param lane its first lane, counted from the loop's present one
     */
    record Copy(int row, int lane, int width) {}

    /**
     * The registers that hold the loops' present places, in bytes. Each is null where that place is the start.
     *
     * @param lane the lane's place in a row
     * @param cursor the place of the lane's element in the present row
     * @param row the row's place in an array that all lanes share
     */
    record Indices(
            @Nullable Register lane,
            @Nullable Register cursor,
            @Nullable Register row) {}

    private final RoutineFrame frame;
    private final List<Copy> copies;
    private final Indices indices;
    private final Trace trace;

    /** For each value, its node in each copy. */
    private final Map<Value, TraceNode[]> nodes = new HashMap<>();

    private LoopTracer(RoutineFrame frame, List<Copy> copies, Indices indices) {
        this.frame = frame;
        this.copies = copies;
        this.indices = indices;
        trace = new Trace(frame, copies.get(0).width());
    }

    /**
     * Traces the copies, which come row by row and with the widest first.
     *
     * @param startsSums whether sums start from zero, and not from what earlier rows left in memory
     */
    static Trace trace(RoutineFrame frame, FusedLoop loop, List<Copy> copies, Indices indices, boolean startsSums) {
        var tracer = new LoopTracer(frame, copies, indices);
        for (Value value : loop.values()) {
            if (value.op() == Op.SUM) {
                tracer.addRows(value, startsSums);
            } else {
                tracer.compute(value);
            }
        }
        return tracer.trace;
    }

    private void compute(Value value) {
        TraceNode[][] operands = new TraceNode[value.operands().size()][];
        for (int i = 0; i < operands.length; i++) {
            operands[i] = nodes(value.operands().get(i));
        }
        TraceNode[] results = new TraceNode[copies.size()];
        for (int copy = 0; copy < results.length; copy++) {
            TraceNode[] inputs = new TraceNode[operands.length];
            for (int i = 0; i < inputs.length; i++) {
                inputs[i] = operands[i][copy];
            }
            int width = copies.get(copy).width();
            results[copy] = trace.apply(value, width, inputs);
            if (value.isStored()) {
                trace.store(width, location(value, copies.get(copy)), results[copy]);
            }
        }
        nodes.put(value, results);
    }

    /** Adds the copies' rows to a sum in their order, for each vector of lanes apart. */
    private void addRows(Value sum, boolean startsFromZero) {
        boolean alongRows = frame.lanes == Lanes.ONE;
        for (Copy first : copies) {
            if (first.row() != copies.get(0).row()) {
                return;
            }
            int width = alongRows ? 1 : first.width();
            Location place = location(sum, first);
            TraceNode total = startsFromZero ? trace.constant(0) : trace.input(width, place);
            for (int copy = 0; copy < copies.size(); copy++) {
                if (copies.get(copy).lane() == first.lane()) {
                    for (TraceNode term : terms(nodes(sum.operands().get(0))[copy], copies.get(copy))) {
                        total = trace.binary(VectorOp.ADD, width, total, term);
                    }
                }
            }
            trace.store(width, place, total);
        }
    }

    private List<TraceNode> terms(TraceNode node, Copy copy) {
        return frame.lanes == Lanes.ONE && copy.width() > 1 ? trace.elements(copy.width(), node) : List.of(node);
    }

    private TraceNode[] nodes(Value value) {
        TraceNode[] known = nodes.get(value);
        if (known == null) {
            known = inputs(value);
            nodes.put(value, known);
        }
        return known;
    }

    /** The nodes of a value that the loop does not compute. Copies that read the same element share one. */
    private TraceNode[] inputs(Value value) {
        TraceNode[] inputs = new TraceNode[copies.size()];
        if (value.op() == Op.CONSTANT) {
            Arrays.fill(inputs, trace.constant(value.constant()));
            return inputs;
        }
        Address address = Address.of(value, frame.lanes);
        for (int copy = 0; copy < inputs.length; copy++) {
            int first = 0;
            while (element(value, address, copies.get(first)) != element(value, address, copies.get(copy))) {
                first++;
            }
            inputs[copy] = first < copy
                    ? inputs[first]
                    : trace.input(copies.get(copy).width(), location(value, copies.get(copy)));
        }
        return inputs;
    }

    private static int element(Value value, Address address, Copy copy) {
        return address.at(value.width() == 1 ? 0 : copy.row(), copy.lane());
    }

    private Location location(Value value, Copy copy) {
        Address address = Address.of(value, frame.lanes);
        int element = element(value, address, copy);
        boolean isScalar = value.width() == 1;
        boolean isBroadcast = frame.lanes == Lanes.ONE ? isScalar : address.isShared();
        if (address.isShared()) {
            Register index = isScalar ? null : indices.row();
            return new Location.InPort(frame, address.port(), element, index, address.stride(), isBroadcast);
        }
        Register index = isScalar ? indices.lane() : indices.cursor();
        return new Location.InPort(frame, address.port(), element, index, 1, isBroadcast);
    }
}
