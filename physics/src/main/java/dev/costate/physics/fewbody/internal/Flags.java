package dev.costate.physics.fewbody.internal;

import dev.costate.formats.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A set of flags, with the compound ones spelt out. */
record Flags(Set<String> names) {
    /**
     * @param compounds the flags that each compound stands for
     * @param refused flags that the original leaves undefined or unimplemented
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
    static Flags read(Section section, String absent, Rules rules) {
        String text = section.has("flags")
                ? section.entry("flags").list().stream()
                        .map(entry -> entry.value().toString())
                        .collect(Collectors.joining(" "))
                : absent;
        Set<String> names = new TreeSet<>();
        for (String flag : words(text.toUpperCase(Locale.ROOT))) {
            if (words(rules.refused()).contains(flag)) {
                throw section.error(
                        "flags",
                        "the flag " + flag
                                + " is not supported, because multistar's manual leaves it undefined or unimplemented");
            }
            if (!words(rules.known()).contains(flag) && !rules.compounds().containsKey(flag)) {
                throw section.error(
                        "flags",
                        "unknown flag " + flag + "; "
                                + Spelling.hint(
                                        flag,
                                        Stream.concat(
                                                        words(rules.known()).stream(),
                                                        rules.compounds().keySet().stream()
                                                                .sorted())
                                                .toList()));
            }
            names.addAll(words(rules.compounds().getOrDefault(flag, flag)));
        }
        for (String flag : names) {
            List<String> missing = words(rules.requirements().getOrDefault(flag, "")).stream()
                    .filter(other -> !names.contains(other))
                    .toList();
            List<String> clashing = words(rules.exclusions().getOrDefault(flag, "")).stream()
                    .filter(names::contains)
                    .toList();
            if (!missing.isEmpty() || !clashing.isEmpty()) {
                throw section.error(
                        "flags",
                        "the flag " + flag
                                + (missing.isEmpty()
                                        ? " excludes " + String.join(" and ", clashing)
                                        : " requires " + String.join(" and ", missing)));
            }
        }
        return new Flags(names);
    }

    /** Whether any of these is set. */
    boolean any(String flags) {
        return words(flags).stream().anyMatch(names::contains);
    }

    private static List<String> words(String text) {
        return Arrays.stream(text.split("[\\s,|]+", -1))
                .filter(word -> !word.isEmpty())
                .toList();
    }
}
