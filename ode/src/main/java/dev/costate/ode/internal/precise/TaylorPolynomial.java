package dev.costate.ode.internal.precise;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A truncated Taylor series, by its coefficients from the constant one on. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record TaylorPolynomial(Real[] coefficients) {
    /** The radius is estimated from this many of the last coefficients, since a series may have runs of zeros. */
    private static final int TAIL = 8;

    Real at(Real x) {
        Real sum = coefficients[coefficients.length - 1];
        for (int k = coefficients.length - 2; k >= 0; k--) {
            sum = sum.times(x).plus(coefficients[k]);
        }
        return sum;
    }

    /**
     * An estimate of the radius of convergence, as a base-2 logarithm: how far the last terms stay below the leading
     * ones. It is infinite if they vanish, and NaN if any coefficient is.
     */
    double logRadius() {
        int lead = 0;
        while (lead < coefficients.length - 1 && coefficients[lead].isZero()) {
            lead++;
        }
        double radius = Double.POSITIVE_INFINITY;
        for (int k = Math.max(lead + 2, coefficients.length - TAIL); k < coefficients.length; k++) {
            if (!coefficients[k].isZero()) {
                double last = coefficients[k].log2();
                double byValue = (coefficients[lead].log2() - last) / (k - lead);
                // A value that is passing through zero is measured by its slope.
                double bySlope = (coefficients[lead + 1].log2() - last) / (k - lead - 1);
                radius = Math.min(radius, Math.max(byValue, bySlope));
            }
        }
        return Arrays.stream(coefficients).anyMatch(Real::isNaN) ? Double.NaN : radius;
    }

    /**
     * The first place between 0 and the end at which the value is negative, or null. The integers go up to the degree.
     */
    @Nullable
    Real firstNegative(Real end, Real[] integers, int bits) {
        return search(bernsteinCoefficients(end, integers), integers[0], end, bits);
    }

    /** The coefficients in the Bernstein basis of the interval from 0 to the end. */
    private Real[] bernsteinCoefficients(Real end, Real[] integers) {
        int degree = coefficients.length - 1;
        Real[] control = new Real[degree + 1];
        // The factor is end^k over the binomial coefficient (degree, k).
        Real factor = integers[1];
        for (int k = 0; k <= degree; k++) {
            control[k] = coefficients[k].times(factor);
            if (k < degree) {
                factor = factor.times(end).times(integers[k + 1]).over(integers[degree - k]);
            }
        }
        for (int pass = 0; pass < degree; pass++) {
            for (int k = degree; k > pass; k--) {
                control[k] = control[k].plus(control[k - 1]);
            }
        }
        return control;
    }

    /**
     * A polynomial lies within the hull of its Bernstein coefficients, which de Casteljau's rule gives for each half.
     */
    private @Nullable Real search(Real[] control, Real from, Real to, int depth) {
        int degree = control.length - 1;
        int first = 0;
        while (first <= degree && control[first].signum() >= 0) {
            first++;
        }
        if (first > degree) {
            return null;
        }
        // With one change of sign among its Bernstein coefficients, the polynomial has just one root in the interval.
        if (Arrays.stream(control, first, degree + 1).allMatch(coefficient -> coefficient.signum() < 0)) {
            boolean negativeAtOnce = Arrays.stream(control, 0, first).allMatch(Real::isZero);
            return negativeAtOnce ? from : bisect(from, to, depth);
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
