package dev.costate.physics.fewbody.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The semi-latus rectum and the eccentricity, from any two things that an orbit's table says about its size and shape. */
record Conic(double p, double e) {
    private static final double AGREEMENT = 1e-6;

    /** In an order in which any two can be solved. The energy is given as 1/a. */
    private enum Kind {
        ECCENTRICITY,
        ENERGY,
        LATUS,
        PERIAPSIS,
        APOAPSIS,
        IMPACT
    }

    private record Fact(String key, Kind kind, double value) {}

    static Conic read(Section orbit, double mass, double reducedMass) {
        List<Fact> facts =
                new ArrayList<>(orbit
                        .among(
                                "en", "e", "an", "P", "wn", "vinf", "EE", "Ee", "ln", "Hn", "hn", "H", "h", "rp", "ra",
                                "b")
                        .stream()
                        .map(key -> fact(orbit, key, mass, reducedMass))
                        .toList());
        if (facts.stream().allMatch(fact -> fact.kind == Kind.ECCENTRICITY)) {
            throw orbit.table.error("the orbit needs a size, such as an, P or rp");
        }
        if (facts.stream().allMatch(fact -> fact.kind == facts.get(0).kind)) {
            facts.add(0, new Fact("en = 0", Kind.ECCENTRICITY, 0));
        }
        Fact first = facts.get(0);
        Fact second = facts.stream()
                .filter(fact -> fact.kind != first.kind)
                .findFirst()
                .orElseThrow();
        Conic conic = solve(first, second);
        if (!(conic.e >= 0 && conic.p > 0 && Double.isFinite(conic.p + conic.e))) {
            throw orbit.error(second.key, "no orbit has these values of " + first.key + " and " + second.key);
        }
        for (Fact fact : facts) {
            double implied = conic.value(fact.kind);
            if (!(Math.abs((fact.key.equals("an") ? Math.abs(implied) : implied) - fact.value)
                    <= AGREEMENT * Math.abs(fact.value)
                            + (fact.kind == Kind.ECCENTRICITY
                                    ? AGREEMENT
                                    : fact.kind == Kind.ENERGY ? 1e-14 / conic.p : 0))) {
                throw orbit.error(
                        fact.key,
                        fact.equals(first) || fact.equals(second)
                                ? "no orbit has these values of " + first.key + " and " + second.key
                                : fact.key + " contradicts " + first.key + " and " + second.key);
            }
        }
        return conic;
    }

    private static Fact fact(Section orbit, String key, double mass, double reducedMass) {
        double gm = orbit.scales.units.gravitation() * mass;
        double value = List.of("e", "H", "h").contains(key)
                ? Math.sqrt(Arrays.stream(orbit.numbers(key, key.equals("e") ? 1 : 3, 3))
                        .map(x -> x * x)
                        .sum())
                : List.of("en", "EE", "Ee", "vinf", "an").contains(key) ? orbit.number(key) : orbit.positive(key);
        return switch (key) {
            case "en", "e" -> new Fact(key, Kind.ECCENTRICITY, value);
            case "an" ->
                new Fact(key, Kind.ENERGY, 1 / (orbit.number("en", 0) > 1 ? Math.abs(value) : orbit.positive(key)));
            case "P" -> new Fact(key, Kind.ENERGY, Math.cbrt(Math.pow(2 * Math.PI / value, 2) / gm));
            case "wn" -> new Fact(key, Kind.ENERGY, Math.cbrt(value * value / gm));
            case "vinf" -> new Fact(key, Kind.ENERGY, -value * value / gm);
            case "EE", "Ee" ->
                new Fact(key, Kind.ENERGY, -2 * value * (key.equals("Ee") ? mass : 1) / (gm * reducedMass));
            case "ln" -> new Fact(key, Kind.LATUS, value);
            case "hn", "h" -> new Fact(key, Kind.LATUS, value * value / gm);
            case "Hn", "H" -> new Fact(key, Kind.LATUS, Math.pow(value / reducedMass, 2) / gm);
            default ->
                new Fact(
                        key, key.equals("rp") ? Kind.PERIAPSIS : key.equals("ra") ? Kind.APOAPSIS : Kind.IMPACT, value);
        };
    }

    private static Conic solve(Fact first, Fact second) {
        double x = first.value;
        double y = second.value;
        double e = switch (first.kind) {
            case ECCENTRICITY -> x;
            case ENERGY ->
                second.kind == Kind.LATUS
                        ? Math.sqrt(rounded(1 - x * y))
                        : second.kind == Kind.PERIAPSIS
                                ? 1 - x * y
                                : second.kind == Kind.APOAPSIS ? x * y - 1 : Math.hypot(1, x * y);
            case LATUS ->
                second.kind == Kind.PERIAPSIS
                        ? x / y - 1
                        : second.kind == Kind.APOAPSIS ? 1 - x / y : Math.hypot(1, x / y);
            case PERIAPSIS -> second.kind == Kind.APOAPSIS ? (y - x) / (y + x) : (y * y + x * x) / (y * y - x * x);
            default -> Double.NaN;
        };
        double atUnitSize = new Conic(1, rounded(e)).value(second.kind);
        return new Conic(second.kind == Kind.ENERGY ? Math.abs(atUnitSize / y) : y / atUnitSize, rounded(e));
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
