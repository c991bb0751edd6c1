package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** The bytecode for one kind of value: a double, or a SIMD vector of them. Operands are on the stack unless it says otherwise. */
interface Instructions {
    /** Pushes things on the stack on behalf of an operation. */
    interface Operands {
        /** Pushes an operand. */
        void push(int index);

        /** The value of an operand that is a constant. */
        double literal(int index);

        /** Pushes a port's array and the index of the current lane in a row of it. */
        void pushAddress(int port, int row);
    }

    /** Roughly how much code an operation takes, in units of one addition. */
    static int cost(Op op) {
        return switch (op) {
            case SELECT_LESS, SELECT_LESS_EQUAL, SELECT_EQUAL, SHIFT_LEFT, SHIFT_RIGHT, BIT_AND, BIT_XOR -> 2;
            case FOLD_ANGLE -> 4;
            case LIMIT -> 5;
            default -> 1;
        };
    }

    /** How many lanes a value covers. */
    int width();

    /** The JVM type of a value. */
    Type type();

    /** Makes a value from the double that {@code number} pushes. */
    void broadcast(MethodVisitor code, Runnable number);

    /** Reads from the array and index that {@code address} pushes. */
    void load(MethodVisitor code, Runnable address);

    /** Writes what {@code value} pushes to the array and index that {@code address} pushes. */
    void store(MethodVisitor code, Runnable address, Runnable value);

    /** Replaces the operands on the stack by their sum, product or other plain arithmetic. */
    void combine(MethodVisitor code, Op op);

    /** Pushes the result of a lowered element-wise operation. Only a shift reads {@code shiftCount}. */
    void operate(MethodVisitor code, Op op, int shiftCount, Operands operands);
}
