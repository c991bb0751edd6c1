package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.lower.Arithmetic;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/** What generated SIMD code calls for functions that have no SIMD form. Each replaces one vector in the scratch rows. */
final class LaneByLane {
    private LaneByLane() {}

    /** A second operand lies one row after the first. */
    static void apply(double[] work, int at, Op op) {
        for (int i = at; i < at + Species.WIDTH; i++) {
            work[i] = Arithmetic.apply(op, work[i], work[i + Lanes.BLOCK.count()]);
        }
    }

    static void foldAngles(double[] work, int at) {
        if (DoubleVector.fromArray(Species.DOUBLES, work, at)
                .abs()
                .compare(VectorOperators.GT, Arithmetic.LARGE_ANGLE)
                .anyTrue()) {
            for (int i = at; i < at + Species.WIDTH; i++) {
                work[i] = Arithmetic.foldAngle(work[i]);
            }
        }
    }
}
