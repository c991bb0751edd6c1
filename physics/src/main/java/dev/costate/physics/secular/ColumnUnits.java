package dev.costate.physics.secular;

import dev.costate.formats.DataTable;
import dev.costate.physics.fewbody.Units;
import java.util.Locale;
import java.util.Map;

/** Converts the unit that a table gives for an element, in its heading or in a row of units, to the triple's own. */
final class ColumnUnits {
    /** The triple's own unit, by an element's first letter. Eccentricities have none. */
    private static final Map<Character, String> OWN =
            Map.of('m', "Msun", 'a', "AU", 'i', "deg", 'g', "deg", 'r', "Rsun");

    private static final Map<String, String> SPELLINGS = Map.of(
            "msun", "Msun",
            "m☉", "Msun",
            "solmass", "Msun",
            "rsun", "Rsun",
            "r☉", "Rsun",
            "solrad", "Rsun",
            "°", "deg",
            "degrees", "deg",
            "radians", "rad");

    private ColumnUnits() {}

    /** The factor for the numbers of an element's column. */
    static double scale(DataTable table, String element, Units units) {
        String written = table.unit(element).replaceAll("[()\\[\\]]", "").strip();
        if (written.matches("(?i)-*|1|none|unitless|dimensionless")) {
            return 1;
        }
        String unit = SPELLINGS.getOrDefault(written.replace("_", "").toLowerCase(Locale.ROOT), written);
        String own = OWN.get(element.charAt(0));
        if (own == null || !units.dimension(unit).equals(units.dimension(own))) {
            throw table.error("the unit " + written + " is not known for " + element + "; give it "
                    + (own == null ? "as a plain number" : "in " + own));
        }
        return units.size(unit) / units.size(own);
    }
}
