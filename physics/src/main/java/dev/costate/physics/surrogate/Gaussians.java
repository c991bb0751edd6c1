package dev.costate.physics.surrogate;

import dev.costate.physics.internal.Hdf5;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Gaussian-process fits of the same inputs, each on top of a linear one, in LALSuite's layout or in that of the Python packages. */
final class Gaussians implements Fits {
    /** The value is offset + linear.x + the sum of weight exp(-|(x - point)/length|^2/2). The Cholesky factor may be empty. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    private record Regression(
            double[] points,
            double[] lengths,
            double[] weights,
            double[] linear,
            double offset,
            double variance,
            double noise,
            double scale,
            double[] cholesky)
            implements Serializable {
        double correlation(double[] x, int point) {
            double squares = 0;
            for (int i = 0; i < lengths.length; i++) {
                double distance = (x[i] - points[point * lengths.length + i]) / lengths[i];
                squares += distance * distance;
            }
            return Math.exp(-squares / 2);
        }
    }

    private final int inputs;
    private final List<Regression> processes;

    /** Error bars need each fit's Cholesky factor, which is large. */
    Gaussians(Hdf5 file, List<Hdf5> records, int inputs, boolean withErrors) {
        this.inputs = inputs;
        double[] shared = file.find("GPR_X_train").map(Hdf5::numbers).orElse(new double[0]);
        processes = records.stream()
                .map(record -> shared.length > 0 ? ofLal(record, shared) : ofPython(record, withErrors))
                .toList();
    }

    private Regression ofLal(Hdf5 record, double[] points) {
        double spread = record.get("data_std").number();
        double variance = record.get("constant_value").number();
        return new Regression(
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

    private Regression ofPython(Hdf5 record, boolean withErrors) {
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
        return new Regression(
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
                withErrors
                        ? fit.find("L_")
                                .map(factor -> factor.numbers(weights.length * weights.length))
                                .orElse(new double[0])
                        : new double[0]);
    }

    /** The kernel must be a constant times an RBF, plus white noise. */
    private static void collect(Hdf5 kernel, Map<String, Hdf5> into, String within) {
        String name = kernel.get("name").texts().get(0);
        if (name.equals("Product") || (name.equals("Sum") && within.equals("Sum"))) {
            List.of("DICT_k1", "DICT_k2").forEach(child -> collect(kernel.get(child), into, name));
        } else if (!(name.equals("RBF") || name.equals(within.equals("Sum") ? "WhiteKernel" : "ConstantKernel"))
                || into.put(name, kernel) != null) {
            throw kernel.error("is a " + name + " within a " + within
                    + ", where a constant times an RBF, plus white noise, is expected");
        }
    }

    @Override
    public int inputs() {
        return inputs;
    }

    @Override
    public int outputs() {
        return processes.size();
    }

    @Override
    public void evaluate(double[] x, int derivative, double[] results, int offset) {
        for (int output = 0; output < processes.size(); output++) {
            Regression fit = processes.get(output);
            double sum = 0;
            for (int point = 0; point < fit.weights.length; point++) {
                sum += fit.weights[point]
                        * fit.correlation(x, point)
                        * (derivative == VALUE
                                ? 1
                                : (fit.points[point * inputs + derivative] - x[derivative])
                                        / (fit.lengths[derivative] * fit.lengths[derivative]));
            }
            for (int input = 0; input < inputs; input++) {
                sum += fit.linear[input] * (derivative == VALUE ? x[input] : derivative == input ? 1 : 0);
            }
            results[offset + output] = sum + (derivative == VALUE ? fit.offset : 0);
        }
    }

    /** Each fit's standard deviation, if the file allows. */
    Optional<double[]> errors(double[] x) {
        return processes.stream().anyMatch(fit -> fit.cholesky.length == 0)
                ? Optional.empty()
                : Optional.of(processes.stream()
                        .mapToDouble(fit -> {
                            double[] solved = new double[fit.weights.length];
                            double variance = fit.variance + fit.noise;
                            for (int row = 0; row < solved.length; row++) {
                                double rest = fit.variance * fit.correlation(x, row);
                                for (int column = 0; column < row; column++) {
                                    rest -= fit.cholesky[row * solved.length + column] * solved[column];
                                }
                                solved[row] = rest / fit.cholesky[row * solved.length + row];
                                variance -= solved[row] * solved[row];
                            }
                            return fit.scale * Math.sqrt(Math.max(0, variance));
                        })
                        .toArray());
    }
}
