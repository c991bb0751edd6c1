package dev.costate.physics.surrogate;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;

/**
 * Writes small surrogates in LALSuite's layouts, with seeded random fits of no physical meaning. Unlike the
 * {@link SmallFiles}, they precess and depend on every parameter. {@link LalSurrogatesTest} holds what LALSimulation
 * made of exactly these numbers, so no draw may change.
 */
final class SyntheticFiles {
    private static final int BASIS_SIZE = 2;
    private static final int TERMS = 4;
    private static final int TRAINING_POINTS = 5;

    /** Its sequence is fixed by the Java specification. */
    private final Random random = new Random(1);

    private final BiConsumer<String, Object> put;

    private SyntheticFiles(BiConsumer<String, Object> put) {
        this.put = put;
    }

    static Path precessing(Path file, boolean is7dq4) {
        return SmallFiles.write(file, put -> new SyntheticFiles(put).writePrecessing(is7dq4));
    }

    static Path hybrid(Path file) {
        return SmallFiles.write(file, put -> new SyntheticFiles(put).writeHybrid());
    }

    static Path remnant(Path file, boolean precessing) {
        return SmallFiles.write(file, put -> new SyntheticFiles(put).writeRemnant(precessing));
    }

    private void writePrecessing(boolean is7dq4) {
        double start = is7dq4 ? -4300 : -4500;
        // The first three steps have a node at their middle too.
        double[] nodes = DoubleStream.concat(DoubleStream.of(start + 50, start + 150, start + 250), evenly(start, 100))
                .sorted()
                .toArray();
        double[] times = evenly(start, 20).toArray();
        put.accept("t_ds", nodes);
        put.accept("t_coorb", times);
        for (int node = 0; node < nodes.length; node++) {
            String group = "ds_node_" + node + "/";
            double omega = 0.016 + 1e-5 * (nodes[node] - start);
            writePolynomial(group + "omega_coefs", group + "omega_bfOrders", omega, 5e-4);
            writeVectorFit(group + "omega_orb", 2, is7dq4);
            writeVectorFit(group + "chiA", 3, is7dq4);
            writeVectorFit(group + "chiB", 3, is7dq4);
        }
        for (int l = 2; l <= 4; l++) {
            for (int m = 0; m <= l; m++) {
                for (String part : m == 0 ? List.of("real", "imag") : List.of("Re+", "Re-", "Im+", "Im-")) {
                    writeCoorbitalPiece("hCoorb_" + l + "_" + m + "_" + part + "/", times.length);
                }
            }
        }
    }

    private void writeVectorFit(String name, int components, boolean is7dq4) {
        if (is7dq4) {
            for (int i = 0; i < components; i++) {
                writePolynomial(name + "_" + i + "_coefs", name + "_" + i + "_bfOrders", 1e-4, 1e-3);
            }
        } else {
            writePolynomial(name + "_coefs", name + "_bfOrders", 1e-4, 1e-3);
            put.accept(name + "_bVecIndices", new long[] {0, 1, components - 1, 0});
        }
    }

    private void writeCoorbitalPiece(String group, int times) {
        put.accept(group + "EIBasis", basis(times));
        put.accept(group + "nodeIndices", new long[] {random.nextInt(times), random.nextInt(times)});
        for (int node = 0; node < BASIS_SIZE; node++) {
            String fits = group + "nodeModelers/";
            writePolynomial(fits + "coefs_" + node, fits + "bfOrders_" + node, 0.01, 0.1);
        }
    }

    /** A constant, and terms of up to this size that each have powers of one or two variables. */
    private void writePolynomial(String coefficientsName, String powersName, double constant, double size) {
        double[] coefficients = draw(TERMS, -size, size);
        coefficients[0] = constant;
        long[][] powers = new long[TERMS][7];
        for (int term = 1; term < TERMS; term++) {
            powers[term][0] = random.nextInt(4);
            powers[term][1 + random.nextInt(6)] = random.nextInt(3);
        }
        put.accept(coefficientsName, coefficients);
        put.accept(powersName, powers);
    }

    private void writeHybrid() {
        double[] times = evenly(-8000, 20).toArray();
        long[][] modes = {{2, 2}, {2, 1}, {2, 0}, {3, 0}, {3, 1}, {3, 2}, {3, 3}, {4, 2}, {4, 3}, {4, 4}, {5, 5}};
        put.accept("domain", times);
        put.accept("mode_list", modes);
        put.accept("phaseAlignIdx", new long[] {7});
        put.accept("TaylorT3_t_ref", new double[] {1000});
        writeTrainingPoints(3);
        for (long[] mode : modes) {
            boolean dominant = mode[0] == 2 && mode[1] == 2;
            for (String part : dominant ? List.of("amp", "phase") : storedParts(mode[0], mode[1])) {
                String group = "l" + mode[0] + "_m" + mode[1] + "/" + part + "/";
                put.accept(group + "ei_basis", basis(times.length));
                put.accept(group + "n_nodes", new long[] {BASIS_SIZE});
                for (int node = 0; node < BASIS_SIZE; node++) {
                    writeGaussianProcess(group + "node_num_" + node, 3);
                }
            }
        }
    }

    /** By symmetry, a mode with m = 0 is real for even l, and imaginary for odd l. */
    private static List<String> storedParts(long l, long m) {
        if (m != 0) {
            return List.of("re", "im");
        }
        return List.of(l % 2 == 0 ? "re" : "im");
    }

    private void writeRemnant(boolean precessing) {
        int inputs = precessing ? 7 : 3;
        writeTrainingPoints(inputs);
        List<String> groups = precessing
                ? List.of("mf", "chif/comp_0", "chif/comp_1", "chif/comp_2", "vf/comp_0", "vf/comp_1", "vf/comp_2")
                : List.of("mf", "chifz", "vfx", "vfy");
        for (String group : groups) {
            writeGaussianProcess(group, inputs);
        }
    }

    private void writeTrainingPoints(int inputs) {
        double[][] points = new double[TRAINING_POINTS][];
        Arrays.setAll(points, point -> draw(inputs, -1, 1));
        put.accept("GPR_X_train", points);
    }

    private void writeGaussianProcess(String group, int inputs) {
        for (String name : List.of("constant_value", "data_mean", "data_std", "lin_intercept", "y_train_mean")) {
            put.accept(group + "/" + name, draw(1, 0.1, 0.3));
        }
        put.accept(group + "/alpha", draw(TRAINING_POINTS, -1, 1));
        put.accept(group + "/length_scale", draw(inputs, 1, 2));
        put.accept(group + "/lin_coef", draw(inputs, -0.1, 0.1));
    }

    /** Smooth curves in time. */
    private double[][] basis(int times) {
        double[][] curves = new double[BASIS_SIZE][times];
        for (double[] curve : curves) {
            double[] shape = draw(2, 1, 4);
            Arrays.setAll(curve, i -> Math.sin(shape[0] + shape[1] * i / times));
        }
        return curves;
    }

    private double[] draw(int count, double least, double greatest) {
        double[] values = new double[count];
        Arrays.setAll(values, i -> least + (greatest - least) * random.nextDouble());
        return values;
    }

    /** The times from a start up to 100. */
    private static DoubleStream evenly(double start, double step) {
        return DoubleStream.iterate(start, time -> time <= 100, time -> time + step);
    }
}
