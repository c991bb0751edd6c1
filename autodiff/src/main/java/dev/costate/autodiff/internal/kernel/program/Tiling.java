package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.LayerShape;

/**
 * Covers a layer's gradient with equal tiles whose sums fit in registers. The bias counts as one more input, which is
 * always 1. Tiles may overhang the layer, and the sums there are never read.
 */
public record Tiling(LayerShape shape, int tileOutputs, int tileInputs) {
    /** The most outputs or inputs that a tile has. */
    public static final int LONGEST_SIDE = 7;

    /** The registers for a tile's sums and all its factors, which HotSpot loads early. With more, AVX2 spills. */
    private static final int REGISTERS = 15;

    /** With fewer sums in flight, a processor waits on their additions. */
    private static final int SUMS_IN_FLIGHT = 8;

    /** The tiling that takes the least time. */
    public static Tiling of(LayerShape shape) {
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

    /** The layer's outputs, rounded up to whole tiles. */
    public int paddedOutputs() {
        return Counts.roundUp(shape.outputs(), tileOutputs);
    }

    /** The layer's inputs and its bias, rounded up to whole tiles. */
    public int paddedInputs() {
        return Counts.roundUp(shape.inputs() + 1, tileInputs);
    }

    /** The place of a weight's sum, where those of a tile lie together. */
    public int index(int output, int input) {
        int down = output % tileOutputs;
        int across = input % tileInputs;
        int tileStart = (output - down) * paddedInputs() + (input - across) * tileOutputs;
        return tileStart + down * tileInputs + across;
    }

    /** The time for the whole layer, in multiplications. A load costs half a multiplication. */
    private double cost() {
        int sums = tileOutputs * tileInputs;
        double tiles = (double) paddedOutputs() * paddedInputs() / sums;
        double loads = tileOutputs + tileInputs;
        return tiles * (Math.max(sums, SUMS_IN_FLIGHT) + loads / 2);
    }
}
