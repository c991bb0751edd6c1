package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.FusedLoop;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Writes the method that computes a {@link FusedLoop} for one lane, or for one vector of lanes. A single run has no lanes to
 * fill a vector with, so there a vector holds neighbouring rows. Each turn of the loop takes as many copies of the body as
 * {@link Interleaving} says.
 */
final class LoopWriter {
    // The method's first locals.
    private static final int LANE = RoutineClass.LANE;
    private static final int ROW = 2;

    /** The local that holds the index of the current lane in the loop's current row, as if the array began at row 0. */
    private static final int CURSOR = 3;

    /** Stands for a local that is not yet given out. It is the local of the ports, which no value can have. */
    private static final int UNASSIGNED = RoutineClass.PORTS;

    private final FusedLoop loop;
    private final Lanes lanes;
    private final Instructions instructions;
    private final RoutineClass routineClass;
    private final MethodVisitor code;

    /** How many rows one copy of the body covers. */
    private final int rowsInCopy;

    private final int copies;

    /** For each value, its local in each copy of the body. */
    private final Map<Value, int[]> valueLocals = new HashMap<>();

    private final Map<Integer, Integer> portLocals = new HashMap<>();
    private int nextLocal = CURSOR + 1;

    /** The copy of the body that is being written. */
    private int currentCopy;

    LoopWriter(FusedLoop loop, Lanes lanes, Instructions instructions) {
        this.loop = loop;
        this.lanes = lanes;
        this.instructions = instructions;
        rowsInCopy = lanes == Lanes.ONE ? instructions.width() : 1;
        copies = Interleaving.copies(loop, rowsInCopy, instructions.width());
        routineClass = new RoutineClass(lanes, instructions.width());
        code = routineClass.body();
    }

    Routine load() {
        routineClass.mask(LANE, lanes.count() - 1);
        if (loop.rows() == 1) {
            loop.values().forEach(this::compute);
        } else {
            writeLoop();
        }
        return routineClass.load();
    }

    private void writeLoop() {
        for (Value value : loop.values()) {
            hoistInvariants(value);
            if (value.op() == Op.SUM) {
                pushConstant(0);
                assign(value);
            }
        }
        routineClass.loop(ROW, loop.rows(), copies * rowsInCopy, this::writeTurn);
        for (Value value : loop.values()) {
            if (value.op() == Op.SUM) {
                store(value);
            }
        }
    }

    /** Loads a value's scalar operands and its arrays before the loop, since HotSpot would load them in every turn. */
    private void hoistInvariants(Value value) {
        for (Value operand : value.operands()) {
            if (operand.width() == 1 && operand.op() != Op.CONSTANT) {
                push(operand);
                code.visitInsn(instructions.type().getSize() == 2 ? Opcodes.POP2 : Opcodes.POP);
            }
            hoistPort(operand);
        }
        hoistPort(value);
    }

    private void hoistPort(Value value) {
        if (!value.isStored()) {
            return;
        }
        int port = Address.of(value, lanes).port();
        if (!portLocals.containsKey(port)) {
            pushPort(port);
            code.visitInsn(Opcodes.POP);
        }
    }

    private void writeTurn() {
        routineClass.setIndex(CURSOR, ROW, lanes.count(), LANE, 1);
        for (Value value : loop.values()) {
            for (int copy = 0; copy < copies; copy++) {
                currentCopy = copy;
                compute(value);
            }
        }
        currentCopy = 0;
    }

    private void compute(Value value) {
        if (value.op() == Op.SUM) {
            operate(Op.ADD, 0, List.of(value, value.operands().get(0)));
            assign(value);
            return;
        }
        boolean shifts = value.op() == Op.SHIFT_LEFT || value.op() == Op.SHIFT_RIGHT;
        operate(value.op(), shifts ? value.shiftCount() : 0, value.operands());
        assign(value);
        store(value);
    }

    private void operate(Op op, int shiftCount, List<Value> operands) {
        instructions.operate(code, op, shiftCount, new Instructions.Operands() {
            @Override
            public void push(int index) {
                LoopWriter.this.push(operands.get(index));
            }

            @Override
            public double literal(int index) {
                return operands.get(index).constant();
            }

            @Override
            public void pushAddress(int port, int row) {
                pushIndexed(port, LANE, lanes.at(row, 0));
            }
        });
    }

    private void store(Value value) {
        if (value.isStored()) {
            instructions.store(code, () -> pushAddress(value), () -> push(value));
        }
    }

    /** Pushes a value from its local, into which it is read on its first use. */
    private void push(Value value) {
        if (localsOf(value)[copyOf(value)] == UNASSIGNED) {
            read(value);
            assign(value);
        }
        code.visitVarInsn(instructions.type().getOpcode(Opcodes.ILOAD), local(value));
    }

    private void read(Value value) {
        if (value.op() == Op.CONSTANT) {
            pushConstant(value.constant());
        } else if (differsAcrossVector(value)) {
            instructions.load(code, () -> pushAddress(value));
        } else {
            instructions.broadcast(code, () -> {
                pushAddress(value);
                code.visitInsn(Opcodes.DALOAD);
            });
        }
    }

    private boolean differsAcrossVector(Value value) {
        boolean vectorHoldsRows = rowsInCopy > 1;
        return vectorHoldsRows ? value.width() > 1 : !Address.of(value, lanes).isShared();
    }

    /**
     * Straight SIMD code reads constants from an array, since one instruction broadcasts from there and a literal takes two.
     * A loop does better with literals, which stay in registers.
     */
    private void pushConstant(double number) {
        if (instructions.width() > 1 && loop.rows() == 1) {
            instructions.broadcast(code, () -> routineClass.pushFromArray(number));
        } else {
            instructions.broadcast(code, () -> code.visitLdcInsn(number));
        }
    }

    /** Pushes a value's array, and its index there for the current lane, turn and copy. */
    private void pushAddress(Value value) {
        Address address = Address.of(value, lanes);
        int offset = address.at(copyOf(value) * rowsInCopy, 0);
        if (!address.isShared()) {
            pushIndexed(address.port(), value.width() == 1 ? LANE : CURSOR, offset);
            return;
        }
        pushPort(address.port());
        code.visitLdcInsn(offset);
        if (value.width() > 1) {
            code.visitVarInsn(Opcodes.ILOAD, ROW);
            code.visitLdcInsn(address.stride());
            code.visitInsn(Opcodes.IMUL);
            code.visitInsn(Opcodes.IADD);
        }
    }

    /** Pushes a port's array, and an offset plus the index in a local. */
    private void pushIndexed(int port, int indexLocal, int offset) {
        pushPort(port);
        code.visitLdcInsn(offset);
        boolean alwaysZero = indexLocal == LANE && lanes == Lanes.ONE;
        if (!alwaysZero) {
            code.visitVarInsn(Opcodes.ILOAD, indexLocal);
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

    /** A scalar is the same in all copies of the body, so they share the first copy's. */
    private int copyOf(Value value) {
        return value.width() == 1 ? 0 : currentCopy;
    }

    private int[] localsOf(Value value) {
        return valueLocals.computeIfAbsent(value, unused -> new int[Interleaving.MOST_COPIES]);
    }

    private int local(Value value) {
        int[] locals = localsOf(value);
        int copy = copyOf(value);
        if (locals[copy] == UNASSIGNED) {
            locals[copy] = nextLocal;
            nextLocal += instructions.type().getSize();
        }
        return locals[copy];
    }
}
