package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.lower.Arithmetic;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Bytecode on plain doubles. */
final class ScalarInstructions implements Instructions {
    private static final String MATH = "java/lang/Math";
    private static final String ARITHMETIC = Type.getInternalName(Arithmetic.class);

    @Override
    public int width() {
        return 1;
    }

    @Override
    public Type type() {
        return Type.DOUBLE_TYPE;
    }

    @Override
    public void broadcast(MethodVisitor code, Runnable number) {
        number.run();
    }

    @Override
    public void load(MethodVisitor code, Runnable address) {
        address.run();
        code.visitInsn(Opcodes.DALOAD);
    }

    @Override
    public void store(MethodVisitor code, Runnable address, Runnable value) {
        address.run();
        value.run();
        code.visitInsn(Opcodes.DASTORE);
    }

    @Override
    public void combine(MethodVisitor code, Op op) {
        switch (op) {
            case ADD -> code.visitInsn(Opcodes.DADD);
            case SUB -> code.visitInsn(Opcodes.DSUB);
            case MUL -> code.visitInsn(Opcodes.DMUL);
            case DIV -> code.visitInsn(Opcodes.DDIV);
            case NEG -> code.visitInsn(Opcodes.DNEG);
            default -> call(code, MATH, op.label(), op);
        }
    }

    @Override
    public void operate(MethodVisitor code, Op op, int shiftCount, Operands operands) {
        boolean onBits = op == Op.SHIFT_LEFT || op == Op.SHIFT_RIGHT || op == Op.BIT_AND || op == Op.BIT_XOR;
        for (int i = 0; i < op.arity(); i++) {
            operands.push(i);
            if (onBits) {
                code.visitMethodInsn(Opcodes.INVOKESTATIC, "java/lang/Double", "doubleToRawLongBits", "(D)J", false);
            }
        }
        switch (op) {
            case COPY -> {}
            case BIT_AND -> code.visitInsn(Opcodes.LAND);
            case BIT_XOR -> code.visitInsn(Opcodes.LXOR);
            case SHIFT_LEFT, SHIFT_RIGHT -> {
                code.visitIntInsn(Opcodes.BIPUSH, shiftCount);
                code.visitInsn(op == Op.SHIFT_LEFT ? Opcodes.LSHL : Opcodes.LUSHR);
            }
            case SELECT_LESS -> call(code, ARITHMETIC, "selectLess", op);
            case SELECT_LESS_EQUAL -> call(code, ARITHMETIC, "selectLessEqual", op);
            case SELECT_EQUAL -> call(code, ARITHMETIC, "selectEqual", op);
            case LIMIT -> call(code, ARITHMETIC, "limit", op);
            case FOLD_ANGLE -> call(code, ARITHMETIC, "foldAngle", op);
            default -> combine(code, op);
        }
        if (onBits) {
            code.visitMethodInsn(Opcodes.INVOKESTATIC, "java/lang/Double", "longBitsToDouble", "(J)D", false);
        }
    }

    private static void call(MethodVisitor code, String owner, String name, Op op) {
        code.visitMethodInsn(Opcodes.INVOKESTATIC, owner, name, "(" + "D".repeat(op.arity()) + ")D", false);
    }
}
