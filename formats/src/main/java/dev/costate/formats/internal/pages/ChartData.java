package dev.costate.formats.internal.pages;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Packs a page's charts for {@code report.js}. Series refer to arrays by index, so that runs with the same times store
 * them once. An array is the text {@code <bytes per value> <offset> <little-endian values in base 64>}.
 */
public final class ChartData {
    private static final int POINTS_PER_CHART = 40_000;
    private static final int FEWEST_POINTS = 400;
    private static final int MOST_POINTS = 10_000;
    /** A scope is for zooming in, so it keeps this many times the detail. */
    private static final int SCOPE_DETAIL = 20;

    private final int detail;

    private final List<Object> sections = new ArrayList<>();
    private final List<String> arrays = new ArrayList<>();
    private final Map<DoubleBuffer, Integer> knownX = new HashMap<>();
    private List<Object> charts = new ArrayList<>();

    public ChartData(boolean scope) {
        detail = scope ? SCOPE_DETAIL : 1;
    }

    public void startSection(String heading) {
        charts = new ArrayList<>();
        sections.add(List.of(heading, charts));
    }

    public void addChart(String title, String xLabel, boolean logY, List<Polyline> curves) {
        int share = POINTS_PER_CHART / Math.max(1, curves.size());
        int points = Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, share));
        boolean log = logY;
        List<Object> series = new ArrayList<>();
        for (Polyline full : curves) {
            Polyline curve = full.thinned(detail * (full.style == Polyline.Style.BOLD ? MOST_POINTS : points));
            log = log && curve.isPositive();
            series.add(List.of(curve.name, addX(curve.x), add(compact(curve.y)), curve.style.name()));
        }
        Map<String, Object> chart = new LinkedHashMap<>();
        chart.put("title", title);
        chart.put("xLabel", xLabel);
        chart.put("log", log);
        chart.put("series", series);
        charts.add(chart);
    }

    public List<Object> sections() {
        return sections;
    }

    public List<String> arrays() {
        return arrays;
    }

    private int addX(double[] x) {
        DoubleBuffer content = DoubleBuffer.wrap(x);
        Integer index = knownX.get(content);
        if (index == null) {
            index = add(exact(x));
            knownX.put(content, index);
        }
        return index;
    }

    private int add(String array) {
        arrays.add(array);
        return arrays.size() - 1;
    }

    private static String exact(double[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asDoubleBuffer().put(values);
        return "8 0 " + Base64.getEncoder().encodeToString(bytes.array());
    }

    /** Single precision, from an offset where values vary little; doubles only for what a float cannot hold. */
    private static String compact(double[] values) {
        double lowest = Double.POSITIVE_INFINITY;
        double highest = Double.NEGATIVE_INFINITY;
        for (double value : values) {
            if (Double.isFinite(value)) {
                if (value < lowest) {
                    lowest = value;
                }
                if (value > highest) {
                    highest = value;
                }
            }
        }
        boolean variesLittle = lowest <= highest && highest - lowest < Math.abs(lowest) / 16;
        double offset = variesLittle ? lowest : 0;
        float[] singles = new float[values.length];
        for (int i = 0; i < values.length; i++) {
            double size = Math.abs(values[i] - offset);
            if (Double.isFinite(size) && size != 0 && (size < Float.MIN_NORMAL || size > Float.MAX_VALUE)) {
                return exact(values);
            }
            singles[i] = (float) (values[i] - offset);
        }
        ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(singles);
        return "4 " + offset + " " + Base64.getEncoder().encodeToString(bytes.array());
    }
}
