package dev.costate.physics.fewbody;

import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.internal.units.UnitTable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A set of physical constants, and the units that follow from it. Every value is in cgs. */
public final class Units {
    private static final double LIGHT_SPEED = 29_979_245_800.0;
    private static final Pattern QUANTITY =
            Pattern.compile("\\s*([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)\\s*([A-Za-z]*)\\s*");
    /** The sets of constants, by name. */
    private static final Map<String, UnitTable.Constants> SETS = new TreeMap<>(Map.of(
            "multistar",
            new UnitTable.Constants(6.67430e-8, 1.9885e33, 6.96342e10, 3.84e33, 1.4959787e13, 31_556_926.0),
            "multistar-2021",
            new UnitTable.Constants(6.67259e-8, 1.9891e33, 6.98e10, 3.84e33, 1.4959787e13, 31_556_926.0),
            "syzygy",
            new UnitTable.Constants(
                    6.6743015e-8, 1.9884754153381438e33, 6.957e10, 3.828e33, 1.495978707e13, 31_557_600.0),
            "kozai",
            new UnitTable.Constants(6.67384e-8, 1.989e33, 6.955e10, 3.828e33, 1.495978707e13, 3.15569e7),
            "gaussian",
            new UnitTable.Constants(
                    6.67384e-8,
                    1.989e33,
                    6.955e10,
                    3.828e33,
                    1.495978707e13,
                    2 * Math.PI * Math.sqrt(Math.pow(1.495978707e13, 3) / (6.67384e-8 * 1.989e33))),
            "iau",
            new UnitTable.Constants(
                    6.67430e-8, 1.32712440018e26 / 6.67430e-8, 6.957e10, 3.828e33, 1.495978707e13, 31_557_600.0)));

    private static final Map<String, Units> NAMED = new ConcurrentHashMap<>();

    private final double gravitation;
    private final double lightSpeed;
    private final UnitTable table;

    private Units(double gravitation, double lightSpeed, UnitTable table) {
        this.gravitation = gravitation;
        this.lightSpeed = lightSpeed;
        this.table = table;
    }

    /** The constants of system files. */
    public static Units standard() {
        return named("multistar");
    }

    /**
     * One of {@code multistar}, {@code multistar-2021}, {@code syzygy}, {@code kozai}, {@code iau}, and
     * {@code gaussian}, in whose year G Msun is 4 pi^2 AU^3.
     */
    public static Units named(String name) {
        return NAMED.computeIfAbsent(name, Units::build);
    }

    private static Units build(String name) {
        UnitTable.Constants set = SETS.get(name);
        if (set == null) {
            throw new ModelException(
                    "there are no constants named '" + name + "'; " + Spelling.hint(name, SETS.keySet()));
        }
        return new Units(set.gravitation(), LIGHT_SPEED, UnitTable.of(set, LIGHT_SPEED));
    }

    /** Units of one's own, in which G and c have these values. They have no names. */
    public static Units of(double gravitation, double lightSpeed) {
        if (!(gravitation > 0 && lightSpeed > 0 && Double.isFinite(gravitation))) {
            throw new ModelException("G and c must be positive, not " + gravitation + " and " + lightSpeed);
        }
        return new Units(gravitation, lightSpeed, new UnitTable());
    }

    public double gravitation() {
        return gravitation;
    }

    public double lightSpeed() {
        return lightSpeed;
    }

    /** The size of one unit, such as {@code AU}, {@code Msun} or {@code kms}. */
    public double size(String unit) {
        Double size = table.sizes().get(unit);
        if (size == null) {
            throw new ModelException("unknown unit '" + unit + "'; "
                    + (table.sizes().isEmpty()
                            ? "units of one's own have no names"
                            : Spelling.hint(unit, table.sizes().keySet())));
        }
        return size;
    }

    /** Every unit and constant, by name. */
    public Map<String, Double> sizes() {
        return table.sizes();
    }

    /**
     * What a unit measures: {@code length}, {@code mass}, {@code time}, {@code speed}, {@code angle}, {@code number} or
     * {@code other}.
     */
    public String dimension(String unit) {
        return table.dimension(unit);
    }

    /** A length from text such as {@code 1.5 AU}. A unit of anything else is refused. */
    public double length(String quantity) {
        return parse(quantity, "length");
    }

    public double mass(String quantity) {
        return parse(quantity, "mass");
    }

    public double time(String quantity) {
        return parse(quantity, "time");
    }

    public double speed(String quantity) {
        return parse(quantity, "speed");
    }

    public double angle(String quantity) {
        return parse(quantity, "angle");
    }

    private double parse(String quantity, String dimension) {
        Matcher parts = QUANTITY.matcher(quantity);
        if (!parts.matches()) {
            throw new ModelException("\"" + quantity + "\" must be a number and a unit of " + dimension);
        }
        String unit = parts.group(2);
        double value = Double.parseDouble(parts.group(1)) * (unit.isEmpty() ? 1 : size(unit));
        if (!unit.isEmpty() && !List.of(dimension, "number").contains(dimension(unit))) {
            throw new ModelException("'" + unit + "' is not a unit of " + dimension);
        }
        return value;
    }
}
