package dev.costate.physics.spin.internal.files;

import static java.util.Map.entry;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The names that LALSimulation, LALInference, bilby, PESummary, PyCBC and the catalogues give to one quantity. */
public final class ColumnNames {
    /**
     * The aliases of each of PESummary's names, in their {@link #plain} form and with the most explicit first. # stands
     * for 1 or 2.
     */
    private static final Map<String, String> ALIASES = Map.ofEntries(
            entry("mass_#", "mass# m# m#detectorframe mass#det mass#detector m#det m#detector"),
            entry("mass_#_detector", "mass#detector mass#det m#detectorframe m#det m#detector"),
            entry("mass_#_source", "mass#source m#source m#sourceframe m#src mass#src srcmass#"),
            entry("chirp_mass", "chirpmass mc mchirp"),
            entry("chirp_mass_source", "chirpmasssource mcsource mchirpsource srcmchirp"),
            entry("total_mass", "totalmass mtotal mtot"),
            entry("total_mass_source", "totalmasssource mtotalsource mtotsource"),
            entry("mass_ratio", "massratio q invertedmassratio"),
            entry("symmetric_mass_ratio", "symmetricmassratio eta"),
            entry("redshift", "redshift z"),
            entry("a_#", "a# spin# spin#a aspin# spin#magnitude"),
            entry("chi_#", "chi#"),
            entry("tilt_#", "tilt# spin#polar tiltspin# a#polar theta#l theta#"),
            entry("cos_tilt_#", "costilt# costiltspin# costheta#"),
            entry("spin_#x", "spin#x s#x a#x chi#x"),
            entry("spin_#y", "spin#y s#y a#y chi#y"),
            entry("spin_#z", "spin#z s#z a#z chi#z"),
            entry("chi_#_in_plane", "chi#inplane chi#perp spin#perp"),
            entry("phi_#", "phi# spin#azimuthal a#azimuthal phi#l"),
            entry("phi_12", "phi12 deltaphi"),
            entry("phase", "phase phiref coaphase phiorb phi0"),
            entry("f_ref", "fref referencefrequency freftemplate"),
            entry("f_low", "flow minimumfrequency flowtemplate"),
            entry("approximant", "waveformapproximant approximant lalapproximant"),
            entry("lambda_#", "lambda#"),
            entry("lambda_tilde", "lambdatilde lambdat lamtilde"),
            entry("equation_of_state", "logp1 logpressure sdgamma0 spectraldecompositiongamma0 eosspectralgamma0"),
            entry("eccentricity", "eccentricity ecc eccentricitygw"),
            entry("weights", "weights weight"),
            entry("log_weights", "logweights logweight lnweights lnweight logwt logw"));

    /** A unit at the end of a name, as in {@code tilt_1_deg} and {@code mass_1 (kg)}. */
    private static final Pattern UNIT = Pattern.compile(
            "(?: in)?[ _/,(\\[]+(deg|degrees?|°|rad|radians?|kg|si|m_?sun|m_?☉|solmass|hz|-)[)\\]]?$",
            Pattern.CASE_INSENSITIVE);

    private static final double SOLAR_KILOGRAMS = 1.988409870698051e30;

    private ColumnNames() {}

    /** The columns that hold a quantity, the most explicit first. */
    public static List<String> matching(String quantity, List<String> columns) {
        String general = ALIASES.containsKey(quantity) ? quantity : quantity.replaceAll("[12]", "#");
        String digit = quantity.replaceAll("\\D", "");
        List<String> aliases = List.of(ALIASES.getOrDefault(general, plain(quantity))
                .replace("#", digit)
                .split(" ", -1));
        return columns.stream()
                .filter(column -> aliases.contains(plain(column)))
                .sorted(Comparator.comparingInt(
                        column -> column.equals(quantity) ? -1 : aliases.indexOf(plain(column))))
                .toList();
    }

    /** A column's name in lower case, and without a unit or any marks between its words. */
    public static String plain(String column) {
        return UNIT.matcher(column).replaceFirst("").toLowerCase(Locale.ROOT).replaceAll("[ _()\\[\\]]", "");
    }

    /** The size of the unit that a column's name gives, in radians or solar masses. */
    public static double scale(String column) {
        Matcher unit = UNIT.matcher(column);
        return switch (unit.find() ? unit.group(1).toLowerCase(Locale.ROOT) : "") {
            case "deg", "degree", "degrees", "°" -> Math.PI / 180;
            case "kg", "si" -> 1 / SOLAR_KILOGRAMS;
            default -> 1;
        };
    }
}
