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
            for (int result = 0;
                    result < product.results() && (active >> lane & Lanes.first(Species.WIDTH)) != 0;
                    result++) {
                sum(
                        ports[product.weights().port()],
                        ports[product.input().port()],
                        ports[product.output().port()],
                        result,
                        lane);
            }
        }
    }

    private void sum(double[] weights, double[] input, double[] output, int result, int lane) {
        int step = product.termStep();
        int first = product.weights().offset() + result * product.rowStep();
        int grouped = product.terms() / FewResultsProduct.SUMS * FewResultsProduct.SUMS;
        int out = product.output().at(result, lane);
        DoubleVector s0 = DoubleVector.broadcast(SPECIES, 0.0);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        DoubleVector s4 = s0;
        DoubleVector s5 = s0;
        DoubleVector s6 = s0;
        DoubleVector s7 = s0;
        int in = product.input().offset() + lane;
        int w = first;
        for (; w < first + grouped * step; w += FewResultsProduct.SUMS * step, in += FewResultsProduct.SUMS * LANES) {
            s0 = DoubleVector.broadcast(SPECIES, weights[w]).fma(DoubleVector.fromArray(SPECIES, input, in), s0);
            s1 = DoubleVector.broadcast(SPECIES, weights[w + step])
                    .fma(DoubleVector.fromArray(SPECIES, input, in + LANES), s1);
            s2 = DoubleVector.broadcast(SPECIES, weights[w + 2 * step])
                    .fma(DoubleVector.fromArray(SPECIES, input, in + 2 * LANES), s2);
            s3 = DoubleVector.broadcast(SPECIES, weights[w + 3 * step])
                    .fma(DoubleVector.fromArray(SPECIES, input, in + 3 * LANES), s3);
            s4 = DoubleVector.broadcast(SPECIES, weights[w + 4 * step])
                    .fma(DoubleVector.fromArray(SPECIES, input, in + 4 * LANES), s4);
            s5 = DoubleVector.broadcast(SPECIES, weights[w + 5 * step])
                    .fma(DoubleVector.fromArray(SPECIES, input, in + 5 * LANES), s5);
            s6 = DoubleVector.broadcast(SPECIES, weights[w + 6 * step])
                    .fma(DoubleVector.fromArray(SPECIES, input, in + 6 * LANES), s6);
            s7 = DoubleVector.broadcast(SPECIES, weights[w + 7 * step])
                    .fma(DoubleVector.fromArray(SPECIES, input, in + 7 * LANES), s7);
        }
        DoubleVector rest = DoubleVector.broadcast(SPECIES, product.bias(weights, result, 0));
        for (; w < first + product.terms() * step; w += step, in += LANES) {
            rest = DoubleVector.broadcast(SPECIES, weights[w]).fma(DoubleVector.fromArray(SPECIES, input, in), rest);
        }
        s0.add(s1).add(s2.add(s3)).add(s4.add(s5).add(s6.add(s7))).add(rest).intoArray(output, out);
    }
}
