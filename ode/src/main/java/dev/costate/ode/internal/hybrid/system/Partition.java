package dev.costate.ode.internal.hybrid.system;

import dev.costate.autodiff.internal.table.Knots;

/** A division of the real line into numbered regions. NaN lies in a region of its own, numbered NaN. */
public interface Partition {
    /** The regions -1, 0 and 1, of which the middle one is a single point. */
    Partition SIGNS = new Partition() {
        @Override
        public double regionOf(double value) {
            // Adding 0.0 turns -0.0 into 0.0, so that a region has one number.
            return Math.signum(value) + 0.0;
        }

        @Override
        public double edge(double region) {
            if (region < 0) {
                return Double.NEGATIVE_INFINITY;
            }
            return region > 1 ? Double.POSITIVE_INFINITY : 0;
        }
    };

    /** The regions of floor: each reaches from its number up to the next integer. */
    Partition INTEGERS = new Partition() {
        @Override
        public double regionOf(double value) {
            return Math.floor(value) + 0.0;
        }

        @Override
        public double edge(double region) {
            return region;
        }
    };

    /** The regions -1, 0 and 1, of which the middle one reaches from 0 to 1, both included. */
    Partition SHARES = new Partition() {
        @Override
        public double regionOf(double value) {
            return value >= 0 && value <= 1 ? 0 : Math.signum(value);
        }

        @Override
        public double edge(double region) {
            if (region < 0) {
                return Double.NEGATIVE_INFINITY;
            }
            return region > 1 ? Double.POSITIVE_INFINITY : region;
        }
    };

    /** The intervals between the knots of a table. */
    static Partition of(Knots knots) {
        return new Partition() {
            @Override
            public double regionOf(double value) {
                return knots.cellOf(value);
            }

            @Override
            public double edge(double region) {
                return knots.edge((int) region);
            }
        };
    }

    double regionOf(double value);

    /** The lower end of a region, which is the upper end of the one before. */
    double edge(double region);

    /** How far inside a region a value lies: negative outside it, and NaN if either is. */
    default double depth(double region, double value) {
        return depth(region, value, value);
    }

    /** The least depth of the values in a range. An end of the region that is infinite cannot be passed. */
    default double depth(double region, double lower, double upper) {
        if (Double.isNaN(region) || Double.isNaN(lower) || Double.isNaN(upper)) {
            return Double.NaN;
        }
        double bottom = edge(region);
        double top = edge(region + 1);
        double aboveBottom = bottom == Double.NEGATIVE_INFINITY ? Double.POSITIVE_INFINITY : lower - bottom;
        double belowTop = top == Double.POSITIVE_INFINITY ? Double.POSITIVE_INFINITY : top - upper;
        return aboveBottom < belowTop ? aboveBottom : belowTop;
    }

    /** Whether two numbers are equal, or are both NaN. */
    static boolean same(double region, double other) {
        return region == other || (Double.isNaN(region) && Double.isNaN(other));
    }
}
