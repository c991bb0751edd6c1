package dev.costate.formats;

import dev.costate.formats.internal.pages.Polyline;

/** One immutable line of a {@link Chart}. */
public final class Series {
    private final Polyline curve;

    private Series(Polyline curve) {
        this.curve = curve;
    }

    /** A line through copies of the points. The x values ascend or descend; NaN or infinity leaves a gap. */
    public static Series of(String name, double[] x, double[] y) {
        if (x.length != y.length) {
            throw new IllegalArgumentException(
                    "the series \"" + name + "\" has " + x.length + " x values but " + y.length + " y values");
        }
        return new Series(new Polyline(name, x.clone(), y.clone(), Polyline.Style.LINE));
    }

    /** This line drawn boldly over the chart's others, which are muted: for a nominal scenario. */
    public Series highlighted() {
        return new Series(new Polyline(curve.name, curve.x, curve.y, Polyline.Style.BOLD));
    }

    /** These points without a line between them: for measurements. */
    public Series asPoints() {
        return new Series(new Polyline(curve.name, curve.x, curve.y, Polyline.Style.POINTS));
    }

    Polyline curve() {
        return curve;
    }
}
