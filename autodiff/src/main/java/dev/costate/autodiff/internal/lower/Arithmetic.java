package dev.costate.autodiff.internal.lower;

import dev.costate.autodiff.internal.Op;

/** Element-wise operations on doubles, for folding constants and for what generated code does not do inline. */
public final class Arithmetic {
    /** Below this, subtracting a multiple of pi/2 held in three doubles loses no accuracy. */
    public static final double LARGE_ANGLE = 0x1p40;

    private Arithmetic() {}

    /** The value of an operation of one or two operands. One that has a single operand ignores {@code b}. */
    public static double apply(Op op, double a, double b) {
        return switch (op) {
            case ADD -> a + b;
            case SUB -> a - b;
            case MUL -> a * b;
            case MASKED_MUL -> a == 0 ? 0 : a * b;
            case DIV -> a / b;
            case NEG -> -a;
            case POW -> Math.pow(a, b);
            case SQRT -> Math.sqrt(a);
            case EXP -> Math.exp(a);
            case LOG -> Math.log(a);
            case LOG10 -> Math.log10(a);
            case SIN -> Math.sin(a);
            case COS -> Math.cos(a);
            case TAN -> Math.tan(a);
            case ASIN -> Math.asin(a);
            case ACOS -> Math.acos(a);
            case ATAN -> Math.atan(a);
            case ATAN2 -> Math.atan2(a, b);
            case SINH -> Math.sinh(a);
            case COSH -> Math.cosh(a);
            case TANH -> Math.tanh(a);
            case SIGMOID -> 1 / (1 + Math.exp(-a));
            case SOFTPLUS -> Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a)));
            case HYPOT -> Math.hypot(a, b);
            case ABS -> Math.abs(a);
            case SIGN -> Math.signum(a);
            case FLOOR -> Math.floor(a);
            case MIN -> Math.min(a, b);
            case MAX -> Math.max(a, b);
            case LESS -> a < b ? 1 : 0;
            case LESS_EQUAL -> a <= b ? 1 : 0;
            case EQUAL -> a == b ? 1 : 0;
            default -> throw new IllegalStateException(op + " is not a function of one or two numbers");
        };
    }

    /** Whether an operation on constants is to be replaced by what {@link #apply} gives. */
    static boolean folds(Op op) {
        return switch (op) {
            case COPY, ERFC, SHIFT_LEFT, SHIFT_RIGHT, BIT_AND, BIT_XOR, LIMIT, FOLD_ANGLE -> false;
            default -> op.isElementwise() && op.arity() <= 2;
        };
    }

    // Generated code calls the remaining methods by name. Each computes the Op of the same name.

    public static double limit(double value, double bound) {
        return Math.abs(value) > bound ? Math.copySign(bound, value) : value;
    }

    public static double foldAngle(double angle) {
        return Math.abs(angle) > LARGE_ANGLE ? LargeAngles.fold(angle) : angle;
    }

    public static double selectLess(double a, double b, double ifTrue, double ifFalse) {
        return a < b ? ifTrue : ifFalse;
    }

    public static double selectLessEqual(double a, double b, double ifTrue, double ifFalse) {
        return a <= b ? ifTrue : ifFalse;
    }

    public static double selectEqual(double a, double b, double ifTrue, double ifFalse) {
        return a == b ? ifTrue : ifFalse;
    }
}
