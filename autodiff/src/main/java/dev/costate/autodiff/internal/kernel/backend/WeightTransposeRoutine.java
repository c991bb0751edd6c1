package dev.costate.autodiff.internal.kernel.backend;

import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.WeightTranspose;

/** Carries out a {@link WeightTranspose}. */
public final class WeightTransposeRoutine extends Routine {
    private final LayerShape shape;
    private final Address source;
    private final Address target;

    public WeightTransposeRoutine(WeightTranspose transpose) {
        shape = transpose.shape();
        source = transpose.source();
        target = transpose.target();
    }

    @Override
    public void run(double[][] ports, int active) {
        double[] from = ports[source.port()];
        double[] to = ports[target.port()];
        for (int output = 0; output < shape.outputs(); output++) {
            for (int input = 0; input < shape.inputs(); input++) {
                to[target.offset() + input * shape.outputs() + output] =
                        from[source.offset() + output * shape.inputs() + input];
            }
        }
        if (shape.biased()) {
            int firstBias = shape.outputs() * shape.inputs();
            System.arraycopy(from, source.offset() + firstBias, to, target.offset() + firstBias, shape.outputs());
        }
    }
}
