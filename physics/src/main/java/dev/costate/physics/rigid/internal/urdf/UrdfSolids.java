package dev.costate.physics.rigid.internal.urdf;

import dev.costate.formats.FormatException;
import dev.costate.physics.rigid.Pose;
import dev.costate.physics.rigid.Solid;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The shapes, colours and mesh files of a URDF file's links. */
final class UrdfSolids {
    private final Path folder;
    private final Map<String, double[]> colours = new HashMap<>();

    UrdfSolids(Path urdf, XmlElement robot) {
        folder = urdf.toAbsolutePath().resolveSibling("");
        robot.all("material").forEach(this::colour);
    }

    /** A shape of an unknown kind is left out, and shows among the parts that were not read. */
    List<Solid> of(XmlElement link, String role) {
        List<Solid> solids = new ArrayList<>();
        for (XmlElement part : link.all(role)) {
            if (part.has("name")) {
                part.raw("name");
            }
            Pose pose = UrdfFile.origin(part);
            double[] rgba =
                    part.all("material").stream().map(this::colour).findFirst().orElse(new double[0]);
            part.all("geometry").stream()
                    .flatMap(this::shapes)
                    .map(solid -> solid.at(pose))
                    .forEach(solid ->
                            solids.add(rgba.length == 0 ? solid : solid.coloured(rgba[0], rgba[1], rgba[2], rgba[3])));
        }
        return solids;
    }

    private double[] colour(XmlElement material) {
        String name = material.has("name") ? material.raw("name") : "";
        try {
            material.first("color").ifPresent(colour -> colours.put(name, rgba(colour)));
        } catch (FormatException unreadable) {
            // A colour has no bearing on the motion.
            material.skip("color");
            material.noteIgnored("a <color> that is not 3 or 4 numbers");
        }
        return colours.getOrDefault(name, new double[0]);
    }

    private static double[] rgba(XmlElement colour) {
        if (colour.text("rgba").split("\\s+", -1).length != 3) {
            return colour.numbers("rgba", 4);
        }
        double[] rgb = colour.numbers("rgba", 3);
        return new double[] {rgb[0], rgb[1], rgb[2], 1};
    }

    private Stream<Solid> shapes(XmlElement geometry) {
        return Stream.of(
                        geometry.all("box").stream()
                                .map(box -> box.numbers("size", 3))
                                .map(size -> Solid.box(size[0], size[1], size[2])),
                        geometry.all("cylinder").stream()
                                .map(cylinder -> Solid.cylinder(cylinder.number("radius"), cylinder.number("length"))),
                        geometry.all("sphere").stream().map(sphere -> Solid.sphere(sphere.number("radius"))),
                        geometry.all("mesh").stream().map(this::mesh))
                .flatMap(Function.identity());
    }

    private Solid mesh(XmlElement mesh) {
        // Some exporters give one scale for all three axes.
        boolean uniform = mesh.has("scale") && !mesh.text("scale").contains(" ");
        double[] scale = uniform
                ? DoubleStream.generate(() -> mesh.number("scale")).limit(3).toArray()
                : mesh.numbersOr("scale", 1, 1, 1);
        try {
            return Solid.mesh(locate(mesh.raw("filename").replace('\\', '/')), scale[0], scale[1], scale[2]);
        } catch (InvalidPathException impossible) {
            return Solid.mesh(Path.of("unnamed"), 1, 1, 1);
        }
    }

    /**
     * A package is sought in the file's folder, in those above it, and on ROS_PACKAGE_PATH, with or without its own
     * name.
     */
    private Path locate(String name) {
        if (!name.startsWith("package://")) {
            return folder.resolve(name.replaceFirst("^file://", ""));
        }
        String within = name.substring("package://".length());
        Stream<Path> listed = Arrays.stream(
                        System.getenv().getOrDefault("ROS_PACKAGE_PATH", "").split(File.pathSeparator, -1))
                .filter(entry -> !entry.isEmpty())
                .map(Path::of);
        return Stream.concat(Stream.iterate(folder, Objects::nonNull, Path::getParent), listed)
                .flatMap(root ->
                        Stream.of(root.resolve(within), root.resolve(within.substring(within.indexOf('/') + 1))))
                .filter(Files::isRegularFile)
                .findFirst()
                .orElse(Path.of(within));
    }
}
