package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.LayerShape;

/**
 * Covers a layer's gradient with equal tiles whose sums fit in registers. The bias counts as one more input, which is
 * always 1. Tiles may overhang the layer, and the sums there are never read.
 */
record Tiling(LayerShape shape, int tileOutputs, int tileInputs) {
    static final int LONGEST_SIDE = 7;

    /** For a tile's sums and all its factors, which HotSpot loads early. With more, AVX2 spills. */
    private static final int REGISTERS = 15;

    /** With fewer sums in flight, a processor waits on their additions. */
    private static final int SUMS_IN_FLIGHT = 8;

    static Tiling of(LayerShape shape) {
        Tiling best = new Tiling(shape, 1, 1);
        for (int outputs = 1; outputs <= LONGEST_SIDE; outputs++) {
            for (int inputs = 1; inputs <= LONGEST_SIDE; inputs++) {
                Tiling tiling = new Tiling(shape, outputs, inputs);
                if (outputs * inputs + outputs + inputs <= REGISTERS && tiling.cost() < best.cost()) {
                    best = tiling;
                }
            }
        }
        return best;
    }

    int outputs() {
        return (shape.outputs() + tileOutputs - 1) / tileOutputs * tileOutputs;
    }

    int inputs() {
        return (shape.inputs() + tileInputs) / tileInputs * tileInputs;
    }

    /** The place of a weight's sum, where those of a tile lie together. */
    int index(int output, int input) {
        int down = output % tileOutputs;
        int across = input % tileInputs;
        return (output - down) * inputs() + (input - across) * tileOutputs + down * tileInputs + across;
    }

    /** Multiplications, and loads at half their price. */
    private double cost() {
        int sums = tileOutputs * tileInputs;
        return (double) outputs()
                * inputs()
                / sums
                * (Math.max(sums, SUMS_IN_FLIGHT) + (tileOutputs + tileInputs) / 2.0);
    }
}
