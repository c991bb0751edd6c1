package dev.costate.physics.remnant;

/** What a fit can give. */
public enum Quantity {
    /** The final mass, in the unit of the holes' masses. */
    MASS,
    /** The dimensionless final spin, with the spins in the orbital plane if the fit takes them. */
    SPIN,
    /** The final spin from the spins along the orbit's axis alone. It is negative against that axis. */
    ALIGNED_SPIN,
    /** The peak luminosity, in 1e56 erg/s. */
    LUMINOSITY
}
