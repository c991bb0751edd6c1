package dev.costate.physics.surrogate.internal.fits;

import dev.costate.physics.internal.hdf5.Hdf5;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Reads a Gaussian-process fit in LALSuite's layout, or in that of the Python packages, which is scikit-learn's. */
final class GaussianProcessReader {
    private GaussianProcessReader() {}

    /** In LALSuite's files, all fits share their training points, and none has a Cholesky factor. */
    static GaussianProcess ofLal(Hdf5 record, double[] points, int inputs) {
        double spread = record.get("data_std").number();
        double variance = record.get("constant_value").number();
        return new GaussianProcess(
                points,
                record.get("length_scale").numbers(inputs),
                Arrays.stream(record.get("alpha").numbers(points.length / inputs))
                        .map(alpha -> alpha * variance * spread)
                        .toArray(),
                record.get("lin_coef").numbers(inputs),
                record.get("data_mean").number()
                        + spread * record.get("y_train_mean").number()
                        + record.get("lin_intercept").number(),
                variance,
                0,
                spread,
                new double[0]);
    }

    static GaussianProcess ofPython(Hdf5 record, int inputs, boolean withErrors) {
        Hdf5 fit = record.get("DICT_GPR_params");
        Map<String, Hdf5> kernels = new HashMap<>();
        collect(fit.get("DICT_kernel_"), kernels, "Sum");
        double variance = Optional.ofNullable(kernels.get("ConstantKernel"))
                .map(kernel -> kernel.get("constant_value").number())
                .orElse(1.0);
        double[] lengths = Optional.ofNullable(kernels.get("RBF"))
                .orElseThrow(() -> fit.error("has no RBF kernel"))
                .get("length_scale")
                .numbers();
        double scale = record.get("data_std").number()
                * fit.find("_y_train_std").map(Hdf5::number).orElse(1.0);
        double[] weights = Arrays.stream(fit.get("alpha_").numbers())
                .map(alpha -> alpha * variance * scale)
                .toArray();
        Optional<Hdf5> line = record.find("DICT_lin_reg_params").filter(Hdf5::isGroup);
        Optional<Hdf5> cholesky = withErrors ? fit.find("L_") : Optional.empty();
        return new GaussianProcess(
                fit.get("X_train_").numbers(weights.length * inputs),
                IntStream.range(0, inputs)
                        .mapToDouble(i -> lengths[i % lengths.length])
                        .toArray(),
                weights,
                line.map(group -> group.get("coef_").numbers(inputs)).orElse(new double[inputs]),
                record.get("data_mean").number()
                        + record.get("data_std").number()
                                * fit.get("_y_train_mean").number()
                        + line.map(group -> group.get("intercept_").number()).orElse(0.0),
                variance,
                Optional.ofNullable(kernels.get("WhiteKernel"))
                        .map(kernel -> kernel.get("noise_level").number())
                        .orElse(0.0),
                scale,
                cholesky.map(factor -> factor.numbers(weights.length * weights.length))
                        .orElse(new double[0]));
    }

    /** Gathers the parts of a kernel by their names. It must be a constant times an RBF, plus white noise. */
    private static void collect(Hdf5 kernel, Map<String, Hdf5> parts, String within) {
        String name = kernel.get("name").texts().get(0);
        boolean inSum = within.equals("Sum");
        if (name.equals("Product") || (name.equals("Sum") && inSum)) {
            collect(kernel.get("DICT_k1"), parts, name);
            collect(kernel.get("DICT_k2"), parts, name);
            return;
        }
        boolean expected = name.equals("RBF") || name.equals(inSum ? "WhiteKernel" : "ConstantKernel");
        if (!expected || parts.containsKey(name)) {
            throw kernel.error("is a " + name + " within a " + within
                    + ", where a constant times an RBF, plus white noise, is expected");
        }
        parts.put(name, kernel);
    }
}
