package dev.costate.physics.fewbody.internal.file;

import dev.costate.formats.Spelling;
import dev.costate.physics.fewbody.internal.key.FileSection;
import dev.costate.physics.fewbody.internal.key.FileValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** A set of flags, with the compound ones spelt out. */
record FlagSet(Set<String> names) {
    /**
     * Which flags a table allows, and which go together. Each text is a list of flags with spaces between them.
     *
     * @param compounds the flags that each compound stands for
     * @param refused flags that multistar leaves undefined or unimplemented
     */
    record Rules(
            String known,
            Map<String, String> compounds,
            String refused,
            Map<String, String> requirements,
            Map<String, String> exclusions) {}

    static final Rules PHYSICS = new Rules(
            "NG SD TD TF PN SO P2 SS RR PNF SDH TDH TFH PNH PNQ TFN TD3 QP ORI ORQ ORS PQM PQQ CD GW RRB P3 P35 EIH",
            Map.ofEntries(
                    Map.entry("NONE", ""),
                    Map.entry("DYN", "NG"),
                    Map.entry("DYNAMICS", "NG"),
                    Map.entry("DEFAULT", "NG PN SD TD TF"),
                    Map.entry("PNDYN", "NG PN"),
                    Map.entry("GR2DYN", "NG PN P2"),
                    Map.entry("GR25DYN", "NG PN P2 RR RRB"),
                    Map.entry("GR3DYN", "NG PN P2 RR RRB P3"),
                    Map.entry("GR35DYN", "NG PN P2 RR RRB P3 P35"),
                    Map.entry("GRDYN", "NG PN P2 RR"),
                    Map.entry("GRSPIN", "NG PN P2 RR SO SS"),
                    Map.entry("GREIH", "NG EIH"),
                    Map.entry("QUDRUPOLE", "NG SD TD TF ORI ORQ PQM PQQ"),
                    Map.entry("QUADRUPOLE", "NG SD TD TF ORI ORQ PQM PQQ")),
            "SDT TDT TFT PNT T3T T3H T3R T3S PQH SQQ TQQ",
            Map.of("RRB", "RR", "P3", "RR RRB", "P35", "RR RRB P3", "EIH", "NG"),
            Map.of("EIH", "P2 P3 P35 RR RRB"));

    static final Rules GWAVE = new Rules(
            "USE ECC RET LIN FRZ ISO NEF PN1 BQP BMP NQQ",
            Map.of(),
            "REL RAB REC RND PN2 P25",
            Map.of(),
            Map.of("ISO", "BMP BQP PN1", "BMP", "BQP"));

    /** The flags are text or a list, in any letter case, with spaces or commas between them. */
    static FlagSet read(FileSection section, String absent, Rules rules) {
        Set<String> names = new TreeSet<>();
        for (String flag : words(written(section, absent).toUpperCase(Locale.ROOT))) {
            requireKnown(section, flag, rules);
            names.addAll(words(rules.compounds().getOrDefault(flag, flag)));
        }
        for (String flag : names) {
            requireCompatible(section, flag, names, rules);
        }
        return new FlagSet(names);
    }

    private static String written(FileSection section, String absent) {
        if (!section.has("flags")) {
            return absent;
        }
        return FileValues.elements(section.entry("flags")).stream()
                .map(flag -> FileValues.plain(flag).toString())
                .collect(Collectors.joining(" "));
    }

    private static void requireKnown(FileSection section, String flag, Rules rules) {
        if (words(rules.refused()).contains(flag)) {
            throw section.error(
                    "flags",
                    "the flag " + flag
                            + " is not supported, because multistar's manual leaves it undefined or unimplemented");
        }
        List<String> known = new ArrayList<>(words(rules.known()));
        known.addAll(new TreeSet<>(rules.compounds().keySet()));
        if (!known.contains(flag)) {
            throw section.error("flags", "unknown flag " + flag + "; " + Spelling.hint(flag, known));
        }
    }

    private static void requireCompatible(FileSection section, String flag, Set<String> all, Rules rules) {
        List<String> missing = new ArrayList<>(words(rules.requirements().getOrDefault(flag, "")));
        missing.removeAll(all);
        if (!missing.isEmpty()) {
            throw section.error("flags", "the flag " + flag + " requires " + String.join(" and ", missing));
        }
        List<String> clashing = new ArrayList<>(words(rules.exclusions().getOrDefault(flag, "")));
        clashing.retainAll(all);
        if (!clashing.isEmpty()) {
            throw section.error("flags", "the flag " + flag + " excludes " + String.join(" and ", clashing));
        }
    }

    /** Whether any of these flags, which have spaces between them, is set. */
    boolean any(String flags) {
        return words(flags).stream().anyMatch(names::contains);
    }

    private static List<String> words(String text) {
        return Arrays.stream(text.split("[\\s,|]+", -1))
                .filter(word -> !word.isEmpty())
                .toList();
    }
}
