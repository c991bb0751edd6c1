package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import java.util.List;
import java.util.stream.Stream;

/** A complex expression. */
record Complex(Expr re, Expr im) {
    static final Complex ZERO = new Complex(constant(0), constant(0));

    Complex plus(Complex other) {
        return new Complex(re.plus(other.re), im.plus(other.im));
    }

    Complex times(Complex other) {
        return new Complex(
                re.times(other.re).minus(im.times(other.im)), re.times(other.im).plus(im.times(other.re)));
    }

    Complex times(Expr factor) {
        return new Complex(re.times(factor), im.times(factor));
    }

    Complex conjugate() {
        return new Complex(re, im.negate());
    }

    Complex power(int exponent) {
        return exponent < 0
                ? power(-exponent).conjugate()
                : exponent == 0
                        ? new Complex(constant(1), constant(0))
                        : power(exponent - 1).times(this);
    }

    /** The real and the imaginary part of each in turn. */
    static Vec parts(List<Complex> values) {
        return Vec.of(
                values.stream().flatMap(value -> Stream.of(value.re, value.im)).toList());
    }
}
