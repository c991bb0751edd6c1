package dev.costate.autodiff.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** A single run's {@link FewResultsProduct} whose terms lie side by side, on vectors of terms. */
final class VectorDotProduct extends Routine {
    private static final VectorSpecies<Double> SPECIES = Species.DOUBLES;
    private static final int SUMS = FewResultsProduct.SUMS;

    private final Product product;

    VectorDotProduct(Product product) {
        this.product = product;
    }

    @Override
    void run(double[][] ports, int active) {
        double[] weights = ports[product.weights().port()];
        double[] input = ports[product.input().port()];
        double[] scratch = ports[ports.length - 1];
        for (int result = 0; result < product.results(); result++) {
            int w = product.weights().offset() + result * product.rowStep();
            int in = product.input().offset();
            for (int slot = 0; slot < SUMS; slot += Species.WIDTH) {
                DoubleVector sums = DoubleVector.broadcast(SPECIES, 0.0);
                for (int term = slot; term < product.terms() / SUMS * SUMS; term = (term + SUMS) & Integer.MAX_VALUE) {
                    sums = DoubleVector.fromArray(SPECIES, weights, w + term)
                            .fma(DoubleVector.fromArray(SPECIES, input, in + term), sums);
                }
                sums.intoArray(scratch, slot);
            }
            double groups = ((scratch[0] + scratch[1]) + (scratch[2] + scratch[3]))
                    + ((scratch[4] + scratch[5]) + (scratch[6] + scratch[7]));
            ports[product.output().port()][product.output().offset() + result] =
                    FewResultsProduct.finish(product, weights, input, result, 0, groups);
        }
    }
}
