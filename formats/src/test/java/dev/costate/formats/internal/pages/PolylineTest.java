package dev.costate.formats.internal.pages;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PolylineTest {
    @Test
    void thinningKeepsEndsSpikesAndGaps() {
        double[] x = IntStream.range(0, 100_000).asDoubleStream().toArray();
        double[] y = new double[x.length];
        y[12_345] = 7;
        y[12_346] = -9;
        y[54_321] = Double.NaN;
        Polyline thin = new Polyline("y", x, y, Polyline.Style.LINE).thinned(400);
        assertThat(thin.x).hasSizeLessThan(410).isSorted().contains(0, 12_345, 12_346, 54_321, 99_999);
        assertThat(thin.y).contains(7, -9, Double.NaN);
    }
}
