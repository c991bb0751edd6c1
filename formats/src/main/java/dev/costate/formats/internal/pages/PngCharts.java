package dev.costate.formats.internal.pages;

import dev.costate.formats.OutputFiles;
import dev.costate.formats.TimeSeries;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import javax.imageio.ImageIO;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Draws groups of series as PNG files. It is the only code that loads XChart. */
public final class PngCharts {
    private static final int WIDTH = 900;
    private static final int CHART_HEIGHT = 280;
    private static final int MOST_POINTS = 4 * WIDTH;
    private static final int MOST_IN_A_LEGEND = 10;

    private PngCharts() {}

    public static List<Path> write(Path folder, Map<String, List<TimeSeries>> groups) {
        List<Path> files = new ArrayList<>();
        Set<String> taken = new HashSet<>();
        groups.forEach((group, members) -> {
            String stem = OutputFiles.safeName(group);
            while (!taken.add(stem.toLowerCase(Locale.ROOT))) {
                stem += "_";
            }
            Path file = folder.resolve(stem + ".png");
            OutputFiles.writeBytes(file, out -> ImageIO.write(draw(members), "png", out));
            files.add(file);
        });
        return files;
    }

    private static BufferedImage draw(List<TimeSeries> members) {
        var image = new BufferedImage(WIDTH, CHART_HEIGHT * members.size(), BufferedImage.TYPE_INT_RGB);
        for (int i = 0; i < members.size(); i++) {
            var canvas = (Graphics2D) image.createGraphics().create(0, CHART_HEIGHT * i, WIDTH, CHART_HEIGHT);
            chart(members.get(i)).paint(canvas, WIDTH, CHART_HEIGHT);
            canvas.dispose();
        }
        return image;
    }

    private static XYChart chart(TimeSeries series) {
        var chart = new XYChart(WIDTH, CHART_HEIGHT);
        List<String> elements = series.elements();
        chart.setTitle(series.name());
        chart.setXAxisTitle("t");
        chart.getStyler()
                .setChartBackgroundColor(Color.WHITE)
                .setLegendPosition(Styler.LegendPosition.InsideNE)
                .setLegendVisible(elements.size() > 1 && elements.size() <= MOST_IN_A_LEGEND);
        for (int i = 0; i < elements.size(); i++) {
            Polyline curve = new Polyline(elements.get(i), series.times(), series.column(i), Polyline.Style.LINE)
                    .thinned(MOST_POINTS);
            double[] y = Arrays.stream(curve.y)
                    .map(value -> Double.isFinite(value) ? value : Double.NaN)
                    .toArray();
            chart.addSeries(curve.name.isBlank() ? "value" : curve.name, curve.x, y)
                    .setMarker(y.length == 1 ? SeriesMarkers.CIRCLE : SeriesMarkers.NONE);
        }
        return chart;
    }
}
