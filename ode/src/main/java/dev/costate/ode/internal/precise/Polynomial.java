package dev.costate.ode.internal.precise;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A truncated Taylor series, by its coefficients from the constant one on. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Polynomial(Real[] coefficients) {
    /** The radius is judged by this many of the last coefficients, since a series may have runs of zeros. */
    private static final int JUDGED = 8;

    Real at(Real x) {
        Real sum = coefficients[coefficients.length - 1];
        for (int k = coefficients.length - 2; k >= 0; k--) {
            sum = sum.times(x).plus(coefficients[k]);
        }
        return sum;
    }

    /** The base-2 logarithm of how far the last terms stay below the leading ones. It is infinite if they vanish, and NaN if any is. */
    double logRadius() {
        int lead = 0;
        while (lead < coefficients.length - 1 && coefficients[lead].isZero()) {
            lead++;
        }
        double radius = Double.POSITIVE_INFINITY;
        for (int k = Math.max(lead + 2, coefficients.length - JUDGED); k < coefficients.length; k++) {
            double last = coefficients[k].log2();
            // A value that is passing through zero is measured by its slope.
            radius = coefficients[k].isZero()
                    ? radius
                    : Math.min(
                            radius,
                            Math.max(
                                    (coefficients[lead].log2() - last) / (k - lead),
                                    (coefficients[lead + 1].log2() - last) / (k - lead - 1)));
        }
        return Arrays.stream(coefficients).anyMatch(Real::isNaN) ? Double.NaN : radius;
    }

    /** The first place between 0 and the end at which the value is negative, or null. The integers go up to the degree. */
    @Nullable
    Real firstNegative(Real end, Real[] integers, int bits) {
        int degree = coefficients.length - 1;
        Real[] control = new Real[degree + 1];
        Real factor = integers[1];
        for (int k = 0; k <= degree; k++) {
            control[k] = coefficients[k].times(factor);
            factor = k == degree
                    ? factor
                    : factor.times(end).times(integers[k + 1]).over(integers[degree - k]);
        }
        for (int pass = 0; pass < degree; pass++) {
            for (int k = degree; k > pass; k--) {
                control[k] = control[k].plus(control[k - 1]);
            }
        }
        return search(control, integers[0], end, bits);
    }

    /** A polynomial lies within the hull of its Bernstein coefficients, which de Casteljau's rule gives for each half. */
    private @Nullable Real search(Real[] control, Real from, Real to, int depth) {
        int degree = control.length - 1;
        int first = IntStream.rangeClosed(0, degree)
                .filter(k -> control[k].signum() < 0)
                .findFirst()
                .orElse(-1);
        if (first < 0) {
            return null;
        }
        if (IntStream.rangeClosed(first, degree).allMatch(k -> control[k].signum() < 0)) {
            return Arrays.stream(control, 0, first).allMatch(Real::isZero) ? from : bisect(from, to, depth);
        }
        if (depth == 0) {
            return null;
        }
        Real[] left = new Real[degree + 1];
        Real[] right = control.clone();
        for (int pass = 0; pass <= degree; pass++) {
            left[pass] = right[0];
            for (int k = 0; k < degree - pass; k++) {
                right[k] = right[k].plus(right[k + 1]).scalb(-1);
            }
        }
        Real middle = from.plus(to).scalb(-1);
        Real early = search(left, from, middle, depth - 1);
        return early != null ? early : search(right, middle, to, depth - 1);
    }

    private Real bisect(Real from, Real to, int depth) {
        Real inside = from;
        Real outside = to;
        // Twice the bits, so that a root close to the start keeps all of its own.
        for (int i = 0; i < 2 * depth; i++) {
            Real middle = inside.plus(outside).scalb(-1);
            if (at(middle).signum() < 0) {
                outside = middle;
            } else {
                inside = middle;
            }
        }
        return outside;
    }
}
