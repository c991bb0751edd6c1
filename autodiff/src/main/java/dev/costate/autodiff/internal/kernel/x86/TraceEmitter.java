package dev.costate.autodiff.internal.kernel.x86;

import java.util.Objects;

/** Writes the instructions of a trace. Where an instruction can read its last source from memory, that may save a register. */
final class TraceEmitter {
    private final RoutineFrame frame;
    private final VectorAssembler vectors;
    private final RegisterAllocator registers;

    private TraceEmitter(RoutineFrame frame, Trace trace) {
        this.frame = frame;
        vectors = frame.vectors;
        registers = new RegisterAllocator(frame, trace);
    }

    /** Writes a trace. No vector register holds anything before it or after it. */
    static void emit(RoutineFrame frame, Trace trace) {
        var emitter = new TraceEmitter(frame, trace);
        for (TraceNode node : trace.nodes) {
            emitter.emit(node);
        }
    }

    private void emit(TraceNode node) {
        registers.begin(node);
        int result = switch (node.kind) {
            case STORE -> store(node);
            case BINARY -> binary(node);
            case SQUARE_ROOT, SHIFT -> unary(node);
            case FMA -> fusedMultiplyAdd(node);
            case SELECT -> select(node);
            case FOLD_ANGLE -> foldAngle(node);
            case INPUT -> throw new IllegalStateException("An input takes no code");
        };
        registers.releaseDeadOperands(node);
        if (result == TraceNode.NO_REGISTER) {
            return;
        }
        if (registers.dies(node)) {
            registers.giveBack(result);
        } else {
            registers.assign(node, result);
        }
    }

    private int store(TraceNode node) {
        TraceNode value = node.operands[0];
        int register = registers.read(value);
        vectors.store(node.width, memory(node), register);
        // A value that has been stored whole needs no spill.
        if (value.location == null && value.width == node.width) {
            value.location = node.location;
        }
        return TraceNode.NO_REGISTER;
    }

    private int binary(TraceNode node) {
        TraceNode first = node.operands[0];
        TraceNode second = node.operands[1];
        if (node.op.isCommutative()
                && !readsFromMemory(node.op, node, second)
                && readsFromMemory(node.op, node, first)) {
            first = node.operands[1];
            second = node.operands[0];
        }
        int firstRegister = registers.read(first);
        readUnlessFromMemory(node.op, node, second);
        int result = registers.takeForResult(node);
        apply(node.op, node.width, result, firstRegister, second);
        return result;
    }

    private int unary(TraceNode node) {
        int operand = registers.read(node.operands[0]);
        int result = registers.takeForResult(node);
        if (node.kind == TraceNode.Kind.SHIFT) {
            vectors.shift(node.width, result, operand, node.immediate);
        } else {
            vectors.squareRoot(node.width, result, operand);
        }
        return result;
    }

    /** The instruction overwrites one of its three operands, so it takes one that is no longer needed if there is any. */
    private int fusedMultiplyAdd(TraceNode node) {
        TraceNode a = node.operands[0];
        TraceNode b = node.operands[1];
        TraceNode addend = node.operands[2];
        if (isSpent(addend) || (!isSpent(a) && !isSpent(b))) {
            return readsFromMemory(VectorOp.FMA_231, node, a)
                    ? overwrite(VectorOp.FMA_231, node, addend, b, a)
                    : overwrite(VectorOp.FMA_231, node, addend, a, b);
        }
        TraceNode spent = isSpent(a) ? a : b;
        TraceNode factor = isSpent(a) ? b : a;
        return readsFromMemory(VectorOp.FMA_132, node, factor)
                ? overwrite(VectorOp.FMA_132, node, spent, addend, factor)
                : overwrite(VectorOp.FMA_213, node, spent, factor, addend);
    }

    private int overwrite(VectorOp op, TraceNode node, TraceNode target, TraceNode first, TraceNode second) {
        int firstRegister = registers.read(first);
        readUnlessFromMemory(op, node, second);
        int result = registers.readForOverwriting(target, node.width);
        apply(op, node.width, result, firstRegister, second);
        return result;
    }

    private int select(TraceNode node) {
        int first = registers.read(node.operands[0]);
        int ifTrue = registers.read(node.operands[2]);
        int ifFalse = registers.read(node.operands[3]);
        TraceNode second = node.operands[1];
        readUnlessFromMemory(VectorOp.COMPARE, node, second);
        // On AVX2 the comparison's outcome needs a register while all four operands are still wanted.
        int result = vectors.set == InstructionSet.AVX2 ? registers.take() : registers.takeForResult(node);
        if (second.register == TraceNode.NO_REGISTER) {
            vectors.compare(node.immediate, node.width, result, first, memory(second));
        } else {
            vectors.compare(node.immediate, node.width, result, first, second.register);
        }
        vectors.blend(node.width, result, ifFalse, ifTrue, result);
        return result;
    }

    private int foldAngle(TraceNode node) {
        int limit = registers.read(node.operands[1]);
        // Only this node reads the size, so the comparison may overwrite it.
        int size = registers.read(node.operands[2]);
        int result = registers.readForOverwriting(node.operands[0], node.width);
        vectors.compare(VectorAssembler.LESS, node.width, size, limit, size);
        frame.angleFolding().foldIfAny(node.width, result, size);
        return result;
    }

    /** Whether a value is in a register that is free after this instruction. */
    private boolean isSpent(TraceNode value) {
        return value.register != TraceNode.NO_REGISTER && registers.dies(value);
    }

    private boolean readsFromMemory(VectorOp op, TraceNode node, TraceNode operand) {
        return registers.staysInMemory(operand)
                && vectors.canRead(
                        op, node.width, Objects.requireNonNull(operand.location).isBroadcast());
    }

    private void readUnlessFromMemory(VectorOp op, TraceNode node, TraceNode operand) {
        if (!readsFromMemory(op, node, operand)) {
            registers.read(operand);
        }
    }

    private void apply(VectorOp op, int width, int result, int first, TraceNode second) {
        if (second.register == TraceNode.NO_REGISTER) {
            vectors.apply(op, width, result, first, memory(second));
        } else {
            vectors.apply(op, width, result, first, second.register);
        }
    }

    private static Memory memory(TraceNode node) {
        return Objects.requireNonNull(node.location).resolve();
    }
}
