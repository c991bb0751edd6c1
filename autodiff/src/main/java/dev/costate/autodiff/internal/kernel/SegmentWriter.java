package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.Op;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes the method that computes a segment for one lane, or for one vector of lanes. */
final class SegmentWriter {
    private static final int PORTS = 0;
    private static final int LANE = 1;
    private static final int ROW = 2;
    /** The index of the current lane in the loop's current row, as if the array began at row 0. */
    private static final int CURSOR = 3;

    private final Segment segment;
    private final Lanes lanes;
    private final Instructions instructions;
    private final RoutineClass routineClass;
    private final MethodVisitor code;
    private final Map<Value, Integer> locals = new HashMap<>();
    private final Map<Integer, Integer> portLocals = new HashMap<>();
    private int nextLocal = CURSOR + 1;

    SegmentWriter(Segment segment, Lanes lanes, Instructions instructions) {
        this.segment = segment;
        this.lanes = lanes;
        this.instructions = instructions;
        routineClass = new RoutineClass(lanes, instructions.width());
        code = routineClass.body();
    }

    Routine load() {
        bound(LANE, lanes.count() - 1);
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
            }
            if (value.op == Op.SUM) {
                pushConstant(0);
                assign(value);
            }
        }
        Label top = new Label();
        code.visitInsn(Opcodes.ICONST_0);
        code.visitVarInsn(Opcodes.ISTORE, ROW);
        code.visitLabel(top);
        bound(ROW, 2 * Integer.highestOneBit(segment.span()) - 1);
        pushRowTimes(lanes.count());
        code.visitVarInsn(Opcodes.ILOAD, LANE);
        code.visitInsn(Opcodes.IADD);
        code.visitVarInsn(Opcodes.ISTORE, CURSOR);
        segment.values().forEach(this::compute);
        code.visitIincInsn(ROW, 1);
        code.visitVarInsn(Opcodes.ILOAD, ROW);
        code.visitLdcInsn(segment.span());
        code.visitJumpInsn(Opcodes.IF_ICMPLT, top);
        for (Value value : segment.values()) {
            if (value.op == Op.SUM) {
                store(value);
            }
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
        if (!locals.containsKey(value)) {
            if (value.op == Op.CONSTANT) {
                pushConstant(value.node.value());
            } else if (value.home.shared) {
                instructions.broadcast(code, () -> pushShared(value));
            } else {
                instructions.load(code, () -> pushAddress(value));
            }
            assign(value);
        }
        code.visitVarInsn(instructions.type().getOpcode(Opcodes.ILOAD), local(value));
    }

    /**
     * Straight SIMD code reads constants from an array, since one instruction broadcasts those and a literal takes two. A
     * loop does better with literals, which stay in registers.
     */
    private void pushConstant(double number) {
        boolean fromArray = instructions.width() > 1 && segment.span() == 1;
        instructions.broadcast(
                code, fromArray ? () -> routineClass.pushFromArray(number) : () -> code.visitLdcInsn(number));
    }

    private void pushShared(Value value) {
        pushPort(value.home.port);
        code.visitLdcInsn(value.offset(lanes));
        if (value.width > 1) {
            pushRowTimes(value.stride);
            code.visitInsn(Opcodes.IADD);
        }
        code.visitInsn(Opcodes.DALOAD);
    }

    /**
     * Masks an index without changing it. Knowing its range, HotSpot folds offsets into addresses; and it does not see a
     * counted loop, of which it would compile three or more copies.
     */
    private void bound(int local, int mask) {
        code.visitVarInsn(Opcodes.ILOAD, local);
        code.visitLdcInsn(mask);
        code.visitInsn(Opcodes.IAND);
        code.visitVarInsn(Opcodes.ISTORE, local);
    }

    private void pushRowTimes(int factor) {
        code.visitVarInsn(Opcodes.ILOAD, ROW);
        code.visitLdcInsn(factor);
        code.visitInsn(Opcodes.IMUL);
    }

    private void pushAddress(Value value) {
        pushIndexed(value.home.port, value.width == 1 ? LANE : CURSOR, value.offset(lanes));
    }

    private void pushIndexed(int port, int base, int offset) {
        pushPort(port);
        code.visitLdcInsn(offset);
        if (base == CURSOR || lanes != Lanes.ONE) {
            code.visitVarInsn(Opcodes.ILOAD, base);
            code.visitInsn(Opcodes.IADD);
        }
    }

    /** Loops test at the bottom, so a local first set inside one is also set after it. */
    private void pushPort(int port) {
        Integer local = portLocals.get(port);
        if (local == null) {
            local = nextLocal++;
            portLocals.put(port, local);
            code.visitVarInsn(Opcodes.ALOAD, PORTS);
            code.visitLdcInsn(port);
            code.visitInsn(Opcodes.AALOAD);
            code.visitVarInsn(Opcodes.ASTORE, local);
        }
        code.visitVarInsn(Opcodes.ALOAD, local);
    }

    private void assign(Value value) {
        code.visitVarInsn(instructions.type().getOpcode(Opcodes.ISTORE), local(value));
    }

    private int local(Value value) {
        Integer local = locals.get(value);
        if (local == null) {
            local = nextLocal;
            nextLocal += instructions.type().getSize();
            locals.put(value, local);
        }
        return local;
    }
}
