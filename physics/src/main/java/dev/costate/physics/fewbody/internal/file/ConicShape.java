package dev.costate.physics.fewbody.internal.file;

import dev.costate.physics.fewbody.internal.key.FileSection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The semi-latus rectum and the eccentricity, from any two things that an orbit's table says about its size and shape.
 */
record ConicShape(double p, double e) {
    private static final double AGREEMENT = 1e-6;

    /**
     * What a key determines. The order is the one in which {@link #solve} takes any two. The energy is given as 1/a.
     */
    private enum Kind {
        ECCENTRICITY,
        ENERGY,
        LATUS,
        PERIAPSIS,
        APOAPSIS,
        IMPACT
    }

    /** The keys for a size or a shape, in the order of their kinds. */
    private static final String[] KEYS = {
        "en", "e", "an", "P", "wn", "vinf", "EE", "Ee", "ln", "Hn", "hn", "H", "h", "rp", "ra", "b"
    };

    /** What one key says. */
    private record Constraint(String key, Kind kind, double value) {}

    static ConicShape read(FileSection orbit, double mass, double reducedMass) {
        List<Constraint> constraints = new ArrayList<>();
        for (String key : orbit.among(KEYS)) {
            constraints.add(constraint(orbit, key, mass, reducedMass));
        }
        if (constraints.stream().allMatch(constraint -> constraint.kind == Kind.ECCENTRICITY)) {
            throw orbit.table.error("the orbit needs a size, such as an, P or rp");
        }
        if (constraints.stream().allMatch(constraint -> constraint.kind == constraints.get(0).kind)) {
            constraints.add(0, new Constraint("en = 0", Kind.ECCENTRICITY, 0));
        }
        Constraint first = constraints.get(0);
        Constraint second = constraints.stream()
                .filter(constraint -> constraint.kind != first.kind)
                .findFirst()
                .orElseThrow();
        ConicShape conic = solve(first, second);
        if (!(conic.e >= 0 && conic.p > 0 && Double.isFinite(conic.p + conic.e))) {
            throw orbit.error(second.key, "no orbit has these values of " + first.key + " and " + second.key);
        }
        for (Constraint constraint : constraints) {
            if (!conic.agreesWith(constraint)) {
                throw orbit.error(
                        constraint.key,
                        constraint.equals(first) || constraint.equals(second)
                                ? "no orbit has these values of " + first.key + " and " + second.key
                                : constraint.key + " contradicts " + first.key + " and " + second.key);
            }
        }
        return conic;
    }

    private boolean agreesWith(Constraint constraint) {
        // The semi-major axis of a hyperbola may be given with either sign.
        double implied = constraint.key.equals("an") ? Math.abs(value(constraint.kind)) : value(constraint.kind);
        // The eccentricity and the energy may be zero, where a relative tolerance alone would allow nothing.
        double absolute = switch (constraint.kind) {
            case ECCENTRICITY -> AGREEMENT;
            case ENERGY -> 1e-14 / p;
            default -> 0;
        };
        return Math.abs(implied - constraint.value) <= AGREEMENT * Math.abs(constraint.value) + absolute;
    }

    private static Constraint constraint(FileSection orbit, String key, double mass, double reducedMass) {
        double gm = orbit.scales.units.gravitation() * mass;
        double value = switch (key) {
            case "e" -> length(orbit.numbers(key, 1, 3));
            case "H", "h" -> length(orbit.numbers(key, 3));
            case "en", "EE", "Ee", "vinf", "an" -> orbit.number(key);
            default -> orbit.positive(key);
        };
        return switch (key) {
            case "en", "e" -> new Constraint(key, Kind.ECCENTRICITY, value);
            case "an" ->
                new Constraint(
                        key, Kind.ENERGY, 1 / (orbit.number("en", 0) > 1 ? Math.abs(value) : orbit.positive(key)));
            case "P" -> new Constraint(key, Kind.ENERGY, Math.cbrt(Math.pow(2 * Math.PI / value, 2) / gm));
            case "wn" -> new Constraint(key, Kind.ENERGY, Math.cbrt(value * value / gm));
            case "vinf" -> new Constraint(key, Kind.ENERGY, -value * value / gm);
            case "EE", "Ee" ->
                new Constraint(key, Kind.ENERGY, -2 * value * (key.equals("Ee") ? mass : 1) / (gm * reducedMass));
            case "ln" -> new Constraint(key, Kind.LATUS, value);
            case "hn", "h" -> new Constraint(key, Kind.LATUS, value * value / gm);
            case "Hn", "H" -> new Constraint(key, Kind.LATUS, Math.pow(value / reducedMass, 2) / gm);
            case "rp" -> new Constraint(key, Kind.PERIAPSIS, value);
            case "ra" -> new Constraint(key, Kind.APOAPSIS, value);
            default -> new Constraint(key, Kind.IMPACT, value);
        };
    }

    private static double length(double[] vector) {
        return Math.sqrt(Arrays.stream(vector).map(x -> x * x).sum());
    }

    private static ConicShape solve(Constraint first, Constraint second) {
        double x = first.value;
        double y = second.value;
        double e = switch (first.kind) {
            case ECCENTRICITY -> x;
            case ENERGY ->
                switch (second.kind) {
                    case LATUS -> Math.sqrt(rounded(1 - x * y));
                    case PERIAPSIS -> 1 - x * y;
                    case APOAPSIS -> x * y - 1;
                    default -> Math.hypot(1, x * y);
                };
            case LATUS ->
                switch (second.kind) {
                    case PERIAPSIS -> x / y - 1;
                    case APOAPSIS -> 1 - x / y;
                    default -> Math.hypot(1, x / y);
                };
            case PERIAPSIS -> second.kind == Kind.APOAPSIS ? (y - x) / (y + x) : (y * y + x * x) / (y * y - x * x);
            default -> Double.NaN;
        };
        double atUnitSize = new ConicShape(1, rounded(e)).value(second.kind);
        return new ConicShape(second.kind == Kind.ENERGY ? Math.abs(atUnitSize / y) : y / atUnitSize, rounded(e));
    }

    /** Rounding must not push a circle's eccentricity below zero. */
    private static double rounded(double e) {
        return e < 0 && e > -1e-12 ? 0 : e;
    }

    private double value(Kind kind) {
        return switch (kind) {
            case ECCENTRICITY -> e;
            case ENERGY -> (1 - e) * (1 + e) / p;
            case LATUS -> p;
            case PERIAPSIS -> p / (1 + e);
            case APOAPSIS -> p / (1 - e);
            case IMPACT -> p / Math.sqrt((e - 1) * (e + 1));
        };
    }
}
