package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.vectorapi.PreferredSpecies;
import dev.costate.autodiff.internal.kernel.vectorapi.ScalarFallback;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Bytecode on the Vector API. It never passes a vector to a method of ours, since one that is not inlined would box it. An
 * operation that is added here belongs in {@code ProfilePrimer} too.
 */
final class VectorInstructions implements Instructions {
    private static final String PACKAGE = "jdk/incubator/vector/";
    private static final String DOUBLES = PACKAGE + "DoubleVector";
    private static final String LONGS = PACKAGE + "LongVector";
    private static final String OPERATORS = PACKAGE + "VectorOperators";
    private static final String RETURNS_DOUBLES = ")L" + DOUBLES + ";";
    private static final String VECTOR = "L" + PACKAGE + "Vector;";
    private static final String SPECIES = "L" + PACKAGE + "VectorSpecies;";
    private static final String MASK = "L" + PACKAGE + "VectorMask;";

    private final int workPort;

    VectorInstructions(int workPort) {
        this.workPort = workPort;
    }

    @Override
    public int width() {
        return PreferredSpecies.WIDTH;
    }

    @Override
    public Type type() {
        return Type.getObjectType(DOUBLES);
    }

    @Override
    public void broadcast(MethodVisitor code, Runnable number) {
        create(code, "broadcast", "D", number);
    }

    @Override
    public void load(MethodVisitor code, Runnable address) {
        create(code, "fromArray", "[DI", address);
    }

    @Override
    public void store(MethodVisitor code, Runnable address, Runnable value) {
        value.run();
        address.run();
        invoke(code, DOUBLES, "intoArray", "([DI)V");
    }

    @Override
    public void combine(MethodVisitor code, Op op) {
        invoke(code, DOUBLES, op.label(), "(" + VECTOR.repeat(op.arity() - 1) + RETURNS_DOUBLES);
    }

    @Override
    public void operate(MethodVisitor code, Op op, int shiftCount, Operands operands) {
        switch (op) {
            case COPY -> operands.push(0);
            case ADD, SUB, MUL, DIV, MIN, MAX, NEG, ABS, SQRT, FMA -> {
                for (int i = 0; i < op.arity(); i++) {
                    operands.push(i);
                }
                combine(code, op);
            }
            case SELECT_LESS -> select(code, "LT", operands);
            case SELECT_LESS_EQUAL -> select(code, "LE", operands);
            case SELECT_EQUAL -> select(code, "EQ", operands);
            case LIMIT -> limit(code, operands);
            case SHIFT_LEFT -> shift(code, "LSHL", shiftCount, operands);
            case SHIFT_RIGHT -> shift(code, "LSHR", shiftCount, operands);
            case BIT_AND -> combineBits(code, "AND", operands);
            case BIT_XOR -> combineBits(code, "XOR", operands);
            case FOLD_ANGLE -> foldAngles(code, operands);
            default -> throw new IllegalStateException(op + " must be lowered before it is compiled");
        }
    }

    private static void create(MethodVisitor code, String factory, String argumentTypes, Runnable arguments) {
        code.visitFieldInsn(Opcodes.GETSTATIC, Type.getInternalName(PreferredSpecies.class), "DOUBLES", SPECIES);
        arguments.run();
        code.visitMethodInsn(
                Opcodes.INVOKESTATIC, DOUBLES, factory, "(" + SPECIES + argumentTypes + RETURNS_DOUBLES, false);
    }

    private static void select(MethodVisitor code, String comparison, Operands operands) {
        operands.push(3);
        operands.push(2);
        operands.push(0);
        pushOperator(code, comparison, "Comparison");
        operands.push(1);
        invoke(code, DOUBLES, "compare", "(" + operatorType("Comparison") + VECTOR + ")" + MASK);
        invoke(code, DOUBLES, "blend", "(" + VECTOR + MASK + RETURNS_DOUBLES);
    }

    /**
     * Limits a number by integer arithmetic on its bits, since a select takes four instructions on JDK 17. Adding all the bits
     * of a mantissa makes the size of a NaN, and of nothing else, negative; the minimum then leaves it alone. What the minimum
     * takes off the size is taken off the number.
     */
    private static void limit(MethodVisitor code, Operands operands) {
        long mantissa = (1L << 52) - 1;
        pushBits(code, operands, 0);
        code.visitInsn(Opcodes.DUP);
        withLiteral(code, "and", Long.MAX_VALUE);
        withLiteral(code, "add", mantissa);
        code.visitInsn(Opcodes.DUP);
        withLiteral(code, "min", Double.doubleToRawLongBits(operands.literal(1)) + mantissa);
        invoke(code, LONGS, "sub", "(" + VECTOR + ")L" + LONGS + ";");
        invoke(code, LONGS, "sub", "(" + VECTOR + ")L" + LONGS + ";");
        invoke(code, LONGS, "reinterpretAsDoubles", "(" + RETURNS_DOUBLES);
    }

    private static void withLiteral(MethodVisitor code, String method, long literal) {
        code.visitLdcInsn(literal);
        invoke(code, LONGS, method, "(J)L" + LONGS + ";");
    }

    private static void shift(MethodVisitor code, String direction, int count, Operands operands) {
        pushBits(code, operands, 0);
        pushOperator(code, direction, "Binary");
        code.visitLdcInsn((long) count);
        finishBits(code, "J");
    }

    private static void combineBits(MethodVisitor code, String operator, Operands operands) {
        pushBits(code, operands, 0);
        pushOperator(code, operator, "Associative");
        pushBits(code, operands, 1);
        finishBits(code, VECTOR);
    }

    private static void pushBits(MethodVisitor code, Operands operands, int index) {
        operands.push(index);
        invoke(code, DOUBLES, "reinterpretAsLongs", "()L" + LONGS + ";");
    }

    private static void finishBits(MethodVisitor code, String argumentType) {
        invoke(code, LONGS, "lanewise", "(" + operatorType("Binary") + argumentType + ")L" + LONGS + ";");
        invoke(code, LONGS, "reinterpretAsDoubles", "(" + RETURNS_DOUBLES);
    }

    /** Passes the angles to {@link ScalarFallback} in the work array's scratch rows, and reads the result from there. */
    private void foldAngles(MethodVisitor code, Operands operands) {
        store(code, () -> operands.pushAddress(workPort, 0), () -> operands.push(0));
        operands.pushAddress(workPort, 0);
        String owner = Type.getInternalName(ScalarFallback.class);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, owner, "foldAngles", "([DI)V", false);
        load(code, () -> operands.pushAddress(workPort, 0));
    }

    private static void pushOperator(MethodVisitor code, String name, String kind) {
        code.visitFieldInsn(Opcodes.GETSTATIC, OPERATORS, name, operatorType(kind));
    }

    private static String operatorType(String kind) {
        return "L" + OPERATORS + "$" + kind + ";";
    }

    private static void invoke(MethodVisitor code, String owner, String name, String descriptor) {
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, owner, name, descriptor, false);
    }
}
