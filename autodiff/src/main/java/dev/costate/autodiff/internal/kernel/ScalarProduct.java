package dev.costate.autodiff.internal.kernel;

/** A {@link Product} lane by lane, with four independent sums in flight. */
final class ScalarProduct extends Routine {

    private final Product product;

    ScalarProduct(Product product) {
        this.product = product;
    }

    @Override
    void run(double[][] ports, int active) {
        double[] weights = ports[product.weights().port()];
        double[] input = ports[product.input().port()];
        double[] output = ports[product.output().port()];
        for (int set = active; set != 0; set &= set - 1) {
            for (int first = 0; first < product.results(); first += 4) {
                fourResults(weights, input, output, first, Lanes.lowest(set));
            }
        }
    }

    private void fourResults(double[] weights, double[] input, double[] output, int r0, int lane) {
        int r1 = product.clamp(r0 + 1);
        int r2 = product.clamp(r0 + 2);
        int r3 = product.clamp(r0 + 3);
        double s0 = product.bias(weights, r0, lane);
        double s1 = product.bias(weights, r1, lane);
        double s2 = product.bias(weights, r2, lane);
        double s3 = product.bias(weights, r3, lane);
        int rowStep = product.rowStep() * product.weights().stride();
        int termStep = product.termStep() * product.weights().stride();
        int w = product.weights().at(0, lane);
        int in = product.input().at(0, lane);
        for (int term = 0;
                term < product.terms();
                term++, w += termStep, in += product.input().stride()) {
            double x = input[in];
            s0 = Math.fma(weights[w + r0 * rowStep], x, s0);
            s1 = Math.fma(weights[w + r1 * rowStep], x, s1);
            s2 = Math.fma(weights[w + r2 * rowStep], x, s2);
            s3 = Math.fma(weights[w + r3 * rowStep], x, s3);
        }
        output[product.output().at(r0, lane)] = s0;
        output[product.output().at(r1, lane)] = s1;
        output[product.output().at(r2, lane)] = s2;
        output[product.output().at(r3, lane)] = s3;
    }
}
