package dev.costate.autodiff.internal.kernel.gradient;

import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.program.Statement;
import java.util.List;

/** The sums of a narrow layer in a block. A vector holds neighbouring lanes, so the factors are used as they lie. */
final class SlottedSums implements LayerSums {
    private final BlockOuterSum sum;

    SlottedSums(BlockOuterSum sum) {
        this.sum = sum;
    }

    @Override
    public List<Statement> statements() {
        return List.of(sum);
    }

    @Override
    public int length() {
        return sum.sumsLength();
    }

    @Override
    public void addTo(double[] gradient, int target, double[] sums) {
        LayerShape shape = sum.tiling().shape();
        for (int output = 0; output < shape.outputs(); output++) {
            for (int input = 0; input < LayerSums.weightedInputs(shape); input++) {
                int firstSlot = sum.firstSum() + sum.tiling().index(output, input) * BlockOuterSum.SLOTS;
                double total = 0;
                for (int slot = 0; slot < BlockOuterSum.SLOTS; slot++) {
                    total += sums[firstSlot + slot];
                }
                gradient[target + LayerSums.place(shape, output, input)] += total;
            }
        }
    }
}
