package dev.costate.physics.surrogate.internal.fits;

import dev.costate.physics.internal.hdf5.Hdf5;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Sparse polynomials in the same seven variables, of degree up to 3 in the first and 2 in the others. A monomial is the
 * product of two from small tables: one of the first four variables, and one of the last three. Hipparchus has
 * polynomials of one variable only.
 */
public final class SparsePolynomials implements FittedFunction {
    public static final int VARIABLES = 7;

    private static final int LOW_VARIABLES = 4;
    /** The first table has 108 entries, and the second lies behind it. */
    private static final int SECOND_TABLE = 128;

    private static final ThreadLocal<double[]> TABLES = ThreadLocal.withInitial(() -> new double[2 * SECOND_TABLE]);

    private final double[][] coefficients;
    private final byte[][] low;
    private final byte[][] high;

    /** One polynomial, with seven powers for each coefficient. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    public record Terms(double[] coefficients, double[] powers) {
        public static Terms read(Hdf5 group, String coefficients, String powers) {
            double[] values = group.get(coefficients).numbers();
            double[] orders = group.get(powers).numbers(VARIABLES * values.length);
            if (!IntStream.range(0, orders.length)
                    .allMatch(i -> orders[i] >= 0 && orders[i] < powerCount(i % VARIABLES))) {
                throw group.get(powers).error("has a power that no such model has");
            }
            return new Terms(values, orders);
        }

        Terms select(IntPredicate kept) {
            int[] terms = IntStream.range(0, coefficients.length).filter(kept).toArray();
            return new Terms(
                    Arrays.stream(terms).mapToDouble(term -> coefficients[term]).toArray(),
                    Arrays.stream(terms)
                            .mapToObj(term -> Arrays.stream(powers, term * VARIABLES, (term + 1) * VARIABLES))
                            .flatMapToDouble(row -> row)
                            .toArray());
        }

        /** For each term, where its monomial in a range of variables lies in the table that starts at an offset. */
        private byte[] indices(int first, int end, int offset) {
            byte[] indices = new byte[coefficients.length];
            for (int term = 0; term < indices.length; term++) {
                int index = 0;
                for (int variable = end - 1; variable >= first; variable--) {
                    index = index * powerCount(variable) + (int) powers[term * VARIABLES + variable];
                }
                indices[term] = (byte) (offset + index);
            }
            return indices;
        }
    }

    public SparsePolynomials(List<Terms> polynomials) {
        coefficients = polynomials.stream().map(Terms::coefficients).toArray(double[][]::new);
        low = polynomials.stream()
                .map(terms -> terms.indices(0, LOW_VARIABLES, 0))
                .toArray(byte[][]::new);
        high = polynomials.stream()
                .map(terms -> terms.indices(LOW_VARIABLES, VARIABLES, SECOND_TABLE))
                .toArray(byte[][]::new);
    }

    @Override
    public int inputs() {
        return VARIABLES;
    }

    @Override
    public int outputs() {
        return coefficients.length;
    }

    @Override
    public void evaluate(double[] x, int derivative, double[] results, int offset) {
        Arrays.fill(results, offset, offset + outputs(), 0);
        accumulate(x, derivative, 1, results, offset);
    }

    /** Adds a multiple of what {@link #evaluate} gives. */
    void accumulate(double[] x, int derivative, double weight, double[] results, int offset) {
        double[] table = TABLES.get();
        fill(table, 0, x, 0, LOW_VARIABLES, derivative);
        fill(table, SECOND_TABLE, x, LOW_VARIABLES, VARIABLES, derivative);
        for (int output = 0; output < coefficients.length; output++) {
            double[] values = coefficients[output];
            byte[] first = low[output];
            byte[] second = high[output];
            double sum = 0;
            for (int term = 0; term < values.length; term++) {
                sum += values[term] * table[Byte.toUnsignedInt(first[term])] * table[Byte.toUnsignedInt(second[term])];
            }
            results[offset + output] += weight * sum;
        }
    }

    /** Tabulates all monomials in a range of variables, or their derivatives with respect to one variable. */
    private static void fill(double[] table, int offset, double[] x, int first, int end, int derivative) {
        table[offset] = 1;
        int filled = 1;
        for (int variable = first; variable < end; variable++) {
            double value = x[variable];
            boolean differentiated = variable == derivative;
            double linear = differentiated ? 1 : value;
            double quadratic = value * (differentiated ? 2 : value);
            if (variable == 0) {
                table[offset + 3] = value * value * (differentiated ? 3 : value);
            }
            for (int i = offset; i < offset + filled; i++) {
                table[i + filled] = table[i] * linear;
                table[i + 2 * filled] = table[i] * quadratic;
                table[i] = differentiated ? 0 : table[i];
            }
            filled *= powerCount(variable);
        }
    }

    /** The number of powers that a variable may have, the zeroth included. */
    private static int powerCount(int variable) {
        return variable == 0 ? 4 : 3;
    }
}
