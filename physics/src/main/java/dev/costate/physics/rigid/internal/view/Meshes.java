package dev.costate.physics.rigid.internal.view;

import dev.costate.formats.FormatException;
import dev.costate.formats.InputGuard;
import dev.costate.formats.TextFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Reads STL, binary or text, and OBJ, as three corners of three coordinates for each triangle. */
public final class Meshes {
    private static final long MOST_BYTES = 100L << 20;
    private static final int STL_HEADER = 84;
    private static final int STL_TRIANGLE = 50;

    private Meshes() {}

    /**
     * The corners of at least one triangle.
     *
     * @throws FormatException if the file is missing, of another kind or damaged
     */
    public static double[] read(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        try {
            if (!Files.isRegularFile(file)) {
                throw new FormatException(file.toString(), "the mesh is missing");
            }
            if (!(name.endsWith(".stl") || name.endsWith(".obj")) || Files.size(file) > MOST_BYTES) {
                throw new FormatException(file.toString(), "only STL and OBJ files of up to 100 MB are drawn");
            }
            double[] corners = name.endsWith(".obj") ? obj(TextFiles.read(file)) : stl(file);
            if (corners.length == 0
                    || corners.length % 9 != 0
                    || !Arrays.stream(corners).allMatch(Double::isFinite)) {
                throw new FormatException(file.toString(), "the mesh has no whole, finite triangles");
            }
            return corners;
        } catch (IOException | NumberFormatException | IndexOutOfBoundsException damaged) {
            var failure = new FormatException(file.toString(), "the mesh cannot be read: " + damaged.getMessage());
            failure.initCause(damaged);
            throw failure;
        }
    }

    /** A binary file may also begin with "solid", so its length decides. */
    private static double[] stl(Path file) throws IOException {
        InputGuard.protect(file);
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
        int triangles = bytes.limit() < STL_HEADER ? 0 : bytes.getInt(STL_HEADER - Integer.BYTES);
        if (triangles > 0 && STL_HEADER + (long) STL_TRIANGLE * triangles <= bytes.limit()) {
            double[] corners = new double[9 * triangles];
            for (int triangle = 0; triangle < triangles; triangle++) {
                // Each triangle's corners follow the three floats of its normal.
                int start = STL_HEADER + triangle * STL_TRIANGLE + 3 * Float.BYTES;
                for (int i = 0; i < 9; i++) {
                    corners[9 * triangle + i] = bytes.getFloat(start + i * Float.BYTES);
                }
            }
            return corners;
        }
        return lines(TextFiles.read(file))
                .filter(words -> words[0].equalsIgnoreCase("vertex"))
                .flatMapToDouble(Meshes::point)
                .toArray();
    }

    private static double[] obj(String text) {
        List<double[]> points = new ArrayList<>();
        DoubleStream.Builder corners = DoubleStream.builder();
        lines(text.replace("\\\n", " ")).forEachOrdered(words -> {
            if (words[0].equals("v")) {
                points.add(point(words).toArray());
            } else if (words[0].equals("f")) {
                addFace(words, points, corners);
            }
        });
        return corners.build().toArray();
    }

    /** A face is a fan of triangles. Its points count from 1, or back from the last. */
    private static void addFace(String[] words, List<double[]> points, DoubleStream.Builder corners) {
        for (int last = 3; last < words.length; last++) {
            for (int corner : new int[] {1, last - 1, last}) {
                int index = Integer.parseInt(words[corner].split("/", -1)[0]);
                Arrays.stream(points.get(index < 0 ? points.size() + index : index - 1))
                        .forEach(corners);
            }
        }
    }

    private static Stream<String[]> lines(String text) {
        Pattern spaces = Pattern.compile("\\s+");
        return text.lines()
                .map(line ->
                        spaces.split((line.contains("#") ? line.substring(0, line.indexOf('#')) : line).strip(), -1));
    }

    private static DoubleStream point(String[] words) {
        return Arrays.stream(words, 1, 4).mapToDouble(Double::parseDouble);
    }
}
