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

    /** Indexed [run][name]. */
    public static INDArray of(Scenarios scenarios) {
        return create(
                IntStream.range(0, scenarios.size())
                        .mapToObj(run -> scenarios.names().stream()
                                .mapToDouble(name -> scenarios.value(run, name))
                                .toArray()),
                scenarios.size(),
                scenarios.names().size());
    }

    /** In the order of {@link Parameters#toArray}. */
    public static INDArray of(Parameters parameters) {
        return create(Stream.of(parameters.toArray()), parameters.size());
    }

    /** Indexed [saved time][name]. The name {@code t} gives the times. */
    public static INDArray trajectory(Run run, String... names) {
        return create(
                rows(Stream.of(names).map(run::signal).toList(), run.times().length), run.times().length, names.length);
    }

    /** Indexed [run][saved time][name]. A run that ends early is filled up with NaN. */
    public static INDArray ensemble(List<Run> runs, String... names) {
        double[] times = runs.stream().map(Run::times).reduce(new double[0], (a, b) -> a.length >= b.length ? a : b);
        for (Run run : runs) {
            double[] own = run.times();

            if (!List.of(names).contains("t") && !Arrays.equals(own, 0, own.length, times, 0, own.length)) {
                throw new ModelException(
                        "the runs were saved at different times; choose Saving.every or Saving.at, or include \"t\" among the names");
            }
        }
        return create(
                runs.stream()
                        .flatMap(run -> rows(Stream.of(names).map(run::signal).toList(), times.length)),
                runs.size(),
                times.length,
                names.length);
    }

    /** Indexed [saved time][output][input]. */
    public static INDArray jacobian(SensitivityRun run, List<String> outputs, List<String> inputs) {
        int times = run.run().times().length;
        return create(
                rows(
                        outputs.stream()
                                .flatMap(output -> inputs.stream().map(input -> run.derivative(output, input)))
                                .toList(),
                        times),
                times,
                outputs.size(),
                inputs.size());
    }

    /** From an array indexed [run][name]. */
    public static Scenarios toScenarios(INDArray table, String... names) {
        return Scenarios.table(List.of(names), toMatrix(table, names.length));
    }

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

    static INDArray create(Stream<double[]> parts, long... shape) {
        double[] values = parts.flatMapToDouble(Arrays::stream).toArray();
        return values.length == 0
                ? Nd4j.create(DataType.DOUBLE, shape)
                : shape.length == 0
                        ? Nd4j.scalar(DataType.DOUBLE, values[0])
                        : Nd4j.createFromArray(values).reshape('c', shape);
    }

    private static double[][] toMatrix(INDArray array, int columns) {
        if (!(array.rank() == 2 ? array.columns() == columns : array.rank() == 1 && columns == 1)) {
            throw new ModelException("an array of the shape " + Arrays.toString(array.shape()) + " is no table of "
                    + columns + " columns");
        }
        double[] values = flat(array);
        return IntStream.range(0, (int) array.size(0))
                .mapToObj(row -> Arrays.copyOfRange(values, row * columns, (row + 1) * columns))
                .toArray(double[][]::new);
    }

    private static Stream<double[]> rows(List<double[]> columns, int count) {
        return IntStream.range(0, count)
                .mapToObj(row -> columns.stream()
                        .mapToDouble(column -> row < column.length ? column[row] : Double.NaN)
                        .toArray());
    }
}
