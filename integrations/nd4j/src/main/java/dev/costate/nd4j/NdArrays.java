package dev.costate.nd4j;

import dev.costate.adjoint.SensitivityRun;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.training.Experiment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Conversions that copy. Results are doubles in C order; arguments may have any type and order, and may be views. */
public final class NdArrays {
    private NdArrays() {}

    /** The scenarios' values, indexed [run][name]. */
    public static INDArray of(Scenarios scenarios) {
        List<String> names = scenarios.names();
        double[] values = new double[Math.multiplyExact(scenarios.size(), names.size())];
        for (int run = 0; run < scenarios.size(); run++) {
            for (int column = 0; column < names.size(); column++) {
                values[run * names.size() + column] = scenarios.value(run, names.get(column));
            }
        }
        return create(values, scenarios.size(), names.size());
    }

    /** The parameters' values, in the order of {@link Parameters#toArray}. */
    public static INDArray of(Parameters parameters) {
        return create(parameters.toArray(), parameters.size());
    }

    /** A run's states and signals, indexed [saved time][name]. The name {@code t} gives the times. */
    public static INDArray trajectory(Run run, String... names) {
        int times = run.times().length;
        return create(signalRows(run, names, times), times, names.length);
    }

    /** The runs' states and signals, indexed [run][saved time][name]. A run that ends early is filled up with NaN. */
    public static INDArray ensemble(List<Run> runs, String... names) {
        double[] times = longestTimes(runs);
        for (Run run : runs) {
            double[] own = run.times();
            if (!List.of(names).contains("t") && !Arrays.equals(own, 0, own.length, times, 0, own.length)) {
                throw new ModelException(
                        "the runs were saved at different times; choose Saving.every or Saving.at, or include \"t\" among the names");
            }
        }
        double[] values = runs.stream()
                .flatMapToDouble(run -> Arrays.stream(signalRows(run, names, times.length)))
                .toArray();
        return create(values, runs.size(), times.length, names.length);
    }

    /** A run's sensitivities, indexed [saved time][output][input]. */
    public static INDArray jacobian(SensitivityRun run, List<String> outputs, List<String> inputs) {
        int times = run.run().times().length;
        List<double[]> derivatives = new ArrayList<>();
        for (String output : outputs) {
            for (String input : inputs) {
                derivatives.add(run.derivative(output, input));
            }
        }
        return create(interleave(derivatives, times), times, outputs.size(), inputs.size());
    }

    /** Scenarios from an array indexed [run][name]. */
    public static Scenarios toScenarios(INDArray table, String... names) {
        return Scenarios.table(List.of(names), toMatrix(table, names.length));
    }

    /** Parameters from values in the order of {@link Parameters#toArray}. */
    public static Parameters toParameters(Model model, INDArray values) {
        return Parameters.of(model, flat(values));
    }

    /** A trajectory as an input for a model. */
    public static Lookup toLookup(Interpolation interpolation, INDArray times, INDArray values) {
        return Lookup.of(interpolation, flat(times), flat(values));
    }

    /** A trajectory, indexed [time][name], as data for a fit. NaN is a missing value. */
    public static Experiment toExperiment(INDArray times, INDArray trajectory, String... names) {
        double[][] rows = toMatrix(trajectory, names.length);
        Experiment experiment = Experiment.at(flat(times));
        for (int column = 0; column < names.length; column++) {
            int index = column;
            experiment = experiment.observed(
                    names[column],
                    Arrays.stream(rows).mapToDouble(row -> row[index]).toArray());
        }
        return experiment;
    }

    /** An ensemble, indexed [run][time][name], as data for a fit. */
    public static List<Experiment> toExperiments(INDArray times, INDArray ensemble, String... names) {
        return IntStream.range(0, (int) ensemble.size(0))
                .mapToObj(run -> toExperiment(times, ensemble.slice(run), names))
                .toList();
    }

    /** A Jacobian, say, as the rows that {@code Mat} and {@code Lqr} take. */
    public static double[][] toMatrix(INDArray matrix) {
        return toMatrix(matrix, matrix.rank() == 2 ? matrix.columns() : 1);
    }

    static double[] flat(INDArray array) {
        if (array.length() == 0) {
            return new double[0];
        }
        // A view's buffer is that of the whole array, in its order.
        return array.dup('c').castTo(DataType.DOUBLE).data().getDoublesAt(0, Math.toIntExact(array.length()));
    }

    /** An array of this shape, from its values in C order. */
    static INDArray create(double[] values, long... shape) {
        if (values.length == 0) {
            return Nd4j.create(DataType.DOUBLE, shape);
        }
        if (shape.length == 0) {
            return Nd4j.scalar(DataType.DOUBLE, values[0]);
        }
        return Nd4j.createFromArray(values).reshape('c', shape);
    }

    private static double[][] toMatrix(INDArray array, int columns) {
        boolean isTable = array.rank() == 2 && array.columns() == columns;
        boolean isOneColumn = array.rank() == 1 && columns == 1;
        if (!isTable && !isOneColumn) {
            throw new ModelException("an array of the shape " + Arrays.toString(array.shape()) + " is no table of "
                    + columns + " columns");
        }
        double[] values = flat(array);
        return IntStream.range(0, (int) array.size(0))
                .mapToObj(row -> Arrays.copyOfRange(values, row * columns, (row + 1) * columns))
                .toArray(double[][]::new);
    }

    private static double[] longestTimes(List<Run> runs) {
        double[] longest = new double[0];
        for (Run run : runs) {
            double[] times = run.times();
            if (times.length > longest.length) {
                longest = times;
            }
        }
        return longest;
    }

    private static double[] signalRows(Run run, String[] names, int rows) {
        return interleave(Stream.of(names).map(run::signal).toList(), rows);
    }

    /** The columns' values row by row. A column that is too short is filled up with NaN. */
    private static double[] interleave(List<double[]> columns, int rows) {
        double[] values = new double[Math.multiplyExact(rows, columns.size())];
        for (int column = 0; column < columns.size(); column++) {
            double[] cells = columns.get(column);
            for (int row = 0; row < rows; row++) {
                values[row * columns.size() + column] = row < cells.length ? cells[row] : Double.NaN;
            }
        }
        return values;
    }
}
