package dev.costate.autodiff.internal;

import java.util.Locale;

/** What a node computes. The element-wise operations must stay together, and checkpoints depend on the names. */
public enum Op {
    CONSTANT(0),
    VARIABLE(0),

    // Element-wise operations.
    ADD(2),
    SUB(2),
    MUL(2),
    DIV(2),
    NEG(1),
    POW(2),
    SQRT(1),
    EXP(1),
    LOG(1),
    LOG10(1),
    SIN(1),
    COS(1),
    TAN(1),
    ASIN(1),
    ACOS(1),
    ATAN(1),
    ATAN2(2),
    SINH(1),
    COSH(1),
    TANH(1),
    SIGMOID(1),
    SOFTPLUS(1),
    ERFC(1),
    HYPOT(2),
    ABS(1),
    SIGN(1),
    FLOOR(1),
    MIN(2),
    MAX(2),
    LESS(2),
    LESS_EQUAL(2),
    EQUAL(2),
    WHERE(3),
    /** a b, but zero wherever a is zero, even if b is infinite or NaN. It carries derivatives past unselected branches. */
    MASKED_MUL(2),
    /** Its operand, repeated to the node's width. */
    COPY(1),
    /** a b + c with one rounding. */
    FMA(3),

    // Element-wise operations that exist only after lowering, and have no derivative.
    /** a &lt; b ? c : d. */
    SELECT_LESS(4),
    /** a &lt;= b ? c : d. */
    SELECT_LESS_EQUAL(4),
    /** a == b ? c : d. */
    SELECT_EQUAL(4),
    /** Shifts the bits of a double to the left, by the count in the node's payload. */
    SHIFT_LEFT(1),
    /** Shifts the bits of a double to the right, by the count in the node's payload, and fills with zeros. */
    SHIFT_RIGHT(1),
    BIT_AND(2),
    BIT_XOR(2),
    /** (a, b): a kept from -b to b, where b is a positive constant. NaN stays NaN. */
    LIMIT(2),
    /** An angle with the same sine and cosine, small enough for the fast argument reduction. */
    FOLD_ANGLE(1),

    // Operations on whole arrays.
    /** An array of its scalar operands. */
    PACK(-1),
    ELEMENT(1),
    /** Evenly spaced elements of a shared variable, or consecutive ones of any input. It has no derivative. */
    SLICE(1),
    SUM(1),
    /** (weights, x): W x, plus the biases if the shape has them. */
    DENSE(2),
    /** (weights, d): the transpose of W times d. */
    TRANSPOSED(2),
    /** A layer's weights with those of each input together. Only a kernel makes it. */
    BY_INPUT(1),
    /** (d, x): the outer product, laid out like a layer's weights, with d or zeros in place of the biases. */
    OUTER(2),
    /** An outside operation on one array. */
    CALL(1);

    private final int arity;

    Op(int arity) {
        this.arity = arity;
    }

    /** The number of operands, or -1 for any number. */
    public int arity() {
        return arity;
    }

    public boolean isElementwise() {
        return compareTo(ADD) >= 0 && compareTo(PACK) < 0;
    }

    /** Its name in formulas and messages. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
