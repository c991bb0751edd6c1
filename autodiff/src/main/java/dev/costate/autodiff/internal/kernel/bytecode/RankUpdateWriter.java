package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.Counts;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.RankUpdate;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes the method that computes a {@link RankUpdate}, one tile of sums at a time. */
final class RankUpdateWriter {
    // The method's first locals: two arrays, the counters of four loops, and three indices.
    private static final int SUMS = 2;
    private static final int PANEL = 3;
    private static final int ROW = 4;
    private static final int COLUMN = 5;
    private static final int STAGE = 6;
    private static final int LANE = 7;
    private static final int AT_SUMS = 8;
    private static final int AT_ROW_FACTORS = 9;
    private static final int AT_COLUMN_FACTORS = 10;

    // The first registers. The sums follow the column factors.
    private static final int ROW_FACTOR = 0;
    private static final int FIRST_COLUMN_FACTOR = 1;

    private final RankUpdate update;
    private final Lanes lanes;
    private final Instructions instructions;

    /** How many values of neighbouring columns a tile has. Together they never cover more than the widest vector. */
    private final int tileValues;

    /** The body covers all the lanes itself, so it is called once, like that of a single run. */
    private final RoutineClass routineClass = new RoutineClass(Lanes.ONE, 1);

    private final MethodVisitor code = routineClass.body();
    private final Registers registers;

    RankUpdateWriter(RankUpdate update, Lanes lanes, Instructions instructions) {
        this.update = update;
        this.lanes = lanes;
        this.instructions = instructions;
        tileValues = instructions.width() == Lanes.WIDEST_VECTOR ? 1 : 2;
        registers = new Registers(code, instructions.type(), AT_COLUMN_FACTORS + 1);
    }

    Routine load() {
        routineClass.fetchPort(update.sumsPort(), SUMS);
        routineClass.fetchPort(update.panel().port(), PANEL);
        routineClass.loop(ROW, update.paddedRows(), update.tileRows(), this::addRowOfTiles);
        return routineClass.load();
    }

    private void addRowOfTiles() {
        int tileColumns = tileValues * instructions.width();
        routineClass.loop(COLUMN, Counts.roundUp(update.columns(), tileColumns), tileColumns, this::addTile);
    }

    private void addTile() {
        routineClass.setIndex(AT_SUMS, ROW, update.pitch(), COLUMN, 1);
        for (int row = 0; row < update.tileRows(); row++) {
            for (int value = 0; value < tileValues; value++) {
                instructions.load(code, sumAddress(row, value));
                registers.assign(sum(row, value));
            }
        }
        routineClass.loop(
                STAGE, update.panel().stages(), 1, () -> routineClass.loop(LANE, lanes.count(), 1, this::addTerm));
        for (int row = 0; row < update.tileRows(); row++) {
            for (int value = 0; value < tileValues; value++) {
                int sum = sum(row, value);
                instructions.store(code, sumAddress(row, value), () -> registers.push(sum));
            }
        }
    }

    private void addTerm() {
        int termStep = update.termStep();
        routineClass.setIndex(AT_ROW_FACTORS, STAGE, update.panel().stageStep(), ROW, lanes.count(), LANE, 1);
        routineClass.setIndex(AT_COLUMN_FACTORS, STAGE, lanes.count() * termStep, LANE, termStep, COLUMN, 1);
        for (int value = 0; value < tileValues; value++) {
            int offset = update.firstColumnFactor() + value * instructions.width();
            instructions.load(code, routineClass.address(PANEL, AT_COLUMN_FACTORS, offset));
            registers.assign(FIRST_COLUMN_FACTOR + value);
        }
        for (int row = 0; row < update.tileRows(); row++) {
            Runnable factor =
                    routineClass.address(PANEL, AT_ROW_FACTORS, update.firstRowFactor() + row * lanes.count());
            instructions.broadcast(code, () -> {
                factor.run();
                code.visitInsn(Opcodes.DALOAD);
            });
            registers.assign(ROW_FACTOR);
            for (int value = 0; value < tileValues; value++) {
                registers.push(ROW_FACTOR);
                registers.push(FIRST_COLUMN_FACTOR + value);
                registers.push(sum(row, value));
                instructions.combine(code, Op.FMA);
                registers.assign(sum(row, value));
            }
        }
    }

    private Runnable sumAddress(int row, int value) {
        return routineClass.address(SUMS, AT_SUMS, update.index(row, value * instructions.width()));
    }

    private int sum(int row, int value) {
        return FIRST_COLUMN_FACTOR + tileValues + row * tileValues + value;
    }
}
