package dev.costate.physics.fewbody.internal.file;

import dev.costate.physics.fewbody.internal.key.FileSection;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * What a file's {@code type} says.
 *
 * @param bodies how many, or 0 for as many as the file has
 * @param paired whether four bodies form two binaries
 * @param full whether forces beyond Newton's act within all pairs
 */
record SystemType(int bodies, boolean paired, boolean full, boolean secular) {
    private static final Map<String, SystemType> TYPES = new LinkedHashMap<>();

    static {
        add("single 1", 1, false, true);
        add("direct secular double binary 1+1 2", 2, false, true);
        add("triple 3", 3, false, true);
        add("ternary 2+1", 3, false, false);
        add("quadruple 4", 4, false, true);
        add("quaternary qh 2+1+1", 4, false, false);
        add("2+2 2x2 qp gw", 4, true, false);
        add("poly multi polyadic multiple pf n", 0, false, true);
    }

    static SystemType read(FileSection general, FlagSet flags) {
        String name = general.choice("type", "poly", TYPES.keySet());
        SystemType type = Objects.requireNonNull(TYPES.get(name));
        boolean full = either(general, "full", "hierarchical", type.full);
        boolean secular =
                name.equals("secular") || (!name.equals("direct") && either(general, "secular", "direct", false));
        if (flags.any("QP") && type.bodies != 4 && type.bodies != 0) {
            throw general.error("flags", "the flag QP needs four objects");
        }
        return new SystemType(flags.any("QP") ? 4 : type.bodies, type.paired || flags.any("QP"), full, secular);
    }

    /** The orbit that a body is a member of. */
    int orbitOf(int body) {
        return paired ? body / 2 : Math.max(0, body - 1);
    }

    /** The orbit around an orbit. For the outermost, that is one past the last. */
    int around(int orbit) {
        return paired ? Math.max(2, orbit + 1) : orbit + 1;
    }

    /** The bodies within an orbit. */
    IntStream within(int orbit) {
        if (!paired) {
            return IntStream.range(0, orbit + 2);
        }
        return orbit == 2 ? IntStream.range(0, 4) : IntStream.range(2 * orbit, 2 * orbit + 2);
    }

    /** The first body of an orbit's second side. */
    int split(int orbit) {
        if (!paired) {
            return orbit + 1;
        }
        return orbit == 2 ? 2 : 2 * orbit + 1;
    }

    /** Reads a choice that has one key for each of its two answers. */
    private static boolean either(FileSection general, String yes, String no, boolean absent) {
        if (general.flag(yes, false) && general.flag(no, false)) {
            throw general.error(no, yes + " and " + no + " exclude each other");
        }
        return general.flag(yes, !general.flag(no, !absent));
    }

    private static void add(String names, int bodies, boolean paired, boolean full) {
        Arrays.stream(names.split(" ", -1))
                .forEach(name -> TYPES.put(name, new SystemType(bodies, paired, full, false)));
    }
}
