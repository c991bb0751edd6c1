package dev.costate.ode.internal.precise;

/** An immutable number of more than double precision. Operands are of one kind, and whatever is not finite is NaN. */
interface Real {
    Real plus(Real other);

    Real times(Real other);

    Real over(Real other);

    Real negate();

    /** Times a power of two. */
    Real scalb(int exponent);

    /** The base-2 logarithm of the size: minus infinity for zero, and NaN for NaN. */
    double log2();

    /** 0 for NaN. */
    int signum();

    BigFloat toBig();

    default Real minus(Real other) {
        return plus(other.negate());
    }

    default boolean isNaN() {
        return Double.isNaN(log2());
    }

    default boolean isZero() {
        return log2() == Double.NEGATIVE_INFINITY;
    }
}
