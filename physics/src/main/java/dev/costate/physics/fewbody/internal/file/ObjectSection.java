package dev.costate.physics.fewbody.internal.file;

import static dev.costate.autodiff.Functions.clamp;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.Node;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.internal.key.FileScales;
import dev.costate.physics.fewbody.internal.key.FileSection;
import dev.costate.physics.internal.Calculus;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The table of one object, but for its spin. */
final class ObjectSection {
    private static final String KEYS = """
            mass: M
            length: R diameter axes dims r rx ry rz
            speed: vrot v vx vy vz
            time: tau P t0 time
            angle: euler rot inclination lambda rotation orienteuler
            other: name color comment data model dump angles align rho I i k Q oblateness asphericity alpha a an chi Rs Rg Is Ig
            other: J j w Jn wn erot jn Je je we ae quat reference orientation
            """;
    /** The moment of inertia of a uniform sphere, over M R^2. */
    private static final double UNIFORM = 0.4;

    final FileSection section;
    final String name;

    private final FileSection general;
    private final @Nullable StarTable table;
    private final double lengthPerMass;

    ObjectSection(FileSection section, String name, FileSection general, Path folder) {
        this.section = section;
        this.name = name;
        this.general = general;
        lengthPerMass = section.scales.units.gravitation() / Math.pow(section.scales.units.lightSpeed(), 2);
        if (section.has("dump")) {
            throw section.error(
                    "dump", "Kepler dumps cannot be read, because their format is unpublished; give the spin by J");
        }
        List<String> sources = List.of("model", "setup", "data");
        boolean tabulated = section.choice(
                        "data", general.choice("data", section.has("model") ? "model" : "setup", sources), sources)
                .equals("model");
        if (tabulated && !section.has("model")) {
            throw section.error(
                    "data", "with data = 'model', '" + name + "' needs the key model, which names its table");
        }
        table = tabulated
                ? new StarTable(
                        folder.resolve(expandHome(general.text("path", "")))
                                .resolve(expandHome(section.text("model", ""))),
                        section.scales)
                : null;
    }

    static FileSection section(Node table, FileScales scales) {
        return new FileSection(table, KEYS, scales);
    }

    /** The body as it is when the orbits and the spin are set up. */
    Body atSetUp(double start) {
        return at(constant(section.has("time") ? section.number("time") - general.number("time", 0) : start));
    }

    /** What the reader of its table doubts. */
    List<String> warnings() {
        return table == null ? List.of() : table.warnings;
    }

    boolean covers(double time) {
        return table == null || table.covers(time + ageOffset());
    }

    /** The body as it is at a time of the run. */
    Body at(Expr time) {
        return section.placed(() -> {
            Expr age = time.plus(ageOffset());
            Expr mass = mass(age);
            Expr radius = radius(age, mass);
            Vec moments = moments(age, mass, radius);
            Body body = Body.of(name, mass)
                    .radius(radius)
                    .color(section.color())
                    .inertia(Vec3.of(moments))
                    .apsidalConstant(value("k", age));
            // The surface is that of the uniform ellipsoid with these ratios of moments, unless axes are given.
            Vec axes = hasAxes()
                    ? Vec.constants(axes())
                    : moments.map(moment ->
                            radius.times(sqrt(constant(3).minus(moment.times(6).over(moments.sum())))));
            body = Calculus.known(axes.get(2)) > 0 ? body.axes(Vec3.of(axes)) : body;
            return withTidalLag(body, age);
        });
    }

    /** The lag comes from the object's table, or else from its own tau or Q, or else from those of the whole file. */
    private Body withTidalLag(Body body, Expr age) {
        boolean hasOwn = !section.oneOf("tau", "Q").isEmpty();
        if (tabulates("tau")) {
            return body.lag(value("tau", age));
        }
        FileSection source = hasOwn ? section : general;
        if (source.oneOf("tau", "Q").equals("Q")) {
            return body.quality(constant(source.positive("Q")));
        }
        return body.lag(constant(source.number("tau", 0)));
    }

    boolean isBlackHole() {
        return !section.among("a", "an", "chi").isEmpty();
    }

    /** A black hole's dimensionless spin. A value above 1 is a mass. */
    Expr chi(Expr mass) {
        String key = section.has("an") || section.has("chi") ? section.oneOf("an", "chi") : "a";
        double[] parts = section.numbers(key, 1, key.equals("a") ? 3 : 1);
        double size = parts.length == 1
                ? parts[0]
                : Calculus.known(section.vector(key).norm());
        Expr chi = Math.abs(size) <= 1 || key.equals("chi")
                ? constant(size)
                : constant(size).over(mass);
        if (Math.abs(Calculus.known(chi)) > 1 + 1e-12) {
            throw section.error(key, "a black hole's dimensionless spin is at most 1, not " + Calculus.known(chi));
        }
        return clamp(chi, -1, 1);
    }

    /** The object's age, by which its table is read, less the time of the run. */
    private double ageOffset() {
        return section.number("t0", general.number("t0", 0)) + general.number("time", 0);
    }

    private boolean tabulates(String key) {
        return table != null && table.has(key);
    }

    private Expr value(String key, Expr age) {
        return table != null && table.has(key) ? table.at(key, age) : constant(section.number(key, 0));
    }

    private boolean hasAxes() {
        return !section.oneOf("axes", "dims").isEmpty();
    }

    /** The semi-axes, with the longest first. */
    private double[] axes() {
        String key = section.oneOf("axes", "dims");
        double[] ascending = section.numbers(key, 3);
        Arrays.sort(ascending);
        double divisor = key.equals("dims") ? 2 : 1;
        double[] axes = {ascending[2] / divisor, ascending[1] / divisor, ascending[0] / divisor};
        if (!(axes[2] > 0)) {
            throw section.error(key, key + " must be positive");
        }
        return axes;
    }

    private Expr mass(Expr age) {
        if (section.has("M") || tabulates("M")) {
            if (section.has("rho")
                    && (hasAxes() || !section.among("R", "diameter").isEmpty())) {
                double implied =
                        section.number("rho") * 4 * Math.PI / 3 * Math.pow(Calculus.known(radius(age, constant(0))), 3);
                if (Math.abs(implied / Calculus.known(value("M", age)) - 1) > 1e-3) {
                    throw section.error("rho", "rho contradicts the mass and the size of '" + name + "'");
                }
            }
            return value("M", age);
        }
        if (!section.has("rho")
                || (!hasAxes()
                        && !tabulates("R")
                        && section.among("R", "diameter").isEmpty())) {
            throw section.table.error("'" + name + "' needs a mass: M, or rho and a size");
        }
        return radius(age, constant(0)).pow(3).times(section.positive("rho") * 4 * Math.PI / 3);
    }

    /** The radius. An object that has only axes takes that of the sphere of equal volume. */
    private Expr radius(Expr age, Expr mass) {
        String key = section.oneOf("R", "diameter", "Rs", "Rg");
        if (key.equals("R") || tabulates("R")) {
            return value("R", age);
        }
        if (!key.isEmpty()) {
            return key.equals("diameter")
                    ? constant(section.number(key) / 2)
                    : mass.times(lengthPerMass * section.number(key) * (key.equals("Rs") ? 2 : 1));
        }
        if (hasAxes()) {
            return constant(Math.cbrt(Arrays.stream(axes()).reduce(1, (a, b) -> a * b)));
        }
        if (isBlackHole()) {
            return mass.times(lengthPerMass).times(horizon(mass));
        }
        if (section.has("rho")) {
            return mass.over(section.positive("rho") * 4 * Math.PI / 3).pow(1.0 / 3);
        }
        return constant(0);
    }

    /** The radius of a black hole's horizon, in gravitational radii. */
    private Expr horizon(Expr mass) {
        return sqrt(constant(1).minus(square(chi(mass)))).plus(1);
    }

    /** The principal moments, in ascending order. A given moment of at most 1 is in units of M R^2. */
    private Vec moments(Expr age, Expr mass, Expr radius) {
        String key = section.oneOf("I", "Is", "Ig");
        double[] ratios = shape();
        Expr sphere = mass.times(
                hasAxes()
                        ? constant(
                                Arrays.stream(axes()).map(axis -> axis * axis).sum() / 3)
                        : square(radius));
        Expr gravitational = mass.times(square(mass.times(lengthPerMass)));
        Expr scale;
        if (table != null && table.has("I")) {
            scale = table.at("I", age).times(table.largest("I") <= 1 ? sphere : constant(1));
        } else if (key.equals("I")) {
            double[] given = section.numbers(key, 1, 3);
            Arrays.setAll(ratios, axis -> given.length == 1 ? ratios[axis] * given[0] : given[axis]);
            scale = Arrays.stream(given).allMatch(moment -> moment <= 1) ? sphere : constant(1);
        } else if (!key.isEmpty()) {
            scale = gravitational.times(section.number(key) * (key.equals("Is") ? 4 : 1));
        } else if (isBlackHole()) {
            scale = gravitational.times(horizon(mass)).times(2);
        } else {
            scale = sphere.times(UNIFORM);
        }
        double[] factors = section.has("i") ? section.numbers("i", 1, 3) : new double[] {1};
        return Vec.constants(IntStream.range(0, 3)
                        .mapToDouble(axis -> ratios[axis] * factors[axis % factors.length])
                        .sorted()
                        .toArray())
                .times(scale);
    }

    /** The principal moments over their mean. */
    private double[] shape() {
        String asphericity = section.oneOf("asphericity", "alpha");
        if (hasAxes()) {
            section.requireAtMostOne("axes", "dims", "oblateness", "asphericity", "alpha");
            double sum = Arrays.stream(axes()).map(axis -> axis * axis).sum();
            return Arrays.stream(axes())
                    .map(axis -> 1.5 * (1 - axis * axis / sum))
                    .toArray();
        }
        double a = section.number(asphericity, 0) * (asphericity.equals("alpha") ? Math.sqrt(3) : 1);
        double flat = Math.pow(1 - section.number("oblateness", 0), 2);
        double third = 3 / (2 + flat);
        double second = third * (flat / 4 + a * a / 2) + 0.75;
        if (Math.abs(a) >= 1 || flat == 0) {
            throw section.table.error("'" + name + "' has no volume with this oblateness and asphericity");
        }
        return new double[] {3 - second - third, second, third};
    }

    private static String expandHome(String path) {
        return path.startsWith("~/") ? System.getProperty("user.home") + path.substring(1) : path;
    }
}
