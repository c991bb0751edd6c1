package dev.costate.physics.fewbody.internal.file;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.Node;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.Orbit;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.fewbody.internal.key.FileScales;
import dev.costate.physics.fewbody.internal.key.FileSection;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.List;

/** The table of one orbit. */
final class OrbitSection {
    private static final String KEYS = """
            length: r rx ry rz an rp ra ln b rn
            speed: v vx vy vz vinf
            time: t P tau
            angle: ascending inclination periapsis euler mean eccentric anomaly
            other: e en wn H h Hn hn EE Ee phase gr name color comment angles
            """;
    private static final String[] PLACES = {"tau", "rn", "phase", "mean", "eccentric", "anomaly"};

    final FileSection section;

    OrbitSection(Node table, FileScales scales) {
        section = new FileSection(table, KEYS, scales);
    }

    /** Whether it says anything about the motion. */
    boolean isSet() {
        return section.hasOtherThan("name", "color", "comment", "angles");
    }

    /** The turn from the orbit's own axes, with x at periapsis, to those in which its angles are given. */
    Rotation turn() {
        List<String> angles = section.among("ascending", "inclination", "periapsis");
        boolean hasVectorE = section.has("e") && section.entry("e").isList();
        String normal = section.oneOf("H", "h");
        if ((section.has("euler") && !angles.isEmpty())
                || (!normal.isEmpty()
                        && !section.among("euler", "ascending", "inclination").isEmpty())
                || (hasVectorE && (section.has("euler") || !angles.isEmpty()))) {
            throw section.table.error(
                    "the orbit's orientation is given in two ways; use euler, or single angles, or the vectors e and h");
        }
        if (section.hasCoordinates()) {
            return turn(section.components("r").cross(section.components("v")), section.components("r"));
        }
        Vec3 up = normal.isEmpty() ? Vec3.of(0, 0, 1) : section.vector(normal);
        if (hasVectorE && Calculus.known(section.vector("e").norm()) > 0) {
            Vec3 toward = Calculus.unit(section.vector("e"));
            if (!(Math.abs(Calculus.known(toward.dot(Calculus.unit(up)))) < (normal.isEmpty() ? 1 - 1e-12 : 1e-6))) {
                throw section.error("e", "the vector e must lie in the orbit's plane, at right angles to h");
            }
            return turn(up.minus(toward.times(toward.dot(up))), toward);
        }
        // Any state with this normal gives the plane's angles. The direction is one that no file's normal is along.
        Vec3 inPlane = up.cross(Vec3.of(1, Math.PI, Math.E));
        var plane = new Elements(constant(1), inPlane, up.cross(inPlane));
        return section.has("euler")
                ? section.euler("euler")
                : Rotation.euler(
                        plane.ascending().plus(section.number("ascending", 0)),
                        plane.inclination().plus(section.number("inclination", 0)),
                        constant(section.number("periapsis", 0)));
    }

    /** The state at the start, for sides of these masses, in the axes in which the orbit's angles are given. */
    Elements start(double first, double second) {
        Expr gm = constant(section.scales.units.gravitation() * (first + second));
        if (first + second == 0) {
            throw section.table.error("both sides of this orbit are massless");
        }
        Elements given = section.placed(() -> section.hasCoordinates()
                ? coordinates(gm)
                : onConic(gm, first + second, first * second / (first + second)));
        return section.number("t", 0) == 0 ? given : given.after(constant(section.number("t")));
    }

    /** The turn that takes z to a normal and x toward a direction in the plane. */
    private static Rotation turn(Vec3 normal, Vec3 toward) {
        // This state is faster than a circular one, so its periapsis lies where it is.
        var ellipse = new Elements(
                constant(1),
                Calculus.unit(toward),
                Calculus.unit(normal.cross(toward)).times(1.2));
        return Calculus.known(normal.norm()) == 0
                ? Rotation.NONE
                : Rotation.euler(ellipse.ascending(), ellipse.inclination(), ellipse.periapsis());
    }

    private Elements coordinates(Expr gm) {
        if (section.hasOtherThan(
                "r", "rx", "ry", "rz", "v", "vx", "vy", "vz", "t", "name", "color", "comment", "angles")) {
            throw section.table.error("an orbit is given by r and v or by elements, not by both");
        }
        Calculus.positive("the length of r", section.components("r").norm());
        return new Elements(gm, section.components("r"), section.components("v"));
    }

    private Elements onConic(Expr gm, double mass, double reducedMass) {
        ConicShape conic = ConicShape.read(section, mass, reducedMass);
        Elements start = place(
                        Orbit.withPeriapsisDistance(constant(conic.p() / (1 + conic.e())), constant(conic.e())), conic)
                .turned(turn())
                .elements(gm);
        if (!section.flag("gr", false)) {
            return start;
        }
        if (conic.e() != 0) {
            throw section.error("gr", "gr sets up circular orbits only");
        }
        // The speed at which the first post-Newtonian acceleration balances the centrifugal one.
        Expr factor = new Symbols()
                .with("nu", reducedMass / mass)
                .with("u", gm.over(conic.p() * Math.pow(section.scales.units.lightSpeed(), 2)))
                .of("sqrt((1 - 2*(2 + nu)*u)/(1 - (1 + 3*nu)*u))");
        return new Elements(
                gm,
                start.position(),
                start.velocity().times(Calculus.positive("the relativistic speed on so tight an orbit", factor)));
    }

    private Orbit place(Orbit orbit, ConicShape conic) {
        String key = section.oneOf(PLACES);
        double value = section.number(key, 0);
        double e = conic.e();
        return switch (key) {
            case "tau" -> orbit.timeSincePeriapsis(constant(value));
            case "phase" -> value == 0 ? orbit : orbit.meanAnomaly(2 * Math.PI * value);
            case "mean" -> orbit.meanAnomaly(value);
            case "eccentric" -> orbit.meanAnomaly(e < 1 ? value - e * Math.sin(value) : e * Math.sinh(value) - value);
            case "rn" -> {
                double eCosine = conic.p() / Math.abs(value) - 1;
                if (!(Math.abs(eCosine) <= e + 1e-12)) {
                    throw section.error(key, "the orbit never reaches the distance rn");
                }
                yield orbit.trueAnomaly(Math.copySign(
                        Math.atan2(Math.sqrt(Math.max(0, (e - eCosine) * (e + eCosine))), e == 0 ? 1 : eCosine),
                        value));
            }
            default -> orbit.trueAnomaly(value);
        };
    }
}
