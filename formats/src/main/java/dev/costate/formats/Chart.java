package dev.costate.formats;

import dev.costate.formats.internal.pages.ChartData;
import dev.costate.formats.internal.pages.Polyline;
import java.util.ArrayList;
import java.util.List;

/** An immutable line chart for a {@link ReportPage}. It stays readable up to about a hundred series. */
public final class Chart {
    private final String title;
    private final String xLabel;
    private final List<Series> series;
    private final boolean logY;

    private Chart(String title, String xLabel, List<Series> series, boolean logY) {
        this.title = title;
        this.xLabel = xLabel;
        this.series = List.copyOf(series);
        this.logY = logY;
    }

    public static Chart of(String title, String xLabel, List<Series> series) {
        return new Chart(title, xLabel, series, false);
    }

    /** This chart with a logarithmic y axis, provided that all its finite values are positive. */
    public Chart withLogY() {
        return new Chart(title, xLabel, series, true);
    }

    void addTo(ChartData data) {
        List<Polyline> curves = new ArrayList<>();
        for (Series line : series) {
            curves.add(line.curve());
        }
        data.addChart(title, xLabel, logY, curves);
    }
}
