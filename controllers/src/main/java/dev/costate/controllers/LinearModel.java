package dev.costate.controllers;

import java.util.Arrays;

/** The immutable system dx/dt = A x + B u, y = C x + D u. Matrices are arrays of rows. */
public final class LinearModel {
    private final double[][] a;
    private final double[][] b;
    private final double[][] c;
    private final double[][] d;

    LinearModel(double[][] a, double[][] b, double[][] c, double[][] d) {
        this.a = a;
        this.b = b;
        this.c = c;
        this.d = d;
    }

    public double[][] a() {
        return copy(a);
    }

    public double[][] b() {
        return copy(b);
    }

    public double[][] c() {
        return copy(c);
    }

    public double[][] d() {
        return copy(d);
    }

    /** The regulator for this system that minimises the integral of x'Qx + u'Ru. See {@link Lqr#of}. */
    public Lqr lqr(double[][] q, double[][] r) {
        return Lqr.of(a, b, q, r);
    }

    private static double[][] copy(double[][] matrix) {
        return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
    }
}
