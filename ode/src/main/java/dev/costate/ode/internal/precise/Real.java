package dev.costate.ode.internal.precise;

/** An immutable number of more than double precision. Operands are of one kind, and whatever is not finite is NaN. */
interface Real {
    Real plus(Real other);

    Real times(Real other);

    Real over(Real other);

    Real negate();

    /** This number times 2 to the exponent. */
    Real scalb(int exponent);

    /** The base-2 logarithm of the size: minus infinity for zero, and NaN for NaN. */
    double log2();

    /** The sign, which is 0 for NaN. */
    int signum();

    BigFloat toBig();

    default Real minus(Real other) {
        return plus(other.negate());
    }

    /** Whether this number is the smaller. It is false if either is NaN. */
    default boolean isLessThan(Real other) {
        return minus(other).signum() < 0;
    }

    /** Whether the numbers are equal. It is false if either is NaN. */
    default boolean isEqualTo(Real other) {
        return minus(other).isZero();
    }

    default boolean isNaN() {
        return Double.isNaN(log2());
    }

    default boolean isZero() {
        return log2() == Double.NEGATIVE_INFINITY;
    }
}
