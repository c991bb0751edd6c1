package dev.costate.physics.fewbody;

/** The types of Hurley, Pols and Tout, MNRAS 315 (2000) 543, and five more. A type's number is its {@link #ordinal}. */
public enum StellarType {
    CONVECTIVE_MAIN_SEQUENCE,
    MAIN_SEQUENCE,
    HERTZSPRUNG_GAP,
    FIRST_GIANT_BRANCH,
    CORE_HELIUM_BURNING,
    EARLY_AGB,
    LATE_AGB,
    HELIUM_MAIN_SEQUENCE,
    HELIUM_HERTZSPRUNG_GAP,
    HELIUM_GIANT,
    HELIUM_WHITE_DWARF,
    CARBON_OXYGEN_WHITE_DWARF,
    OXYGEN_NEON_WHITE_DWARF,
    NEUTRON_STAR,
    BLACK_HOLE,
    MASSLESS_REMNANT,
    UNKNOWN,
    PRE_MAIN_SEQUENCE,
    PLANET,
    BROWN_DWARF,
    GENERIC;

    public boolean isStar() {
        return compareTo(HELIUM_GIANT) <= 0 || this == PRE_MAIN_SEQUENCE;
    }

    /** A white dwarf, a neutron star or a black hole. */
    public boolean isRemnant() {
        return compareTo(HELIUM_WHITE_DWARF) >= 0 && compareTo(BLACK_HOLE) <= 0;
    }

    public boolean isSubstellar() {
        return this == PLANET || this == BROWN_DWARF;
    }
}
