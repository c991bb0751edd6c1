package dev.costate.autodiff.internal.kernel;

/**
 * A {@link Product} with few results and many terms, lane by lane. One sum would wait on each addition, so whole groups of
 * eight terms go to eight sums, which are added as a tree; the bias and the remaining terms follow. The SIMD forms, along
 * lanes and along terms, keep this order.
 */
final class FewResultsProduct extends Routine {
    static final int SUMS = 8;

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
                double sum = half(weights, input, result, lane, 0) + half(weights, input, result, lane, SUMS / 2);
                ports[product.output().port()][product.output().at(result, lane)] =
                        finish(product, weights, input, result, lane, sum);
            }
        }
    }

    private double half(double[] weights, double[] input, int result, int lane, int first) {
        int step = product.termStep() * product.weights().stride();
        int stride = product.input().stride();
        int w = product.weights().at(result * product.rowStep(), lane) + first * step;
        int in = product.input().at(first, lane);
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        for (int groups = product.terms() / SUMS; groups > 0; groups--, w += SUMS * step, in += SUMS * stride) {
            s0 = Math.fma(weights[w], input[in], s0);
            s1 = Math.fma(weights[w + step], input[in + stride], s1);
            s2 = Math.fma(weights[w + 2 * step], input[in + 2 * stride], s2);
            s3 = Math.fma(weights[w + 3 * step], input[in + 3 * stride], s3);
        }
        return (s0 + s1) + (s2 + s3);
    }

    static double finish(Product product, double[] weights, double[] input, int result, int lane, double groups) {
        double rest = product.bias(weights, result, lane);
        for (int term = product.terms() / SUMS * SUMS; term < product.terms(); term++) {
            rest = Math.fma(
                    weights[product.weights().at(result * product.rowStep() + term * product.termStep(), lane)],
                    input[product.input().at(term, lane)],
                    rest);
        }
        return groups + rest;
    }
}
