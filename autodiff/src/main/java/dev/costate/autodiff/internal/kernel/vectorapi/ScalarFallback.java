package dev.costate.autodiff.internal.kernel.vectorapi;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.lower.Arithmetic;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/** What generated SIMD code calls for functions that have no SIMD form. Each replaces one vector in the scratch rows. */
public final class ScalarFallback {
    private ScalarFallback() {}

    /** Applies a function to each lane. A second operand lies one row after the first. */
    public static void apply(double[] work, int at, Op op) {
        for (int i = at; i < at + PreferredSpecies.WIDTH; i++) {
            work[i] = Arithmetic.apply(op, work[i], work[i + Lanes.BLOCK.count()]);
        }
    }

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
