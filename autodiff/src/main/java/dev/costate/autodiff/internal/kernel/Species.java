package dev.costate.autodiff.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The processor's preferred vector of doubles. Any other species may be emulated, tens of times slower. */
final class Species {
    static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED.length() <= BlockGradients.SLOTS
            ? DoubleVector.SPECIES_PREFERRED
            : DoubleVector.SPECIES_512;
    static final int WIDTH = DOUBLES.length();

    private Species() {}
}
