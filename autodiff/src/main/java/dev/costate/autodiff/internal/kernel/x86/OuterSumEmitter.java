package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Panel;
import dev.costate.autodiff.internal.kernel.program.Tiling;

/** Writes a {@link BlockOuterSum}, one tile of sums at a time. */
final class OuterSumEmitter {
    private static final int LANES = Lanes.BLOCK.count();
    private static final int SLOTS = BlockOuterSum.SLOTS;

    private static final Register LEFT = Register.R8;
    private static final Register RIGHT = Register.RDX;
    private static final Register SUMS = Register.RCX;

    // The first vector registers. The sums follow the right factors.
    private static final int LEFT_FACTOR = 0;
    private static final int FIRST_RIGHT_FACTOR = 1;

    private final RoutineFrame frame;
    private final VectorAssembler vectors;
    private final BlockOuterSum statement;
    private final Tiling tiling;
    private final int sumsInTile;

    OuterSumEmitter(RoutineFrame frame, BlockOuterSum statement) {
        this.frame = frame;
        this.statement = statement;
        vectors = frame.vectors;
        tiling = statement.tiling();
        sumsInTile = tiling.tileOutputs() * tiling.tileInputs();
    }

    void emit() {
        int panelPort = statement.panel().port();
        frame.point(LEFT, panelPort, Lanes.BLOCK.at(statement.panelRow(), 0));
        frame.point(
                RIGHT,
                panelPort,
                Lanes.BLOCK.at(statement.panelRow() + tiling.shape().outputs(), 0));
        frame.point(SUMS, statement.sumsPort(), statement.firstSum());
        PointerLoop overOutputs = PointerLoop.open(frame.asm, tiling.paddedOutputs() / tiling.tileOutputs())
                .moving(LEFT, tiling.tileOutputs() * LANES)
                .moving(SUMS, tiling.tileOutputs() * tiling.paddedInputs() * SLOTS);
        PointerLoop overInputs = PointerLoop.open(frame.asm, tiling.paddedInputs() / tiling.tileInputs())
                .moving(RIGHT, tiling.tileInputs() * LANES)
                .moving(SUMS, sumsInTile * SLOTS);
        for (int slot = 0; slot < SLOTS; slot += frame.width) {
            addTile(slot);
        }
        overInputs.close();
        overOutputs.close();
    }

    private void addTile(int firstSlot) {
        for (int sum = 0; sum < sumsInTile; sum++) {
            vectors.clear(sumRegister(sum));
        }
        Panel panel = statement.panel();
        for (int lane = firstSlot; lane < LANES; lane += SLOTS) {
            PointerLoop overStages = PointerLoop.openInnermost(frame.asm, panel.stages())
                    .moving(LEFT, panel.stageStep())
                    .moving(RIGHT, panel.stageStep());
            addStage(lane);
            overStages.close();
        }
        for (int sum = 0; sum < sumsInTile; sum++) {
            Memory total = SUMS.plus((sum * SLOTS + firstSlot) * Double.BYTES);
            vectors.apply(VectorOp.ADD, frame.width, sumRegister(sum), sumRegister(sum), total);
            vectors.store(frame.width, total, sumRegister(sum));
        }
    }

    private void addStage(int firstLane) {
        for (int input = 0; input < tiling.tileInputs(); input++) {
            vectors.load(
                    frame.width, FIRST_RIGHT_FACTOR + input, RIGHT.plus((input * LANES + firstLane) * Double.BYTES));
        }
        for (int output = 0; output < tiling.tileOutputs(); output++) {
            vectors.load(frame.width, LEFT_FACTOR, LEFT.plus((output * LANES + firstLane) * Double.BYTES));
            for (int input = 0; input < tiling.tileInputs(); input++) {
                int sum = sumRegister(output * tiling.tileInputs() + input);
                vectors.apply(VectorOp.FMA_231, frame.width, sum, LEFT_FACTOR, FIRST_RIGHT_FACTOR + input);
            }
        }
    }

    private int sumRegister(int sum) {
        return FIRST_RIGHT_FACTOR + tiling.tileInputs() + sum;
    }
}
