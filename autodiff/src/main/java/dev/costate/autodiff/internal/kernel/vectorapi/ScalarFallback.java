package dev.costate.autodiff.internal.kernel.vectorapi;

import dev.costate.autodiff.internal.lower.Arithmetic;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/** What generated SIMD code calls for the one operation that has no SIMD form. It replaces one vector in the scratch rows. */
public final class ScalarFallback {
    private ScalarFallback() {}

    /** Folds large angles. They are rare, so one comparison of the whole vector comes first. */
    public static void foldAngles(double[] work, int at) {
        DoubleVector sizes =
                DoubleVector.fromArray(PreferredSpecies.DOUBLES, work, at).abs();
        if (sizes.compare(VectorOperators.GT, Arithmetic.LARGE_ANGLE).anyTrue()) {
            for (int i = at; i < at + PreferredSpecies.WIDTH; i++) {
                work[i] = Arithmetic.foldAngle(work[i]);
            }
        }
    }
}
