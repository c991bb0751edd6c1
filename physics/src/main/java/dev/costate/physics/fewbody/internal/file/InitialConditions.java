package dev.costate.physics.fewbody.internal.file;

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
import dev.costate.physics.fewbody.internal.key.FileSection;
import dev.costate.physics.fewbody.internal.key.NamedValue;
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
import java.util.stream.IntStream;

/** The system that a file's objects and orbits describe. */
final class InitialConditions {
    final List<ObjectSection> objects = new ArrayList<>();
    final Map<String, String> orbitColors = new HashMap<>();

    private final FileOutline outline;
    private final FileSection general;
    private final double start;
    private final List<String> orbitNames = new ArrayList<>();
    private final List<OrbitSection> sections;
    private final List<Body> atSetUp;
    /** For each orbit, the turn from its own axes to the fixed ones; and last, no turn. */
    private final Rotation[] frames;

    private final Orbit[] orbits;
    private final List<InitialSpin> spins = new ArrayList<>();
    /** The longitude of each orbit's ascending node, by the orbit's name and by that of its table. */
    private final Map<String, Double> nodes = new LinkedHashMap<>();

    InitialConditions(FileOutline outline, Path folder) {
        this.outline = outline;
        general = outline.general;
        start = general.number("tbegin", 0);
        Set<String> names = new HashSet<>();
        for (NamedValue table : outline.objects) {
            FileSection section = ObjectSection.section(table.value(), general.scales);
            objects.add(new ObjectSection(section, distinct(section, table.name(), names), general, folder));
        }
        sections = outline.orbits.stream()
                .map(table -> new OrbitSection(table.value(), general.scales))
                .toList();
        for (int index = 0; index < sections.size(); index++) {
            orbitNames.add(distinct(
                    sections.get(index).section, outline.orbits.get(index).name(), names));
            orbitColors.put(orbitNames.get(index), sections.get(index).section.color());
        }
        atSetUp = objects.stream().map(object -> object.atSetUp(start)).toList();
        frames = new Rotation[objects.size()];
        Arrays.fill(frames, Rotation.NONE);
        orbits = new Orbit[objects.size() - 1];
        boolean byCoordinates = isByCoordinates();
        // The widest orbit comes first, because angles may count from the orbit around.
        for (int index = orbits.length - 1; index >= 0; index--) {
            orbits[index] = byCoordinates ? fromObjects(index) : fromSection(index);
        }
        for (int index = 0; index < objects.size(); index++) {
            ObjectSection object = objects.get(index);
            Rotation frame = object.section.hasRelativeAngles(general.hasRelativeAngles(false))
                    ? frames[outline.type.orbitOf(index)]
                    : Rotation.NONE;
            spins.add(InitialSpin.read(object, atSetUp.get(index), general, frame, nodes, tracksOrientation(index)));
        }
    }

    FewBody system(Expr time) {
        List<Group> groups = new ArrayList<>();
        for (int index = 0; index < objects.size(); index++) {
            Body body = objects.get(index).at(time).spin(spins.get(index).angularMomentum());
            groups.add(
                    tracksOrientation(index) ? body.orientation(spins.get(index).orientation()) : body);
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
    private static String distinct(FileSection section, String table, Set<String> taken) {
        String name = section.text("name", "").isBlank()
                ? table
                : section.text("name", "").strip();
        String candidate = name;
        int count = 1;
        while (!taken.add(candidate)) {
            count++;
            candidate = name + " " + count;
        }
        return candidate;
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

    /** Whether an object's orientation becomes a state. */
    private boolean tracksOrientation(int index) {
        double[] moments = Calculus.values(atSetUp.get(index).inertia().toVec());
        boolean deformed = moments[2] - moments[0] > 1e-14 * moments[2];
        boolean asked = outline.flags.any("ORI ORQ ORS PQM PQQ CD")
                || general.flag("orientation", false)
                || general.flag("quaternion", false);
        return moments[0] > 0 && (deformed ? asked : outline.flags.any("ORS"));
    }

    /** The bodies on the first or the second side of an orbit. */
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
        List.of(outline.orbits.get(index).name(), orbitNames.get(index))
                .forEach(name -> nodes.put(name, Calculus.known(values.get(6))));
        return Orbit.of(Calculus.triple(values, 0), Calculus.triple(values, 3));
    }

    private Orbit fromObjects(int index) {
        return Orbit.of(
                centre("r", index, false).minus(centre("r", index, true)),
                centre("v", index, false).minus(centre("v", index, true)));
    }

    /** The mean of r or v over one side of an orbit, weighted by mass, or evenly if the side has none. */
    private Vec3 centre(String key, int orbit, boolean first) {
        int[] bodies = side(orbit, first).toArray();
        double total = mass(IntStream.of(bodies));
        Vec3 mean = Calculus.ZERO;
        for (int body : bodies) {
            double weight = total == 0 ? 1.0 / bodies.length : mass(IntStream.of(body)) / total;
            mean = mean.plus(objects.get(body).section.components(key).times(weight));
        }
        return Vec3.of(Vec.constants(Calculus.values(mean.toVec())));
    }
}
