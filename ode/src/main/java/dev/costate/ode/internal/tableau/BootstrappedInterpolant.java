package dev.costate.ode.internal.tableau;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Gives a method an interpolant by bootstrapping (Enright, Jackson, Norsett and Thomsen, ACM TOMS 12 (1986) 193-218).
 * It starts from the Hermite polynomial through both ends of the step. Rates evaluated on that polynomial fix one of a
 * higher degree, and so on. Every polynomial is linear in the stages, so the result is more rows of the tableau.
 */
final class BootstrappedInterpolant {
    /** The systems are too ill-conditioned to give full doubles when solved in doubles. */
    private static final MathContext DIGITS = MathContext.DECIMAL128;

    private final Tableau bare;

    /** The order of the differential equation: 1 or 2. */
    private final int equationOrder;

    private final double centre;
    private final List<Double> nodes = new ArrayList<>();
    private final List<Weights> stages;

    /** For each power, each stage's weight in the polynomial whose derivative of order {@link #equationOrder} is the rate. */
    private BigDecimal[][] polynomial = new BigDecimal[0][];

    private BootstrappedInterpolant(Tableau bare, int equationOrder, int interiorNodes) {
        this.bare = bare;
        this.equationOrder = equationOrder;
        centre = interiorNodes > 1 ? 0.5 : 0;
        stages = new ArrayList<>(bare.stages());
        Arrays.stream(bare.nodes()).forEach(nodes::add);
    }

    /** The interpolant's degree is 3 plus the number of interior nodes. */
    static Tableau firstOrder(Tableau bare, int interiorNodes) {
        return new BootstrappedInterpolant(bare, 1, interiorNodes).complete(interiorNodes);
    }

    /** The positions' degree is 5 plus the number of interior nodes, which is even. */
    static Tableau secondOrder(Tableau bare, int interiorNodes) {
        return new BootstrappedInterpolant(bare, 2, interiorNodes).complete(interiorNodes);
    }

    private Tableau complete(int interiorNodes) {
        fit(0);
        for (int count = equationOrder; count <= interiorNodes; count += equationOrder) {
            // An odd number of nodes placed symmetrically would make the fit singular.
            int gaps = count + 1 + count % 2;
            for (int i = 1; i <= count; i++) {
                double node = (double) i / gaps;
                nodes.add(node);
                stages.add(
                        equationOrder == 1
                                ? Weights.of(valueAt(node))
                                : new Weights(new double[0], node, valueAt(node)));
            }
            fit(count);
        }
        List<Weights> powers = new ArrayList<>();
        for (int power = 0; power < polynomial.length; power++) {
            double[] own = rounded(polynomial[power], 1);
            double[] derivative =
                    power + 1 < polynomial.length ? rounded(polynomial[power + 1], power + 1) : new double[0];
            powers.add(equationOrder == 1 ? Weights.of(own) : new Weights(derivative, drift(power), own));
        }
        return new Tableau(
                nodes.stream().mapToDouble(Double::doubleValue).toArray(),
                stages,
                bare.mainStages(),
                bare.solution(),
                bare.error(),
                bare.errorOrder(),
                centre,
                powers);
    }

    /** A position drifts with its initial velocity by the fraction of the step. This is that line's term of one power. */
    private double drift(int power) {
        if (power == 0) {
            return centre;
        }
        return power == 1 ? 1 : 0;
    }

    /** Matches both ends of the step, and the rates there and at the latest stages. */
    private void fit(int latest) {
        int size = 2 * equationOrder + 2 + latest;
        List<BigDecimal[]> system = new ArrayList<>();
        for (int derivative = 0; derivative < equationOrder; derivative++) {
            system.add(condition(size, 0, derivative, new double[0]));
            system.add(condition(
                    size,
                    1,
                    derivative,
                    derivative == equationOrder - 1
                            ? bare.solution().slopes()
                            : bare.solution().forces()));
        }
        for (int stage = 0; stage < stages.size(); stage++) {
            if (stage == 0 || stage == bare.last() || stage >= stages.size() - latest) {
                double[] unit = new double[stage + 1];
                unit[stage] = 1;
                system.add(condition(size, nodes.get(stage), equationOrder, unit));
            }
        }
        eliminate(system);
        polynomial = new BigDecimal[size][];
        Arrays.setAll(polynomial, power -> Arrays.copyOfRange(system.get(power), size, size + stages.size()));
    }

    /** One row of the augmented system: a derivative of each power at a node, and then the weights it must equal. */
    private BigDecimal[] condition(int size, double node, int derivative, double[] weights) {
        BigDecimal[] row = new BigDecimal[size + stages.size()];
        Arrays.fill(row, BigDecimal.ZERO);
        for (int power = derivative; power < size; power++) {
            row[power] = offset(node).pow(power - derivative, DIGITS);
            for (int factor = power; factor > power - derivative; factor--) {
                row[power] = row[power].multiply(BigDecimal.valueOf(factor));
            }
        }
        for (int stage = 0; stage < weights.length; stage++) {
            row[size + stage] = new BigDecimal(weights[stage], DIGITS);
        }
        return row;
    }

    /** Gauss-Jordan with partial pivoting. */
    private static void eliminate(List<BigDecimal[]> rows) {
        for (int column = 0; column < rows.size(); column++) {
            for (int row = column + 1; row < rows.size(); row++) {
                if (rows.get(row)[column].abs().compareTo(rows.get(column)[column].abs()) > 0) {
                    Collections.swap(rows, row, column);
                }
            }
            BigDecimal[] pivotRow = rows.get(column);
            BigDecimal pivot = pivotRow[column];
            Arrays.setAll(pivotRow, i -> pivotRow[i].divide(pivot, DIGITS));
            for (int index = 0; index < rows.size(); index++) {
                BigDecimal[] row = rows.get(index);
                BigDecimal factor = index == column ? BigDecimal.ZERO : row[column];
                Arrays.setAll(row, i -> row[i].subtract(factor.multiply(pivotRow[i]), DIGITS));
            }
        }
    }

    private double[] valueAt(double node) {
        BigDecimal[] sum = polynomial[polynomial.length - 1].clone();
        for (int power = polynomial.length - 2; power >= 0; power--) {
            BigDecimal[] coefficients = polynomial[power];
            Arrays.setAll(sum, i -> sum[i].multiply(offset(node)).add(coefficients[i], DIGITS));
        }
        return rounded(sum, 1);
    }

    private BigDecimal offset(double node) {
        return new BigDecimal(node).subtract(new BigDecimal(centre));
    }

    /** What is only the rounding of the elimination becomes zero, which costs a kernel nothing. */
    private static double[] rounded(BigDecimal[] weights, int factor) {
        double[] values = new double[weights.length];
        for (int i = 0; i < values.length; i++) {
            double value = weights[i].multiply(BigDecimal.valueOf(factor)).doubleValue();
            values[i] = Math.abs(value) < 1e-24 ? 0 : value;
        }
        return values;
    }
}
