package dev.costate.physics.surrogate.internal.numerics;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import java.util.List;
import java.util.stream.Stream;

/**
 * A complex expression. Hipparchus's FieldComplex cannot hold one, since an {@link Expr} is no element of a field: it
 * has no value to compare.
 */
public record ComplexExpr(Expr re, Expr im) {
    static final ComplexExpr ZERO = new ComplexExpr(constant(0), constant(0));

    public ComplexExpr plus(ComplexExpr other) {
        return new ComplexExpr(re.plus(other.re), im.plus(other.im));
    }

    public ComplexExpr times(ComplexExpr other) {
        return new ComplexExpr(
                re.times(other.re).minus(im.times(other.im)), re.times(other.im).plus(im.times(other.re)));
    }

    public ComplexExpr times(Expr factor) {
        return new ComplexExpr(re.times(factor), im.times(factor));
    }

    public ComplexExpr conjugate() {
        return new ComplexExpr(re, im.negate());
    }

    /** A power. A negative exponent gives that power of the conjugate, which is the inverse only at a modulus of 1. */
    public ComplexExpr power(int exponent) {
        var result = new ComplexExpr(constant(1), constant(0));
        for (int i = 0; i < Math.abs(exponent); i++) {
            result = result.times(this);
        }
        return exponent < 0 ? result.conjugate() : result;
    }

    /** The real and the imaginary part of each value in turn. */
    public static Vec parts(List<ComplexExpr> values) {
        return Vec.of(
                values.stream().flatMap(value -> Stream.of(value.re, value.im)).toList());
    }
}
