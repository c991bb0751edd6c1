package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.Op;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Writes the method that computes a segment for one lane, or for one vector of lanes. A single run has no lanes to fill a
 * vector with, so there a vector holds neighbouring rows of a loop.
 *
 * <p>A loop takes several rows at once, operation by operation, because one row is a chain of dependent operations that
 * leaves the processor waiting.
 */
final class SegmentWriter {
    /** With its sixteen registers, more than two strands only spill. */
    private static final int AVX2_WIDTH = 4;

    private static final int LANE = 1;
    private static final int ROW = 2;
    /** The index of the current lane in the loop's current row, as if the array began at row 0. */
    private static final int CURSOR = 3;

    /** A value in one of the rows that a turn takes. */
    private static final class Locals {
        final int[] byStrand = new int[Segment.MOST_STRANDS];
    }

    private final Segment segment;
    private final Lanes lanes;
    private final Instructions instructions;
    private final RoutineClass routineClass;
    private final MethodVisitor code;
    /** How many rows one value covers. */
    private final int rowsInValue;

    private final int strands;
    private final Map<Value, Locals> locals = new HashMap<>();
    private final Map<Integer, Integer> portLocals = new HashMap<>();
    private int nextLocal = CURSOR + 1;
    private int strand;

    SegmentWriter(Segment segment, Lanes lanes, Instructions instructions) {
        this.segment = segment;
        this.lanes = lanes;
        this.instructions = instructions;
        rowsInValue = lanes == Lanes.ONE ? instructions.width() : 1;
        strands = segment.strands(rowsInValue, instructions.width() == AVX2_WIDTH ? 2 : Segment.MOST_STRANDS);
        routineClass = new RoutineClass(lanes, instructions.width());
        code = routineClass.body();
    }

    Routine load() {
        routineClass.bound(LANE, lanes.count() - 1);
        if (segment.span() == 1) {
            segment.values().forEach(this::compute);
        } else {
            writeLoop();
        }
        return routineClass.load();
    }

    private void writeLoop() {
        for (Value value : segment.values()) {
            for (Value operand : value.operands) {
                if (operand.width == 1 && operand.op != Op.CONSTANT) {
                    push(operand);
                    code.visitInsn(instructions.type().getSize() == 2 ? Opcodes.POP2 : Opcodes.POP);
                }
                fetchPort(operand);
            }
            fetchPort(value);
            if (value.op == Op.SUM) {
                pushConstant(0);
                assign(value);
            }
        }
        routineClass.loop(ROW, segment.span(), strands * rowsInValue, this::writeTurn);
        for (Value value : segment.values()) {
            if (value.op == Op.SUM) {
                store(value);
            }
        }
    }

    private void writeTurn() {
        routineClass.combine(CURSOR, ROW, lanes.count(), LANE, 1);
        for (Value value : segment.values()) {
            for (strand = 0; strand < strands; strand++) {
                compute(value);
            }
        }
        strand = 0;
    }

    /** HotSpot would load the array again in every turn. */
    private void fetchPort(Value value) {
        if (value.isStored() && !portLocals.containsKey(value.home.port)) {
            pushPort(value.home.port);
            code.visitInsn(Opcodes.POP);
        }
    }

    private void compute(Value value) {
        boolean sum = value.op == Op.SUM;
        Value[] operands = sum ? new Value[] {value, value.operands[0]} : value.operands;
        int count = value.op == Op.SHIFT_LEFT || value.op == Op.SHIFT_RIGHT ? value.node.index() : 0;
        instructions.operate(code, sum ? Op.ADD : value.op, count, new Instructions.Operands() {
            @Override
            public void push(int index) {
                SegmentWriter.this.push(operands[index]);
            }

            @Override
            public double literal(int index) {
                return operands[index].node.value();
            }

            @Override
            public void pushAddress(int port, int row) {
                pushIndexed(port, LANE, lanes.at(row, 0));
            }
        });
        assign(value);
        if (!sum) {
            store(value);
        }
    }

    private void store(Value value) {
        if (value.isStored()) {
            instructions.store(code, () -> pushAddress(value), () -> push(value));
        }
    }

    private void push(Value value) {
        if (!locals.containsKey(value) || locals.get(value).byStrand[strandOf(value)] == 0) {
            if (value.op == Op.CONSTANT) {
                pushConstant(value.node.value());
            } else if (rowsInValue > 1 ? value.width > 1 : !value.home.shared) {
                instructions.load(code, () -> pushAddress(value));
            } else {
                instructions.broadcast(code, () -> {
                    pushAddress(value);
                    code.visitInsn(Opcodes.DALOAD);
                });
            }
            assign(value);
        }
        code.visitVarInsn(instructions.type().getOpcode(Opcodes.ILOAD), local(value));
    }

    /**
     * Straight SIMD code reads constants from an array, since one instruction broadcasts those and a literal takes two.
     * A loop does better with literals, which stay in registers.
     */
    private void pushConstant(double number) {
        boolean fromArray = instructions.width() > 1 && segment.span() == 1;
        instructions.broadcast(
                code, fromArray ? () -> routineClass.pushFromArray(number) : () -> code.visitLdcInsn(number));
    }

    private void pushRowTimes(int factor) {
        code.visitVarInsn(Opcodes.ILOAD, ROW);
        code.visitLdcInsn(factor);
        code.visitInsn(Opcodes.IMUL);
    }

    private void pushAddress(Value value) {
        int row = strandOf(value) * rowsInValue;
        if (!value.home.shared) {
            pushIndexed(value.home.port, value.width == 1 ? LANE : CURSOR, value.offset(lanes) + row * lanes.count());
            return;
        }
        pushPort(value.home.port);
        code.visitLdcInsn(value.offset(lanes) + row * value.stride);
        if (value.width > 1) {
            pushRowTimes(value.stride);
            code.visitInsn(Opcodes.IADD);
        }
    }

    private void pushIndexed(int port, int base, int offset) {
        pushPort(port);
        code.visitLdcInsn(offset);
        if (base == CURSOR || lanes != Lanes.ONE) {
            code.visitVarInsn(Opcodes.ILOAD, base);
            code.visitInsn(Opcodes.IADD);
        }
    }

    private void pushPort(int port) {
        Integer local = portLocals.get(port);
        if (local == null) {
            local = nextLocal++;
            portLocals.put(port, local);
            routineClass.fetchPort(port, local);
        }
        code.visitVarInsn(Opcodes.ALOAD, local);
    }

    private void assign(Value value) {
        code.visitVarInsn(instructions.type().getOpcode(Opcodes.ISTORE), local(value));
    }

    private int strandOf(Value value) {
        return value.width == 1 ? 0 : strand;
    }

    private int local(Value value) {
        int[] byStrand = locals.computeIfAbsent(value, unused -> new Locals()).byStrand;
        if (byStrand[strandOf(value)] == 0) {
            byStrand[strandOf(value)] = nextLocal;
            nextLocal += instructions.type().getSize();
        }
        return byStrand[strandOf(value)];
    }
}
