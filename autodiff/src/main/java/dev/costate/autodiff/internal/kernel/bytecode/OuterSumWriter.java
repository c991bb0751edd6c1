package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Tiling;
import org.objectweb.asm.MethodVisitor;

/** Writes the method that computes a {@link BlockOuterSum}, one tile of sums at a time. */
final class OuterSumWriter {
    private static final Lanes LANES = Lanes.BLOCK;
    private static final int SLOTS = BlockOuterSum.SLOTS;

    // The method's first locals: two arrays, the counters of five loops, and three indices.
    private static final int SUMS = 2;
    private static final int PANEL = 3;
    private static final int OUTPUT = 4;
    private static final int INPUT = 5;
    private static final int SLOT = 6;
    private static final int STAGE = 7;
    private static final int FIRST_LANE = 8;
    private static final int AT_SUMS = 9;
    private static final int AT_LEFT = 10;
    private static final int AT_RIGHT = 11;

    // The first registers. The sums follow the right factors.
    private static final int LEFT_FACTOR = 0;
    private static final int FIRST_RIGHT_FACTOR = 1;

    private final BlockOuterSum statement;
    private final Tiling tiling;
    private final Instructions instructions;

    /** The body covers all the lanes itself, so it is called once, like that of a single run. */
    private final RoutineClass routineClass = new RoutineClass(Lanes.ONE, 1);

    private final MethodVisitor code = routineClass.body();
    private final Registers registers;

    OuterSumWriter(BlockOuterSum statement, Instructions instructions) {
        this.statement = statement;
        tiling = statement.tiling();
        this.instructions = instructions;
        registers = new Registers(code, instructions.type(), AT_RIGHT + 1);
    }

    Routine load() {
        routineClass.fetchPort(statement.sumsPort(), SUMS);
        routineClass.fetchPort(statement.panel().port(), PANEL);
        routineClass.loop(OUTPUT, tiling.paddedOutputs(), tiling.tileOutputs(), this::addRowOfTiles);
        return routineClass.load();
    }

    private void addRowOfTiles() {
        routineClass.loop(
                INPUT,
                tiling.paddedInputs(),
                tiling.tileInputs(),
                () -> routineClass.loop(SLOT, SLOTS, instructions.width(), this::addTile));
    }

    private void addTile() {
        routineClass.setIndex(
                AT_SUMS, SLOT, 1, OUTPUT, tiling.paddedInputs() * SLOTS, INPUT, tiling.tileOutputs() * SLOTS);
        int sums = tiling.tileOutputs() * tiling.tileInputs();
        for (int sum = 0; sum < sums; sum++) {
            instructions.broadcast(code, () -> code.visitLdcInsn(0.0));
            registers.assign(firstSumRegister() + sum);
        }
        routineClass.loop(
                FIRST_LANE,
                LANES.count(),
                SLOTS,
                () -> routineClass.loop(STAGE, statement.panel().stages(), 1, this::addStage));
        // The totals are read last, so that no multiplication waits for the cache.
        for (int sum = 0; sum < sums; sum++) {
            int register = firstSumRegister() + sum;
            Runnable total = routineClass.address(SUMS, AT_SUMS, statement.firstSum() + sum * SLOTS);
            instructions.store(code, total, () -> {
                registers.push(register);
                instructions.load(code, total);
                instructions.combine(code, Op.ADD);
            });
        }
    }

    private void addStage() {
        int stageStep = statement.panel().stageStep();
        routineClass.setIndex(AT_LEFT, STAGE, stageStep, FIRST_LANE, 1, SLOT, 1, OUTPUT, LANES.count());
        routineClass.setIndex(AT_RIGHT, STAGE, stageStep, FIRST_LANE, 1, SLOT, 1, INPUT, LANES.count());

        int leftRow = statement.panelRow();
        int rightRow = leftRow + tiling.shape().outputs();
        for (int input = 0; input < tiling.tileInputs(); input++) {
            instructions.load(code, routineClass.address(PANEL, AT_RIGHT, LANES.at(rightRow + input, 0)));
            registers.assign(FIRST_RIGHT_FACTOR + input);
        }
        for (int output = 0; output < tiling.tileOutputs(); output++) {
            instructions.load(code, routineClass.address(PANEL, AT_LEFT, LANES.at(leftRow + output, 0)));
            registers.assign(LEFT_FACTOR);
            for (int input = 0; input < tiling.tileInputs(); input++) {
                int sum = firstSumRegister() + output * tiling.tileInputs() + input;
                registers.push(LEFT_FACTOR);
                registers.push(FIRST_RIGHT_FACTOR + input);
                registers.push(sum);
                instructions.combine(code, Op.FMA);
                registers.assign(sum);
            }
        }
    }

    private int firstSumRegister() {
        return FIRST_RIGHT_FACTOR + tiling.tileInputs();
    }
}
