package dev.costate.autodiff.internal.kernel.backend;

import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.OuterProduct;

/** Computes an {@link OuterProduct}, lane by lane. */
public final class OuterProductRoutine extends Routine {
    private final LayerShape shape;
    private final Address left;
    private final Address right;
    private final Address output;

    public OuterProductRoutine(OuterProduct product) {
        shape = product.shape();
        left = product.left();
        right = product.right();
        output = product.output();
    }

    @Override
    public void run(double[][] ports, int active) {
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
