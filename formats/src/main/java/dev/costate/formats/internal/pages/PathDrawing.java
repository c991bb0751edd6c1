package dev.costate.formats.internal.pages;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** Draws paths as SVG. */
public final class PathDrawing {
    private static final int LEFT = 70;
    private static final int TOP = 40;
    private static final int SIDE = 400;
    private static final int MOST_TICKS = 10;
    private static final int MOST_IN_LEGEND = 12;
    private static final List<String> COLORS =
            List.of("#2f6fd0", "#d9480f", "#2b9a5b", "#8e55c9", "#c99a06", "#12989e", "#d1467f", "#7a8699");

    /** One path. If its colour is empty, the drawing chooses one. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    public record Track(String name, String color, double[] x, double[] y) {}

    /** The offset is in pixels from the start of the axis. */
    private record AxisTick(double offset, String label) {}

    private final List<Track> tracks;
    private final StringBuilder svg = new StringBuilder();
    private final double left;
    private final double bottom;
    private final double extent;

    public PathDrawing(List<Track> tracks) {
        this.tracks = tracks;
        double[] x = bounds(tracks.stream().flatMapToDouble(track -> Arrays.stream(track.x())));
        double[] y = bounds(tracks.stream().flatMapToDouble(track -> Arrays.stream(track.y())));
        double widest = Math.max(x[1] - x[0], y[1] - y[0]);
        extent = widest > 0 ? 1.08 * widest : 1 + Math.abs(x[0]) + Math.abs(y[0]);
        left = (x[0] + x[1] - extent) / 2;
        bottom = (y[0] + y[1] - extent) / 2;
    }

    public String svg(String title, String xLabel, String yLabel) {
        svg.append(
                "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 490 490\" font-family=\"sans-serif\" font-size=\"12\" fill=\"currentColor\">");
        text(8, 18, "font-weight=\"bold\" font-size=\"15\"", title);
        text(LEFT + SIDE / 2.0, TOP + SIDE + 38, "text-anchor=\"middle\"", xLabel);
        text(-TOP - SIDE / 2.0, 14, "text-anchor=\"middle\" transform=\"rotate(-90)\"", yLabel);
        grid();
        for (int index = 0; index < tracks.size(); index++) {
            Track track = tracks.get(index);
            String color = track.color().isEmpty() ? COLORS.get(index % COLORS.size()) : track.color();
            draw(track, color);
            if (tracks.size() > 1 && index < MOST_IN_LEGEND) {
                text(
                        LEFT + SIDE - 4,
                        TOP + 14 + 14.0 * index,
                        "text-anchor=\"end\" fill=\"" + color + "\"",
                        track.name());
            }
        }
        return svg.append("</svg>").toString();
    }

    private void grid() {
        int exponent = (int) Math.floor(Math.log10(extent / 4));
        double ratio = extent / 4 / Math.pow(10, exponent);
        BigDecimal step = BigDecimal.valueOf(roundStep(ratio)).scaleByPowerOfTen(exponent);
        boolean plainLabels = Math.abs(exponent) < 5;
        StringBuilder lines = new StringBuilder();
        for (AxisTick tick : ticks(left, step, plainLabels)) {
            lines.append("M" + point(LEFT + tick.offset(), TOP) + "v" + SIDE);
            text(LEFT + tick.offset(), TOP + SIDE + 16, "text-anchor=\"middle\"", tick.label());
        }
        for (AxisTick tick : ticks(bottom, step, plainLabels)) {
            lines.append("M" + point(LEFT, TOP + SIDE - tick.offset()) + "h" + SIDE);
            text(LEFT - 6, TOP + SIDE - tick.offset() + 4, "text-anchor=\"end\"", tick.label());
        }
        svg.append("<path stroke=\"#8884\" d=\"").append(lines).append("\"/>");
    }

    /** Rounds a number from 1 to 10 down to 1, 2 or 5. */
    private static int roundStep(double ratio) {
        if (ratio < 2) {
            return 1;
        }
        return ratio < 5 ? 2 : 5;
    }

    /** The multiples of the step on an axis that starts at {@code low}. */
    private List<AxisTick> ticks(double low, BigDecimal step, boolean plainLabels) {
        List<AxisTick> ticks = new ArrayList<>();
        double first = Math.ceil(low / step.doubleValue());
        for (int i = 0; i < MOST_TICKS; i++) {
            BigDecimal value = step.multiply(BigDecimal.valueOf(first + i)).stripTrailingZeros();
            double offset = SIDE * (value.doubleValue() - low) / extent;
            if (offset <= SIDE) {
                ticks.add(new AxisTick(offset, plainLabels ? value.toPlainString() : value.toString()));
            }
        }
        return ticks;
    }

    /** Points that are too far apart to show the path between them are drawn as dots. */
    private void draw(Track track, String color) {
        double[] across = bounds(Arrays.stream(track.x()));
        double[] up = bounds(Arrays.stream(track.y()));
        double longest = SIDE * Math.max(across[1] - across[0], up[1] - up[0]) / extent / 6;
        StringBuilder path = new StringBuilder();
        double lastX = Double.NaN;
        double lastY = Double.NaN;
        for (int i = 0; i < track.x().length; i++) {
            double x = LEFT + SIDE * (track.x()[i] - left) / extent;
            double y = TOP + SIDE * (1 - (track.y()[i] - bottom) / extent);
            double gap = Math.hypot(x - lastX, y - lastY);
            if (Double.isFinite(x + y) && !(gap < 0.5)) {
                path.append(gap < longest ? "L" + point(x, y) : "M" + point(x, y) + "h0");
                lastX = x;
                lastY = y;
            }
        }
        svg.append("<g fill=\"none\" stroke-linecap=\"round\" stroke=\"")
                .append(color)
                .append("\"><path d=\"")
                .append(path)
                .append("\"/>");
        svg.append(path.isEmpty() ? "" : "<path stroke-width=\"7\" d=\"M" + point(lastX, lastY) + "h0\"/>")
                .append("</g>");
    }

    private void text(double x, double y, String style, String text) {
        svg.append("<text x=\"" + Math.round(x) + "\" y=\"" + Math.round(y) + "\" " + style + ">"
                + text.replace("&", "&amp;").replace("<", "&lt;").replaceAll("\\p{Cntrl}", " ") + "</text>");
    }

    private static String point(double x, double y) {
        return Math.round(10 * x) / 10.0 + " " + Math.round(10 * y) / 10.0;
    }

    /** The lowest and the highest finite value, or two zeros if there is none. */
    private static double[] bounds(DoubleStream values) {
        var finite = values.filter(Double::isFinite).summaryStatistics();
        return finite.getCount() == 0 ? new double[2] : new double[] {finite.getMin(), finite.getMax()};
    }
}
