package dev.costate.autodiff.internal.kernel;

/**
 * A {@link Product} with few results and many terms, lane by lane. One sum would wait on each addition, so the terms go to
 * four sums in turn. {@link VectorFewResultsProduct} keeps the same order.
 */
final class FewResultsProduct extends Routine {
    private final Product product;

    FewResultsProduct(Product product) {
        this.product = product;
    }

    @Override
    void run(double[][] ports, int active) {
        double[] weights = ports[product.weights().port()];
        double[] input = ports[product.input().port()];
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int result = 0; result < product.results(); result++) {
                ports[product.output().port()][product.output().at(result, lane)] = sum(weights, input, result, lane);
            }
        }
    }

    private double sum(double[] weights, double[] input, int result, int lane) {
        int step = product.termStep() * product.weights().stride();
        int stride = product.input().stride();
        int w = product.weights().at(result * product.rowStep(), lane);
        int in = product.input().at(0, lane);
        double s0 = product.bias(weights, result, lane);
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int rest = product.terms();
        if (step == 1 && stride == 1) {
            // A single run's layer. With the steps known, four terms share one check of each array's bounds.
            for (; rest >= 4; rest -= 4, w += 4, in += 4) {
                s3 = Math.fma(weights[w + 3], input[in + 3], s3);
                s0 = Math.fma(weights[w], input[in], s0);
                s1 = Math.fma(weights[w + 1], input[in + 1], s1);
                s2 = Math.fma(weights[w + 2], input[in + 2], s2);
            }
        }
        for (; rest >= 4; rest -= 4, w += 4 * step, in += 4 * stride) {
            s0 = Math.fma(weights[w], input[in], s0);
            s1 = Math.fma(weights[w + step], input[in + stride], s1);
            s2 = Math.fma(weights[w + 2 * step], input[in + 2 * stride], s2);
            s3 = Math.fma(weights[w + 3 * step], input[in + 3 * stride], s3);
        }
        for (; rest > 0; rest--, w += step, in += stride) {
            s0 = Math.fma(weights[w], input[in], s0);
        }
        return (s0 + s1) + (s2 + s3);
    }
}
