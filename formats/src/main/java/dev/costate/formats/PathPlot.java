package dev.costate.formats;

import dev.costate.formats.internal.pages.PathDrawing;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * An immutable plot of paths in a plane, with one scale on both axes, drawn as SVG. Names are shown as text, never as
 * markup.
 */
public final class PathPlot {
    private static final Pattern COLOR = Pattern.compile("#[0-9a-fA-F]{3,8}|[a-zA-Z]{3,20}");

    private final String title;
    private final String xLabel;
    private final String yLabel;
    private final List<PathDrawing.Track> tracks;

    private PathPlot(String title, String xLabel, String yLabel, List<PathDrawing.Track> tracks) {
        this.title = title;
        this.xLabel = xLabel;
        this.yLabel = yLabel;
        this.tracks = tracks;
    }

    public static PathPlot of(String title, String xLabel, String yLabel) {
        return new PathPlot(title, xLabel, yLabel, List.of());
    }

    /**
     * Adds a path, with a dot at its end. The colour is a CSS name or {@code #rrggbb}; for any other text, one is
     * chosen.
     */
    public PathPlot with(String name, String color, double[] x, double[] y) {
        if (x.length != y.length) {
            throw new IllegalArgumentException(
                    "the path \"" + name + "\" has " + x.length + " x values but " + y.length + " y values");
        }
        var track = new PathDrawing.Track(name, COLOR.matcher(color).matches() ? color : "", x.clone(), y.clone());
        List<PathDrawing.Track> longer = new ArrayList<>(tracks);
        longer.add(track);
        return new PathPlot(title, xLabel, yLabel, longer);
    }

    public String svg() {
        return new PathDrawing(tracks).svg(title, xLabel, yLabel);
    }

    /** Writes the SVG file whole or not at all. */
    public void write(Path file) {
        OutputFiles.write(file, svg());
    }
}
