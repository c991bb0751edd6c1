package dev.costate.physics.remnant;

/** What a fit can give. */
public enum Quantity {
    /** In the unit of the holes' masses. */
    MASS,
    /** Dimensionless, with the spins in the orbital plane if the fit takes them. */
    SPIN,
    /** From the spins along the orbit's axis alone, and negative against it. */
    ALIGNED_SPIN,
    /** At its peak, in 1e56 erg/s. */
    LUMINOSITY
}
