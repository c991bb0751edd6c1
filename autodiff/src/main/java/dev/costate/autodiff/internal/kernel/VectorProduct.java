package dev.costate.autodiff.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** A {@link Product} with shared weights, in register blocks of four results by two vectors of lanes. */
final class VectorProduct extends Routine {
    private static final VectorSpecies<Double> SPECIES = Species.DOUBLES;
    private static final int WIDTH = Species.WIDTH;
    private static final int LANES = Lanes.BLOCK.count();

    private final Product product;

    VectorProduct(Product product) {
        this.product = product;
    }

    @Override
    void run(double[][] ports, int active) {
        double[] weights = ports[product.weights().port()];
        double[] input = ports[product.input().port()];
        double[] output = ports[product.output().port()];
        for (int lane = 0; lane < LANES; lane += 2 * WIDTH) {
            for (int first = 0; first < product.results(); first += 4) {
                block(weights, input, output, first, lane);
            }
        }
    }

    private void block(double[] weights, double[] input, double[] output, int r0, int lane) {
        int r1 = product.clamp(r0 + 1);
        int r2 = product.clamp(r0 + 2);
        int r3 = product.clamp(r0 + 3);
        DoubleVector low0 = DoubleVector.broadcast(SPECIES, product.bias(weights, r0, 0));
        DoubleVector low1 = DoubleVector.broadcast(SPECIES, product.bias(weights, r1, 0));
        DoubleVector low2 = DoubleVector.broadcast(SPECIES, product.bias(weights, r2, 0));
        DoubleVector low3 = DoubleVector.broadcast(SPECIES, product.bias(weights, r3, 0));
        DoubleVector high0 = low0;
        DoubleVector high1 = low1;
        DoubleVector high2 = low2;
        DoubleVector high3 = low3;
        int rowStep = product.rowStep();
        int termStep = product.termStep();
        int w = product.weights().offset();
        int in = product.input().offset() + lane;
        for (int end = in + product.terms() * LANES; in < end; in += LANES, w += termStep) {
            DoubleVector low = DoubleVector.fromArray(SPECIES, input, in);
            DoubleVector high = DoubleVector.fromArray(SPECIES, input, in + WIDTH);
            DoubleVector weight = DoubleVector.broadcast(SPECIES, weights[w + r0 * rowStep]);
            low0 = weight.fma(low, low0);
            high0 = weight.fma(high, high0);
            weight = DoubleVector.broadcast(SPECIES, weights[w + r1 * rowStep]);
            low1 = weight.fma(low, low1);
            high1 = weight.fma(high, high1);
            weight = DoubleVector.broadcast(SPECIES, weights[w + r2 * rowStep]);
            low2 = weight.fma(low, low2);
            high2 = weight.fma(high, high2);
            weight = DoubleVector.broadcast(SPECIES, weights[w + r3 * rowStep]);
            low3 = weight.fma(low, low3);
            high3 = weight.fma(high, high3);
        }
        int out = product.output().offset() + lane;
        low0.intoArray(output, out + r0 * LANES);
        high0.intoArray(output, out + r0 * LANES + WIDTH);
        low1.intoArray(output, out + r1 * LANES);
        high1.intoArray(output, out + r1 * LANES + WIDTH);
        low2.intoArray(output, out + r2 * LANES);
        high2.intoArray(output, out + r2 * LANES + WIDTH);
        low3.intoArray(output, out + r3 * LANES);
        high3.intoArray(output, out + r3 * LANES + WIDTH);
    }
}
