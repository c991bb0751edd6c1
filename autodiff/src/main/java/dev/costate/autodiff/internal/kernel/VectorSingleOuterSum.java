package dev.costate.autodiff.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** A {@link SingleOuterSum} on vectors along the wider factor. */
final class VectorSingleOuterSum extends SingleOuterSum {
    private static final VectorSpecies<Double> SPECIES = Species.DOUBLES;

    VectorSingleOuterSum(LayerGradients.Term term, int stages, int offset) {
        super(term, stages, offset);
    }

    @Override
    void addLine(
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
        for (; done + Species.WIDTH <= count; done = (done + Species.WIDTH) & Integer.MAX_VALUE) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, sums, first + done);
            sum = DoubleVector.broadcast(SPECIES, fa).fma(DoubleVector.fromArray(SPECIES, a, from + done), sum);
            sum = DoubleVector.broadcast(SPECIES, fb).fma(DoubleVector.fromArray(SPECIES, b, from + done), sum);
            DoubleVector.broadcast(SPECIES, fc)
                    .fma(DoubleVector.fromArray(SPECIES, c, from + done), sum)
                    .intoArray(sums, first + done);
        }
        super.addLine(a, b, c, from + done, count - done, fa, fb, fc, sums, first + done);
    }
}
