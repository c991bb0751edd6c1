package dev.costate.autodiff.internal.kernel.vectorapi;

import dev.costate.autodiff.internal.kernel.backend.SingleOuterSumRoutine;
import dev.costate.autodiff.internal.kernel.program.SingleOuterSum;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** Computes a {@link SingleOuterSum} on vectors along the wider factor. */
public final class VectorOuterSumRoutine extends SingleOuterSumRoutine {
    private static final VectorSpecies<Double> SPECIES = PreferredSpecies.DOUBLES;

    public VectorOuterSumRoutine(SingleOuterSum statement) {
        super(statement);
    }

    @Override
    protected void addLine(
            double[] a,
            double[] b,
            double[] c,
            int from,
            int count,
            double fa,
            double fb,
            double fc,
            double[] sums,
            int first) {
        int done = 0;
        while (done + PreferredSpecies.WIDTH <= count) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, sums, first + done);
            sum = DoubleVector.broadcast(SPECIES, fa).fma(DoubleVector.fromArray(SPECIES, a, from + done), sum);
            sum = DoubleVector.broadcast(SPECIES, fb).fma(DoubleVector.fromArray(SPECIES, b, from + done), sum);
            DoubleVector.broadcast(SPECIES, fc)
                    .fma(DoubleVector.fromArray(SPECIES, c, from + done), sum)
                    .intoArray(sums, first + done);
            // The mask changes nothing, but keeps HotSpot from seeing a counted loop, which it would copy many times.
            done = (done + PreferredSpecies.WIDTH) & Integer.MAX_VALUE;
        }
        super.addLine(a, b, c, from + done, count - done, fa, fb, fc, sums, first + done);
    }
}
