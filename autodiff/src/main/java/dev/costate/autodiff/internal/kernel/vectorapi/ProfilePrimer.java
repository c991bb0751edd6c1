package dev.costate.autodiff.internal.kernel.vectorapi;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;

/**
 * Shows HotSpot every operation that generated code uses, before it compiles the Vector API's shared methods. One that was
 * compiled for products alone would trap on its first tanh. A trap counts once for each place that inlines the method, and
 * at a hundred HotSpot stops speculating, which leaves a kernel several times slower for good.
 */
final class ProfilePrimer {
    /** Enough for the shared methods to be profiled, even while the compilers are busy. */
    private static final int ROUNDS = 1500;

    private ProfilePrimer() {}

    static void run() {
        double[] numbers = new double[PreferredSpecies.WIDTH];
        for (int round = 0; round < ROUNDS; round++) {
            useEachOperation(numbers);
        }
    }

    private static void useEachOperation(double[] numbers) {
        DoubleVector a = DoubleVector.fromArray(PreferredSpecies.DOUBLES, numbers, 0);
        DoubleVector b = DoubleVector.broadcast(PreferredSpecies.DOUBLES, 2.0);
        DoubleVector c =
                a.add(b).sub(a).mul(b).div(b).min(b).max(a).neg().abs().sqrt().fma(a, b);
        c = c.blend(a, a.compare(VectorOperators.LT, b))
                .blend(b, b.compare(VectorOperators.LE, a))
                .blend(a, a.compare(VectorOperators.EQ, b));
        LongVector bits = c.reinterpretAsLongs();
        bits.and(1L)
                .add(1L)
                .min(1L)
                .sub(bits)
                .lanewise(VectorOperators.LSHL, 1L)
                .lanewise(VectorOperators.LSHR, 1L)
                .lanewise(VectorOperators.XOR, bits)
                .lanewise(VectorOperators.AND, bits)
                .reinterpretAsDoubles()
                .intoArray(numbers, 0);
        ScalarFallback.foldAngles(numbers, 0);
    }
}
