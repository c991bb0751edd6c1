package dev.costate.formats.internal.pages;

import java.util.Arrays;

/** The points of one line. The arrays are never changed. */
public final class Polyline {
    private static final int KEPT_PER_BUCKET = 2;

    /** How it is drawn. */
    public enum Style {
        LINE,
        BOLD,
        POINTS
    }

    public final String name;
    public final double[] x;
    public final double[] y;
    public final Style style;

    public Polyline(String name, double[] x, double[] y, Style style) {
        this.name = name;
        this.x = x;
        this.y = y;
        this.style = style;
    }

    boolean isPositive() {
        for (double value : y) {
            if (value <= 0 && Double.isFinite(value)) {
                return false;
            }
        }
        return true;
    }

    /**
     * About {@code points} points that draw the same outline: both ends, and each bucket's lowest and highest point and
     * its first gap. Buckets hold equal numbers of points, so detail stays where a solver took short steps.
     */
    Polyline thinned(int points) {
        if (x.length <= points) {
            return this;
        }
        int buckets = points / KEPT_PER_BUCKET;
        int[] kept = new int[3 * buckets + 2];
        int count = 0;
        for (int bucket = 0; bucket < buckets; bucket++) {
            int from = (int) ((long) bucket * x.length / buckets);
            int to = (int) ((bucket + 1L) * x.length / buckets);
            int lowest = -1;
            int highest = -1;
            int gap = -1;
            for (int i = from; i < to; i++) {
                if (Double.isFinite(x[i]) && Double.isFinite(y[i])) {
                    if (lowest < 0 || y[i] < y[lowest]) {
                        lowest = i;
                    }
                    if (highest < 0 || y[i] > y[highest]) {
                        highest = i;
                    }
                } else if (gap < 0) {
                    gap = i;
                }
            }
            // An index that was not found becomes the first point, which is kept anyway.
            kept[count++] = Math.max(lowest, 0);
            kept[count++] = Math.max(highest, 0);
            kept[count++] = Math.max(gap, 0);
        }
        kept[count] = x.length - 1;
        return select(kept);
    }

    private Polyline select(int[] indices) {
        Arrays.sort(indices);
        double[] keptX = new double[indices.length];
        double[] keptY = new double[indices.length];
        int count = 0;
        for (int i = 0; i < indices.length; i++) {
            if (i == 0 || indices[i] != indices[i - 1]) {
                keptX[count] = x[indices[i]];
                keptY[count++] = y[indices[i]];
            }
        }
        return new Polyline(name, Arrays.copyOf(keptX, count), Arrays.copyOf(keptY, count), style);
    }
}
