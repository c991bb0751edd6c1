package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.LayerShape;

/** A layer's gradient written out for each lane. Step loops use {@link LayerGradients}, which sums without writing it out. */
final class OuterProduct extends Routine {

    private final LayerShape shape;
    private final Address left;
    private final Address right;
    private final Address output;

    OuterProduct(Value value, Lanes lanes) {
        shape = value.node.shape();
        left = Address.of(value.operands[0], lanes);
        right = Address.of(value.operands[1], lanes);
        output = Address.of(value, lanes);
    }

    @Override
    void run(double[][] ports, int active) {
        double[] result = ports[output.port()];
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int o = 0; o < shape.outputs(); o++) {
                double factor = ports[left.port()][left.at(o, lane)];
                for (int i = 0; i < shape.inputs(); i++) {
                    result[output.at(o * shape.inputs() + i, lane)] = factor * ports[right.port()][right.at(i, lane)];
                }
                result[output.at(shape.outputs() * shape.inputs() + o, lane)] = shape.biased() ? factor : 0;
            }
        }
    }
}
