package dev.costate.training.internal.optimise;

import java.util.Arrays;

/** Arithmetic on flat parameter arrays. */
public final class Vectors {
    private Vectors() {}

    /** Scaled, so that a large gradient does not overflow when squared. */
    public static double norm(double[] a) {
        double largest = Arrays.stream(a).map(Math::abs).max().orElse(0);
        double sum = 0;
        for (double element : a) {
            sum += largest == 0 ? 0 : (element / largest) * (element / largest);
        }
        return largest * Math.sqrt(sum);
    }

    public static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    /** a + factor b, as a new array. */
    public static double[] plus(double[] a, double factor, double[] b) {
        double[] sum = a.clone();
        addTo(sum, factor, b);
        return sum;
    }

    public static void addTo(double[] a, double factor, double[] b) {
        for (int i = 0; i < a.length; i++) {
            a[i] += factor * b[i];
        }
    }

    public static double[] times(double factor, double[] a) {
        return plus(new double[a.length], factor, a);
    }
}
