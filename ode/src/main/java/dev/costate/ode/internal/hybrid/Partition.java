package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.internal.table.Knots;

/** A division of the real line into numbered cells. NaN lies in a cell of its own, numbered NaN. */
public interface Partition {
    /** The cells -1, 0 and 1, of which the middle one is a single point. */
    Partition SIGNS = new Partition() {
        @Override
        public double cellOf(double value) {
            return Math.signum(value) + 0.0;
        }

        @Override
        public double edge(double cell) {
            return cell < 0 ? Double.NEGATIVE_INFINITY : cell > 1 ? Double.POSITIVE_INFINITY : 0;
        }
    };

    Partition INTEGERS = new Partition() {
        @Override
        public double cellOf(double value) {
            return Math.floor(value) + 0.0;
        }

        @Override
        public double edge(double cell) {
            return cell;
        }
    };

    static Partition of(Knots knots) {
        return new Partition() {
            @Override
            public double cellOf(double value) {
                return knots.cellOf(value);
            }

            @Override
            public double edge(double cell) {
                return knots.edge((int) cell);
            }
        };
    }

    double cellOf(double value);

    /** The lower end of a cell, which is the upper end of the one before. */
    double edge(double cell);

    /** How far inside a cell a value lies: negative outside it, and NaN if either is. */
    default double depth(double cell, double value) {
        return Double.isNaN(cell) ? cell : Math.min(value - edge(cell), edge(cell + 1) - value);
    }

    static boolean same(double cell, double other) {
        return cell == other || (Double.isNaN(cell) && Double.isNaN(other));
    }
}
