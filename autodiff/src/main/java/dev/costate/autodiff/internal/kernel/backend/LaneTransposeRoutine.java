package dev.costate.autodiff.internal.kernel.backend;

import dev.costate.autodiff.internal.kernel.program.LaneTranspose;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Panel;

/** Carries out a {@link LaneTranspose}. */
public final class LaneTransposeRoutine extends Routine {
    private static final int LANES = Lanes.BLOCK.count();

    private final LaneTranspose transpose;

    public LaneTransposeRoutine(LaneTranspose transpose) {
        this.transpose = transpose;
    }

    @Override
    public void run(double[][] ports, int active) {
        Panel panel = transpose.panel();
        double[] array = ports[panel.port()];
        int rows = transpose.rows();
        for (int stage = 0; stage < panel.stages(); stage++) {
            for (int lane = 0; lane < LANES; lane++) {
                int from = transpose.source() + stage * panel.stageStep() + lane;
                int to = transpose.target() + (stage * LANES + lane) * transpose.pitch();
                for (int row = 0; row < rows; row++) {
                    array[to + row] = array[from + row * LANES];
                }
            }
        }
    }
}
