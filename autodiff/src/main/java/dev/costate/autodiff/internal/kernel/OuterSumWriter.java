package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.Op;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Writes the method that adds one layer's outer products, over every stage and lane, to the sums of {@link BlockGradients}.
 * Its ports are each stage's panel, and then the sums.
 */
final class OuterSumWriter {
    private static final Lanes LANES = Lanes.BLOCK;
    private static final int SLOTS = BlockGradients.SLOTS;

    private static final int PORTS = 0;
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

    private static final int LEFT_FACTOR = 0;
    private static final int FIRST_RIGHT_FACTOR = 1;

    private final Tiling tiling;
    private final int panelRow;
    private final int firstSum;
    private final int stages;
    private final Instructions instructions;
    private final RoutineClass routineClass = new RoutineClass(Lanes.ONE, 1);
    private final MethodVisitor code = routineClass.body();
    private final Registers registers;

    /** In a panel, the left factor starts at {@code panelRow} and the right one follows it. */
    OuterSumWriter(Tiling tiling, int panelRow, int firstSum, int stages, Instructions instructions) {
        this.tiling = tiling;
        this.panelRow = panelRow;
        this.firstSum = firstSum;
        this.stages = stages;
        this.instructions = instructions;
        registers = new Registers(code, instructions.type(), AT_RIGHT + 1);
    }

    Routine load() {
        routineClass.fetchPort(stages, SUMS);
        routineClass.loop(OUTPUT, tiling.outputs(), tiling.tileOutputs(), this::addRowOfTiles);
        return routineClass.load();
    }

    private void addRowOfTiles() {
        routineClass.loop(
                INPUT,
                tiling.inputs(),
                tiling.tileInputs(),
                () -> routineClass.loop(SLOT, SLOTS, instructions.width(), this::addTile));
    }

    private void addTile() {
        routineClass.combine(AT_SUMS, SLOT, 1, OUTPUT, tiling.inputs() * SLOTS, INPUT, tiling.tileOutputs() * SLOTS);
        int sums = tiling.tileOutputs() * tiling.tileInputs();
        for (int sum = 0; sum < sums; sum++) {
            instructions.broadcast(code, () -> code.visitLdcInsn(0.0));
            registers.assign(firstSumRegister() + sum);
        }
        routineClass.loop(FIRST_LANE, LANES.count(), SLOTS, () -> {
            routineClass.combine(AT_LEFT, FIRST_LANE, 1, SLOT, 1, OUTPUT, LANES.count());
            routineClass.combine(AT_RIGHT, FIRST_LANE, 1, SLOT, 1, INPUT, LANES.count());
            routineClass.loop(STAGE, stages, 1, this::addStage);
        });
        // The totals are read last, so that no multiplication waits for the cache.
        for (int sum = 0; sum < sums; sum++) {
            int register = firstSumRegister() + sum;
            Runnable total = routineClass.address(SUMS, AT_SUMS, firstSum + sum * SLOTS);
            instructions.store(code, total, () -> {
                registers.push(register);
                instructions.load(code, total);
                instructions.combine(code, Op.ADD);
            });
        }
    }

    private void addStage() {
        code.visitVarInsn(Opcodes.ALOAD, PORTS);
        code.visitVarInsn(Opcodes.ILOAD, STAGE);
        code.visitInsn(Opcodes.AALOAD);
        code.visitVarInsn(Opcodes.ASTORE, PANEL);
        int rightRow = panelRow + tiling.shape().outputs();
        for (int input = 0; input < tiling.tileInputs(); input++) {
            instructions.load(code, routineClass.address(PANEL, AT_RIGHT, LANES.at(rightRow + input, 0)));
            registers.assign(FIRST_RIGHT_FACTOR + input);
        }
        int sum = firstSumRegister();
        for (int output = 0; output < tiling.tileOutputs(); output++) {
            instructions.load(code, routineClass.address(PANEL, AT_LEFT, LANES.at(panelRow + output, 0)));
            registers.assign(LEFT_FACTOR);
            for (int input = 0; input < tiling.tileInputs(); input++, sum++) {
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
