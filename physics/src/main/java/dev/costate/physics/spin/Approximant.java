package dev.costate.physics.spin;

/** A set of orbit-averaged post-Newtonian equations for the spins and the orbital speed. */
public enum Approximant {
    /**
     * The equations of the precession package: precession at leading order in each coupling, and radiation to 3.5PN
     * with spin terms to 2PN.
     */
    PRECESSION,
    /** LALSuite's SpinTaylorT5, with spin terms to 3PN, as PESummary evolves spins forward. */
    SPIN_TAYLOR_T5,
    /**
     * SpinTaylorT5 with the spins' own part of the orbital angular momentum, as in the hybrid evolution to infinity.
     */
    SPIN_TAYLOR_T5_CORRECTED,
    /** SpinTaylorT4 with the spins' own part of the orbital angular momentum, as the remnant surrogate uses it. */
    SPIN_TAYLOR_T4_CORRECTED
}
