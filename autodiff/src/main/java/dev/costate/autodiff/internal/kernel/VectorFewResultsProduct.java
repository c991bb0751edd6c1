package dev.costate.autodiff.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** A {@link FewResultsProduct} with shared weights, on vectors of lanes. */
final class VectorFewResultsProduct extends Routine {
    private static final VectorSpecies<Double> SPECIES = Species.DOUBLES;
    private static final int LANES = Lanes.BLOCK.count();

    private final Product product;

    VectorFewResultsProduct(Product product) {
        this.product = product;
    }

    @Override
    void run(double[][] ports, int active) {
        for (int lane = 0; lane < LANES; lane += Species.WIDTH) {
            for (int result = 0; result < product.results() && (active >> lane & Lanes.first(Species.WIDTH)) != 0; result++) {
                sum(ports[product.weights().port()], ports[product.input().port()], ports[product.output().port()], result, lane);
            }
        }
    }

    private void sum(double[] weights, double[] input, double[] output, int result, int lane) {
        int step = product.termStep();
        int w = product.weights().offset() + result * product.rowStep();
        int in = product.input().offset() + lane;
        DoubleVector s0 = DoubleVector.broadcast(SPECIES, product.bias(weights, result, 0));
        DoubleVector s1 = DoubleVector.broadcast(SPECIES, 0.0);
        DoubleVector s2 = s1;
        DoubleVector s3 = s1;
        int rest = product.terms();
        for (; rest >= 4; rest -= 4, w += 4 * step, in += 4 * LANES) {
            s0 = DoubleVector.broadcast(SPECIES, weights[w]).fma(DoubleVector.fromArray(SPECIES, input, in), s0);
            s1 = DoubleVector.broadcast(SPECIES, weights[w + step]).fma(DoubleVector.fromArray(SPECIES, input, in + LANES), s1);
            s2 = DoubleVector.broadcast(SPECIES, weights[w + 2 * step]).fma(DoubleVector.fromArray(SPECIES, input, in + 2 * LANES), s2);
            s3 = DoubleVector.broadcast(SPECIES, weights[w + 3 * step]).fma(DoubleVector.fromArray(SPECIES, input, in + 3 * LANES), s3);
        }
        for (; rest > 0; rest--, w += step, in += LANES) {
            s0 = DoubleVector.broadcast(SPECIES, weights[w]).fma(DoubleVector.fromArray(SPECIES, input, in), s0);
        }
        s0.add(s1).add(s2.add(s3)).intoArray(output, product.output().at(result, lane));
    }
}
