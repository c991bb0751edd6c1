package dev.costate.physics.rigid.internal.view;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.formats.FormatException;
import dev.costate.physics.rigid.Link;
import dev.costate.physics.rigid.Motion;
import dev.costate.physics.rigid.Pose;
import dev.costate.physics.rigid.Solid;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;
import org.jspecify.annotations.Nullable;

/**
 * Turns a motion into what the page draws: the links' shapes once, and their poses for each frame. Not safe to share
 * between threads.
 */
public final class Scene {
    /** The names of the states and parameters that it depends on, in the order in which it takes their values. */
    public final List<String> inputs;

    private final List<Link> links;
    private final Evaluator poses;
    private final Evaluator parts;

    public Scene(Motion motion) {
        links = motion.mechanism().links();
        List<Expr> moving = links.stream()
                .flatMap(link -> entries(motion.pose(link.name())))
                .toList();
        List<Expr> still = new ArrayList<>();
        for (Link link : links) {
            still.add(link.inertia().mass());
            entries(new Pose(link.inertia().moments(), link.inertia().centre())).forEach(still::add);
            link.visuals().forEach(solid -> entries(solid.pose()).forEach(still::add));
        }
        List<Expr> variables = Expressions.variables(
                Stream.concat(moving.stream(), still.stream()).toList());
        inputs = variables.stream().map(Expr::toString).toList();
        poses = Evaluator.of(variables, moving);
        parts = Evaluator.of(variables, still);
    }

    /** The rotation row by row, and then the position. */
    private static Stream<Expr> entries(Pose pose) {
        return Stream.concat(
                IntStream.range(0, 9).mapToObj(i -> pose.rotation().get(i / 3, i % 3)),
                pose.position().toVec().toList().stream());
    }

    /** Each link's pose as twelve numbers, given the values of the inputs. */
    public double[] frame(double[] values) {
        return poses.apply(values);
    }

    /** What does not move, under the keys {@code links}, {@code meshes} and {@code notes}. */
    public Map<String, Object> describe(double[] values) {
        DoubleBuffer numbers = DoubleBuffer.wrap(parts.apply(values));
        Map<String, String> meshes = new LinkedHashMap<>();
        List<String> unreadable = new ArrayList<>();
        List<Object> drawn = new ArrayList<>();
        for (Link link : links) {
            double mass = numbers.get();
            double[] inertia = next(numbers);
            List<Object> shapes = new ArrayList<>();
            for (Solid solid : link.visuals()) {
                double[] pose = next(numbers);
                String mesh = solid.kind() == Solid.Kind.MESH ? load(solid.file(), meshes, unreadable) : "";
                if (mesh != null) {
                    shapes.add(shape(solid.kind().name(), solid.size(), pose, solid.colour(), mesh));
                }
            }
            if ((shapes.isEmpty() || shapes.size() < link.visuals().size()) && mass > 0) {
                shapes.add(ellipsoid(mass, inertia));
            }
            drawn.add(shapes);
        }
        List<String> notes = unreadable.isEmpty()
                ? List.of()
                : List.of("Inertia ellipsoids stand in for " + unreadable.size()
                        + (unreadable.size() == 1 ? " mesh. " : " meshes, such as ") + unreadable.get(0));
        return new LinkedHashMap<>(Map.of("links", drawn, "meshes", List.copyOf(meshes.values()), "notes", notes));
    }

    private static double[] next(DoubleBuffer numbers) {
        double[] twelve = new double[12];
        numbers.get(twelve);
        return twelve;
    }

    /** The mesh's index as text, or null if it cannot be drawn. */
    private static @Nullable String load(Path file, Map<String, String> meshes, List<String> unreadable) {
        try {
            meshes.computeIfAbsent(file.toString(), unused -> packed(Meshes.read(file)));
            return String.valueOf(List.copyOf(meshes.keySet()).indexOf(file.toString()));
        } catch (FormatException unusable) {
            unreadable.add(
                    String.valueOf(unusable.getMessage()).replace(file.toString(), String.valueOf(file.getFileName())));
            return null;
        }
    }

    private static Map<String, Object> shape(
            String kind, List<Double> size, double[] pose, List<Double> colour, String mesh) {
        return new TreeMap<>(Map.of("kind", kind, "size", size, "pose", pose, "colour", colour, "mesh", mesh));
    }

    /** The solid ellipsoid with the same mass and moments. A flat one, or a point, is given some thickness. */
    private static Map<String, Object> ellipsoid(double mass, double[] inertia) {
        RealMatrix moments = MatrixUtils.createRealMatrix(IntStream.range(0, 3)
                .mapToObj(i -> Arrays.copyOfRange(inertia, 3 * i, 3 * i + 3))
                .toArray(double[][]::new));
        var principal = new SingularValueDecomposition(moments);
        double[] widths = Arrays.stream(principal.getSingularValues())
                .map(moment -> 2 * Math.sqrt(Math.max(0, 2.5 * (moments.getTrace() - 2 * moment) / mass)))
                .toArray();
        double least = Math.max(0.02, 0.1 * Arrays.stream(widths).max().orElseThrow());
        double[] pose = inertia.clone();
        Arrays.setAll(pose, i -> i < 9 ? principal.getV().getEntry(i / 3, i % 3) : inertia[i]);
        return shape(
                "ELLIPSOID",
                Arrays.stream(widths).mapToObj(width -> Math.max(width, least)).toList(),
                pose,
                List.of(),
                "");
    }

    /** Little-endian floats in base 64. */
    public static String packed(double[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
        Arrays.stream(values).forEach(value -> bytes.putFloat((float) value));
        return Base64.getEncoder().encodeToString(bytes.array());
    }
}
