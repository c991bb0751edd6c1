package dev.costate.physics.fewbody.internal.units;

import java.math.BigDecimal;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The names of multistar's units, in cgs. */
public final class UnitTable {
    private static final double HBAR = 1.054571817e-27;
    private static final double BOLTZMANN = 1.380649e-16;
    private static final double PARSEC = 308_567_756_706.0 * 1e7;
    private static final double DAY = 86_400;
    /** Each prefix stands for a thousand times the one before it, and the underscore for none. */
    private static final String PREFIXES = "fpnum_kMGTPEZYRQ";

    private final Map<String, Double> sizes = new LinkedHashMap<>();
    private final Map<String, String> dimensions = new HashMap<>();
    private String dimension = "other";

    /** A set of physical constants, in cgs. */
    public record Constants(
            double gravitation, double solarMass, double solarRadius, double solarLuminosity, double au, double year) {}

    /** The units that follow from a set of constants and the speed of light. */
    public static UnitTable of(Constants constants, double c) {
        double g = constants.gravitation();
        double year = constants.year();
        var table = new UnitTable();
        table.measuring("time")
                .add("s", 1)
                .add("min minute", 60)
                .add("h hour", 3600)
                .add("d day DAY", DAY)
                .add("ds", DAY * year / (year + DAY))
                .add("yr YR year", year)
                .prefix("yr", "kMG")
                .add("tH", 13.7e9 * year)
                .add("tp", Math.sqrt(HBAR * g / Math.pow(c, 5)));
        table.measuring("length")
                .add("cm", 1)
                .add("m", 100)
                .prefix("m", "fpnumkMGTPE")
                .add("au AU", constants.au())
                .prefix("au", "numkMG")
                .prefix("AU", "numkMG")
                .add("Rsun RSUN", constants.solarRadius())
                .add("Rearth REARTH REAETH Re", 6.3781e8)
                .add("Rj Rjup Rjupiter", 7.1492e9)
                .add("ly LY", c * year)
                .add("pc PC", PARSEC)
                .prefix("pc", "mkMG")
                .add("lp", Math.sqrt(HBAR * g / (c * c * c)));
        table.measuring("mass")
                .add("g", 1)
                .prefix("g", "numk")
                .add("t", 1e6)
                .prefix("t", "kMGT")
                .add("Msun MSUN", constants.solarMass())
                .prefix("Msun", "numkMGTPE")
                .add("Mearth MEARTH Me", 5.972e27)
                .add("Mj Mjup Mjupiter", 1.89813e30)
                .add("Mmoon", 7.34767309e25)
                .add("amu AMU", 1.66053906660e-24)
                .add("mp", Math.sqrt(HBAR * c / g));
        table.measuring("angle")
                .add("rad radian", 1)
                .add("deg degree deg2rad", Math.PI / 180)
                .add("arcmin", Math.PI / 10_800)
                .add("arcsec", Math.PI / 648_000)
                .add("mas", Math.PI / 648e6)
                .add("uas", Math.PI / 648e9)
                .add("nas", Math.PI / 648e12);
        table.measuring("speed").add("kms", 1e5).add("kmh", 1e5 / 3600).add("c CLIGHT", c);
        table.measuring("number").add("pi PI Pi", Math.PI);
        table.measuring("other")
                .add("Hz", 1)
                .prefix("Hz", "numk")
                .add("Lsun LSUN", constants.solarLuminosity())
                .add("G GRAV", g)
                .add("HBAR", HBAR)
                .add("KB", BOLTZMANN)
                .add("Tp", Math.sqrt(HBAR * Math.pow(c, 5) / g) / BOLTZMANN)
                .add("erg", 1)
                .add("J", 1e7)
                .prefix("J", "kMGTPEZYRQ")
                .add("B", 1e51)
                .add("eV", 1.602176634e-12)
                .prefix("eV", "mkMGT");
        for (String time : List.of("s", "min", "h", "d", "yr")) {
            table.add("rad" + time, 1 / table.size(time)).add("rev" + time, 2 * Math.PI / table.size(time));
        }
        return table;
    }

    public Map<String, Double> sizes() {
        return Collections.unmodifiableMap(sizes);
    }

    public String dimension(String unit) {
        return dimensions.getOrDefault(unit, "other");
    }

    private double size(String unit) {
        return Objects.requireNonNull(sizes.get(unit));
    }

    private UnitTable measuring(String what) {
        dimension = what;
        return this;
    }

    private UnitTable add(String names, double size) {
        for (String name : names.split(" ", -1)) {
            sizes.put(name, size);
            dimensions.put(name, dimension);
        }
        return this;
    }

    private UnitTable prefix(String unit, String prefixes) {
        for (int i = 0; i < prefixes.length(); i++) {
            char prefix = prefixes.charAt(i);
            int exponent = 3 * (PREFIXES.indexOf(prefix) - PREFIXES.indexOf('_'));
            // Shifting the decimal point avoids the rounding of a product with a power of ten.
            add(
                    prefix + unit,
                    BigDecimal.valueOf(size(unit)).scaleByPowerOfTen(exponent).doubleValue());
        }
        return this;
    }
}
