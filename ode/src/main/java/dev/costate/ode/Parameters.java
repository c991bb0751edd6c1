package dev.costate.ode;

import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;

/**
 * An immutable value for each of a model's parameters. Scalars come first; layer i of a network adds the matrix {@code
 * name.i.weight}, indexed [output][input], and the vector {@code name.i.bias}.
 */
public final class Parameters implements Serializable {
    private final ParameterLayout layout;
    private final double[] values;

    private Parameters(ParameterLayout layout, double[] values) {
        this.layout = layout;
        this.values = values;
    }

    /** The model's parameters from one flat array, in the order of {@link #toArray}. */
    public static Parameters of(Model model, double[] values) {
        return checked(Definition.of(model).layout(), values.clone());
    }

    /**
     * The same values as parameters of another model.
     *
     * @throws ModelException unless the model's parameters have the same names and shapes
     */
    public static Parameters of(Model model, Parameters values) {
        ParameterLayout layout = Definition.of(model).layout();
        return new Parameters(layout, layout.valuesOf(values));
    }

    public List<String> names() {
        return layout.names();
    }

    /** No dimensions for a scalar, one for a bias, two for a weight matrix. */
    public List<Integer> shape(String name) {
        return layout.entry(name).shape();
    }

    /** Whether gradients and training leave this parameter out. */
    public boolean isFrozen(String name) {
        return layout.entry(name).frozen();
    }

    /** The total number of values. */
    public int size() {
        return values.length;
    }

    public double get(String name) {
        return values[entry(name, 0).offset()];
    }

    public double[] vector(String name) {
        ParameterLayout.Entry entry = entry(name, 1);
        return Arrays.copyOfRange(values, entry.offset(), entry.offset() + entry.size());
    }

    public double[][] matrix(String name) {
        ParameterLayout.Entry entry = entry(name, 2);
        int columns = entry.shape().get(1);
        double[][] rows = new double[entry.shape().get(0)][];
        Arrays.setAll(
                rows,
                row -> Arrays.copyOfRange(
                        values, entry.offset() + row * columns, entry.offset() + (row + 1) * columns));
        return rows;
    }

    /** All values in the order of {@link #names}, matrices row by row. */
    public double[] toArray() {
        return values.clone();
    }

    /** Where a parameter, or its first element, lies in {@link #toArray}. */
    public int indexOf(String name) {
        return layout.entry(name).offset();
    }

    /** For each element of {@link #toArray}, the least value that training may give it. A frozen one keeps its value. */
    public double[] lowerBounds() {
        return layout.bounds(values, Double.NEGATIVE_INFINITY, Parameter::lower);
    }

    /** For each element of {@link #toArray}, the greatest value that training may give it. A frozen one keeps its value. */
    public double[] upperBounds() {
        return layout.bounds(values, Double.POSITIVE_INFINITY, Parameter::upper);
    }

    public Parameters with(String name, double value) {
        return replace(name, List.of(), new double[] {value});
    }

    public Parameters with(String name, double[] vector) {
        return replace(name, List.of(vector.length), vector);
    }

    public Parameters with(String name, double[][] matrix) {
        int columns = matrix.length == 0 ? 0 : matrix[0].length;
        double[] flat = new double[matrix.length * columns];
        for (int row = 0; row < matrix.length; row++) {
            if (matrix[row].length != columns) {
                throw new ModelException("'" + name + "' must be " + describe(shape(name)) + ", but row " + row
                        + " has " + matrix[row].length + " numbers and row 0 has " + columns);
            }
            System.arraycopy(matrix[row], 0, flat, row * columns, columns);
        }
        return replace(name, List.of(matrix.length, columns), flat);
    }

    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(", ", "{", "}");
        for (String name : names()) {
            text.add(name + ": " + (shape(name).isEmpty() ? String.valueOf(get(name)) : describe(shape(name))));
        }
        return text.toString();
    }

    private Parameters replace(String name, List<Integer> shape, double[] replacement) {
        ParameterLayout.Entry entry = layout.entry(name);
        if (!entry.shape().equals(shape)) {
            throw new ModelException("'" + name + "' must be " + describe(entry.shape()) + ", not " + describe(shape));
        }
        double[] changed = values.clone();
        System.arraycopy(replacement, 0, changed, entry.offset(), replacement.length);
        return checked(layout, changed);
    }

    private static Parameters checked(ParameterLayout layout, double[] values) {
        if (values.length != layout.size()) {
            throw new ModelException("the model has " + layout.size() + " parameter values, not " + values.length);
        }
        for (int i = 0; i < values.length; i++) {
            if (!Double.isFinite(values[i])) {
                throw new ModelException("'" + layout.nameAt(i) + "' must be finite, not " + values[i]);
            }
        }
        return new Parameters(layout, values);
    }

    private ParameterLayout.Entry entry(String name, int dimensions) {
        ParameterLayout.Entry entry = layout.entry(name);
        if (entry.shape().size() != dimensions) {
            throw new ModelException("'" + name + "' is " + describe(entry.shape()) + "; read it with "
                    + List.of("get", "vector", "matrix").get(entry.shape().size()));
        }
        return entry;
    }

    private static String describe(List<Integer> shape) {
        return switch (shape.size()) {
            case 0 -> "a number";
            case 1 -> "a list of " + shape.get(0) + " numbers";
            default -> "a " + shape.get(0) + " x " + shape.get(1) + " matrix (outputs x inputs)";
        };
    }
}
