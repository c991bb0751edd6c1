package dev.costate.physics.fewbody.internal;

import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.hypot;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Binary;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.FewBody;
import dev.costate.physics.fewbody.Group;
import dev.costate.physics.fewbody.Orbit;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Calculus;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** The system that a file's objects and orbits describe. */
final class Arrangement {
    final List<ObjectSection> objects = new ArrayList<>();
    final Map<String, String> orbitColors = new HashMap<>();

    private final Outline outline;
    private final Section general;
    private final double start;
    private final List<String> orbitNames = new ArrayList<>();
    private final List<OrbitSection> sections;
    private final List<Body> atSetUp;
    /** For each orbit, the turn from its own axes to the fixed ones; and last, no turn. */
    private final Rotation[] frames;

    private final Orbit[] orbits;
    private final List<SpinSetup> spins = new ArrayList<>();
    private final Map<String, Double> nodes = new LinkedHashMap<>();

    Arrangement(Outline outline, Path folder) {
        this.outline = outline;
        general = outline.general;
        start = general.number("tbegin", 0);
        Set<String> names = new HashSet<>();
        for (Map.Entry<String, Entry> table : outline.objects) {
            Section section = ObjectSection.section(table.getValue(), general.scales);
            objects.add(new ObjectSection(section, distinct(section, table.getKey(), names), general, folder));
        }
        sections = outline.orbits.stream()
                .map(table -> new OrbitSection(table.getValue(), general.scales))
                .toList();
        for (int index = 0; index < sections.size(); index++) {
            orbitNames.add(distinct(
                    sections.get(index).section, outline.orbits.get(index).getKey(), names));
            orbitColors.put(orbitNames.get(index), sections.get(index).section.color());
        }
        atSetUp = objects.stream().map(object -> object.atSetUp(start)).toList();
        frames = new Rotation[objects.size()];
        Arrays.fill(frames, Rotation.NONE);
        orbits = new Orbit[objects.size() - 1];
        boolean byCoordinates = isByCoordinates();
        for (int index = orbits.length - 1; index >= 0; index--) {
            orbits[index] = byCoordinates ? fromObjects(index) : fromSection(index);
        }
        for (int index = 0; index < objects.size(); index++) {
            ObjectSection object = objects.get(index);
            Rotation frame = object.section.hasRelativeAngles(general.hasRelativeAngles(false))
                    ? frames[outline.type.orbitOf(index)]
                    : Rotation.NONE;
            spins.add(SpinSetup.read(object, atSetUp.get(index), general, frame, nodes, isTracked(index)));
        }
    }

    FewBody system(Expr time) {
        List<Group> groups = new ArrayList<>();
        for (int index = 0; index < objects.size(); index++) {
            Body body = objects.get(index).at(time).spin(spins.get(index).angularMomentum());
            groups.add(isTracked(index) ? body.orientation(spins.get(index).orientation()) : body);
        }
        for (int index = 0; index < orbits.length; index++) {
            int first = outline.type.within(index).min().orElseThrow();
            groups.set(
                    first,
                    new Binary(
                            index < orbitNames.size() ? orbitNames.get(index) : "",
                            groups.get(first),
                            groups.get(outline.type.split(index)),
                            orbits[index]));
        }
        return FewBody.of(general.scales.units, groups.get(0)).startingAt(start);
    }

    /** A name that is taken, as when one table describes all objects, gains a number. */
    private static String distinct(Section section, String table, Set<String> taken) {
        String name = section.text("name", "").isBlank()
                ? table
                : section.text("name", "").strip();
        return IntStream.iterate(1, count -> count + 1)
                .mapToObj(count -> count == 1 ? name : name + " " + count)
                .filter(taken::add)
                .findFirst()
                .orElseThrow();
    }

    private boolean isByCoordinates() {
        boolean given = objects.stream().anyMatch(object -> object.section.hasCoordinates());
        boolean chosen = general.choice("setup", given ? "coord" : "orbit", List.of("coord", "orbit"))
                .equals("coord");
        if (chosen && !general.has("setup") && sections.stream().anyMatch(OrbitSection::isSet)) {
            throw general.table.error(
                    "the file gives both the objects' coordinates and orbits; choose with setup = 'coord' or 'orbit'");
        }
        if (!chosen && sections.size() < orbits.length) {
            throw general.table.error(
                    "the file has no orbits; give each a table [[orbit]], or give the objects r and v");
        }
        return chosen;
    }

    private boolean isTracked(int index) {
        double[] moments = Calculus.values(atSetUp.get(index).inertia().toVec());
        boolean deformed = moments[2] - moments[0] > 1e-14 * moments[2];
        boolean asked = outline.flags.any("ORI ORQ ORS PQM PQQ CD")
                || general.flag("orientation", false)
                || general.flag("quaternion", false);
        return moments[0] > 0 && (deformed ? asked : outline.flags.any("ORS"));
    }

    private IntStream side(int orbit, boolean first) {
        return outline.type.within(orbit).filter(body -> (body < outline.type.split(orbit)) == first);
    }

    private double mass(IntStream bodies) {
        return bodies.mapToDouble(body -> Calculus.known(atSetUp.get(body).mass()))
                .sum();
    }

    private Orbit fromSection(int index) {
        OrbitSection orbit = sections.get(index);
        Rotation outer = orbit.section.hasRelativeAngles(general.hasRelativeAngles(false))
                ? frames[outline.type.around(index)]
                : Rotation.NONE;
        frames[index] = outer.times(orbit.turn());
        Elements own = orbit.start(mass(side(index, true)), mass(side(index, false)));
        Vec3 normal = frames[index].apply(Vec3.of(0, 0, 1));
        Expr node = where(
                hypot(normal.x(), normal.y()).lessThan(1e-14),
                constant(0),
                atan2(normal.x(), normal.y().negate()));
        Vec values = Vec.constants(Calculus.values(outer.apply(own.position())
                .toVec()
                .concat(outer.apply(own.velocity()).toVec())
                .concat(Vec.of(node))));
        List.of(outline.orbits.get(index).getKey(), orbitNames.get(index))
                .forEach(name -> nodes.put(name, Calculus.known(values.get(6))));
        return Orbit.of(Calculus.triple(values, 0), Calculus.triple(values, 3));
    }

    private Orbit fromObjects(int index) {
        BiFunction<String, Boolean, Vec3> mean = (key, first) -> {
            double total = mass(side(index, first));
            double count = side(index, first).count();
            return Vec3.of(Vec.constants(Calculus.values(side(index, first)
                    .mapToObj(body -> objects.get(body)
                            .section
                            .components(key)
                            .times(total == 0 ? 1 / count : mass(IntStream.of(body)) / total))
                    .reduce(Calculus.ZERO, Vec3::plus)
                    .toVec())));
        };
        return Orbit.of(
                mean.apply("r", false).minus(mean.apply("r", true)),
                mean.apply("v", false).minus(mean.apply("v", true)));
    }
}
