package dev.costate.autodiff.internal.kernel.vectorapi;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The processor's preferred vector of doubles. Any other species may be emulated, tens of times slower. */
public final class PreferredSpecies {
    public static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED.length() <= Lanes.WIDEST_VECTOR
            ? DoubleVector.SPECIES_PREFERRED
            : DoubleVector.SPECIES_512;

    /** How many doubles a vector holds. */
    public static final int WIDTH = DOUBLES.length();

    private PreferredSpecies() {}
}
