package dev.costate.formats.internal.tables;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells units from names, in a table's headings and in the row below them. Nothing is converted. */
public final class HeadingUnits {
    private static final String SYMBOL = "[fpnuµμmcdhkMGT]?(?:s|m|g|N|Pa|V|A|W|Wh|J|Hz|rad|mol|M|L|l|K|F|H|T|S|C|Ω|eV|"
            + "Bq|Gy|Sv|Da|U|IU|bar|cal|pc|yr|Nm|Ah)|h|d|y";
    private static final String WORD = "(?:(?:pico|nano|micro|milli|centi|kilo|mega)?(?:sec|second|met(?:er|re)|gram|"
            + "lit(?:er|re)|volt|amp|ampere|watt|joule|newton|pascal|ohm|mole|molar|kelvin)|min|minute|hr|hour|day|wk|"
            + "week|month|year|deg|degree|radian|count|cell|unit|lb|mile|knot|tonne)s?|deg ?[cf]|celsius|fahrenheit|hertz|"
            + "percent|pct|ppm|ppb|ppt|rpm|psi|atm|torr|mmhg|ft|feet|in|inch|inches|mph|kph|db|au|a\\.u\\.|arb\\.?|cps|"
            + "rfu|cfu|msun|rsun|none|unitless|dimensionless";
    private static final String FACTOR = "(?:" + SYMBOL + "|(?i:" + WORD + ")|°[CF]?|[%‰$€£])(?:\\^?-?\\d|[⁻¹²³]+)?";

    /** A unit that we know, alone or at the start of a product or quotient, or anything in brackets. */
    private static final Pattern KNOWN =
            Pattern.compile("-+|[\\[(].*[\\])]|1 ?/.+|" + FACTOR + "(?: ?[/*·].+|[ .]" + FACTOR + ")?");

    /** Digits alone in brackets are an index, as in {@code x[0]}, which is part of the name. */
    private static final Pattern BRACKETED =
            Pattern.compile("([^(\\[]*[^(\\[\\s])(?![(\\[][\\d, ]+[)\\]])\\s*[(\\[](.+)[)\\]]");

    private static final Pattern SEPARATED = Pattern.compile("(\\S+?)(\\s*/\\s*|, *| in | )(.+)");

    private HeadingUnits() {}

    /** A heading such as {@code conc (mg/L)}, split. The unit is empty if it gives none. */
    public record SplitHeading(String name, String unit) {}

    public static SplitHeading split(String heading) {
        Matcher bracketed = BRACKETED.matcher(heading);
        if (bracketed.matches()) {
            return new SplitHeading(bracketed.group(1), bracketed.group(2).strip());
        }
        Matcher separated = SEPARATED.matcher(heading);
        if (separated.matches() && isUnitOf(separated.group(1), separated.group(2), separated.group(3))) {
            return new SplitHeading(separated.group(1), separated.group(3));
        }
        return new SplitHeading(heading, "");
    }

    /**
     * Whether the end of a heading is its unit. One letter may as well be part of a name, as in the ratio {@code A/V}
     * or in {@code sensor A}, and so may a word such as {@code min}. These count only after a clear separator, or after
     * the time.
     */
    private static boolean isUnitOf(String name, String separator, String unit) {
        if (!isKnown(unit)) {
            return false;
        }
        boolean couldBeName = unit.length() == 1 || unit.matches("(?i)min|in|counts?|none|[a-z]\\d");
        return !couldBeName || separator.length() > 1 || isTime(name);
    }

    static boolean isKnown(String cell) {
        return KNOWN.matcher(cell).matches();
    }

    /** A known unit, and not just the dash that also stands for a missing value. */
    static boolean isSymbol(String cell) {
        return !cell.startsWith("-") && isKnown(cell);
    }

    static boolean isTime(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return name.equals("t") || lower.equals("time");
    }

    /** Whether a row's cells are mostly units. One letter counts for half, since it may as well be a name. */
    static boolean isRowOfUnits(TextRow row) {
        int halves = 0;
        int known = 0;
        for (String cell : row.cells()) {
            if (isKnown(cell)) {
                known++;
                halves += cell.length() == 1 && Character.isLetter(cell.charAt(0)) ? 1 : 2;
            }
        }
        return known == row.filled() || halves >= row.filled();
    }
}
