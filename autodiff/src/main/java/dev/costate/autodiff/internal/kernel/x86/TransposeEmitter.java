package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.program.LaneTranspose;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Panel;

/** Writes a {@link LaneTranspose}, in squares of four rows and four lanes. */
final class TransposeEmitter {
    private static final int LANES = Lanes.BLOCK.count();
    private static final int SIDE = 4;

    private static final Register SOURCE = Register.R8;
    private static final Register TARGET = Register.RDX;

    // The vector registers.
    private static final int EVEN_ROWS = 0;
    private static final int ODD_ROWS = 1;
    private static final int ONE_LANE = 2;

    private final RoutineFrame frame;
    private final VectorAssembler vectors;
    private final LaneTranspose transpose;

    TransposeEmitter(RoutineFrame frame, LaneTranspose transpose) {
        this.frame = frame;
        this.transpose = transpose;
        vectors = frame.vectors;
    }

    void emit() {
        Panel panel = transpose.panel();
        frame.point(SOURCE, panel.port(), transpose.source());
        frame.point(TARGET, panel.port(), transpose.target());
        PointerLoop overStages = PointerLoop.open(frame.asm, panel.stages())
                .moving(SOURCE, panel.stageStep())
                .moving(TARGET, LANES * transpose.pitch());
        int squares = transpose.rows() / SIDE;
        if (squares > 0) {
            PointerLoop overRows = PointerLoop.openInnermost(frame.asm, squares)
                    .moving(SOURCE, SIDE * LANES)
                    .moving(TARGET, SIDE);
            for (int lane = 0; lane < LANES; lane += 2) {
                transposeTwoLanes(lane);
            }
            overRows.close();
        }
        for (int row = squares * SIDE; row < transpose.rows(); row++) {
            for (int lane = 0; lane < LANES; lane++) {
                vectors.load(1, ONE_LANE, source(row, lane));
                vectors.store(1, target(row, lane), ONE_LANE);
            }
        }
        overStages.close();
    }

    private void transposeTwoLanes(int lane) {
        vectors.loadPairs(EVEN_ROWS, source(0, lane), source(2, lane));
        vectors.loadPairs(ODD_ROWS, source(1, lane), source(3, lane));
        vectors.apply(VectorOp.INTERLEAVE_EVEN, SIDE, ONE_LANE, EVEN_ROWS, ODD_ROWS);
        vectors.store(SIDE, target(0, lane), ONE_LANE);
        vectors.apply(VectorOp.INTERLEAVE_ODD, SIDE, ONE_LANE, EVEN_ROWS, ODD_ROWS);
        vectors.store(SIDE, target(0, lane + 1), ONE_LANE);
    }

    private static Memory source(int row, int lane) {
        return SOURCE.plus((row * LANES + lane) * Double.BYTES);
    }

    private Memory target(int row, int lane) {
        return TARGET.plus((lane * transpose.pitch() + row) * Double.BYTES);
    }
}
