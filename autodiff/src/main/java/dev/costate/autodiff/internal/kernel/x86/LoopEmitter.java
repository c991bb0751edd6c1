package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.FusedLoop;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Value;
import dev.costate.autodiff.internal.kernel.x86.Assembler.IntegerOp;
import dev.costate.autodiff.internal.kernel.x86.Assembler.Shift;
import dev.costate.autodiff.internal.kernel.x86.Assembler.When;
import dev.costate.autodiff.internal.kernel.x86.CodeBuffer.Label;
import dev.costate.autodiff.internal.kernel.x86.LoopTracer.Copy;
import dev.costate.autodiff.internal.kernel.x86.LoopTracer.Indices;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes a {@link FusedLoop}: a loop over vectors of lanes, around one over rows, around a trace of several copies of the body. */
final class LoopEmitter {
    /** A register that an address may use for a moment. */
    static final Register SPARE = Register.R9;

    private static final Register LANE = Register.RCX;
    private static final Register CURSOR = Register.RDX;
    private static final Register ROW = Register.R8;

    /** A processor's window holds about this many waiting operations, so longer traces overlap no better. */
    private static final int MOST_OPERATIONS_IN_TURN = 300;

    private static final int MOST_COPIES = 8;

    /** Two copies of a longer body would not fit the processor's cache of decoded instructions. */
    private static final int LONGEST_DOUBLED_BODY = 2000;

    private final RoutineFrame frame;
    private final Assembler asm;
    private final FusedLoop loop;
    private final int width;

    // How many vectors of lanes, and of rows, one turn covers.
    private final int laneCopies;
    private final int rowCopies;

    LoopEmitter(RoutineFrame frame, FusedLoop loop) {
        this.frame = frame;
        this.loop = loop;
        asm = frame.asm;
        width = frame.lanes == Lanes.ONE && hasScatteredOperand() ? 1 : frame.width;
        int copies = copies();
        laneCopies =
                frame.lanes == Lanes.ONE ? 1 : Math.min(Integer.highestOneBit(copies), frame.lanes.count() / width);
        rowCopies = copies / laneCopies;
    }

    private boolean hasScatteredOperand() {
        for (Value value : loop.values()) {
            for (Value operand : value.operands()) {
                if (operand.width() > 1
                        && operand.isStored()
                        && Address.of(operand, Lanes.ONE).stride() != 1) {
                    return true;
                }
            }
        }
        return false;
    }

    /** As many copies of the body as the registers hold. AVX-512 has enough of them to take a whole block in most bodies. */
    private int copies() {
        int operations = loop.values().size();
        if (operations > LONGEST_DOUBLED_BODY) {
            return 1;
        }
        int fitting =
                Math.min(frame.vectors.set.registers / (mostLiveValues() + 1), MOST_OPERATIONS_IN_TURN / operations);
        int least = frame.vectors.set == InstructionSet.AVX512 ? 2 : 1;
        return Math.max(least, Math.min(fitting, MOST_COPIES));
    }

    /** The most values that one copy of the body has computed and has yet to read. */
    private int mostLiveValues() {
        Set<Value> live = new HashSet<>();
        int most = 1;
        for (int i = loop.values().size() - 1; i >= 0; i--) {
            Value value = loop.values().get(i);
            live.remove(value);
            for (Value operand : value.operands()) {
                if (operand.isComputedWith(value)) {
                    live.add(operand);
                }
            }
            most = Math.max(most, live.size());
        }
        return most;
    }

    void emit() {
        int lanesInTurn = laneCopies * width;
        if (frame.lanes == Lanes.ONE || lanesInTurn == frame.lanes.count()) {
            emitRows(null);
            return;
        }
        // The set of active lanes is shifted down turn by turn, and the loop ends when none is left.
        var idle = new Label();
        asm.push(RoutineFrame.ACTIVE);
        asm.move(LANE, 0);
        Label next = asm.here();
        asm.test(RoutineFrame.ACTIVE, Lanes.first(lanesInTurn));
        asm.jump(When.ZERO, idle);
        emitRows(LANE);
        asm.code.place(idle);
        asm.advance(LANE, lanesInTurn * Double.BYTES);
        asm.shift(Shift.RIGHT, RoutineFrame.ACTIVE, lanesInTurn);
        asm.jump(When.NOT_ZERO, next);
        asm.pop(RoutineFrame.ACTIVE);
    }

    private void emitRows(@Nullable Register lane) {
        int rowsInTurn = frame.lanes == Lanes.ONE ? rowCopies * width : rowCopies;
        int turns = loop.rows() / rowsInTurn;
        var unmoved = new Indices(lane, lane, null);
        if (turns < 2) {
            // The last rows join the one whole turn, since alone they are too few to keep the processor busy.
            emitTrace(0, loop.rows(), unmoved, true);
            return;
        }
        clearSums(lane);
        asm.move(ROW, 0);
        if (lane == null) {
            asm.move(CURSOR, 0);
        } else {
            asm.move(CURSOR, lane);
        }
        Label next = asm.here();
        emitTrace(0, rowsInTurn, new Indices(lane, CURSOR, ROW), false);
        asm.advance(CURSOR, rowsInTurn * frame.lanes.count() * Double.BYTES);
        asm.advance(ROW, rowsInTurn * Double.BYTES);
        asm.apply(IntegerOp.COMPARE, ROW, turns * rowsInTurn * Double.BYTES);
        asm.jump(When.BELOW, next);
        if (turns * rowsInTurn < loop.rows()) {
            emitTrace(turns * rowsInTurn, loop.rows(), unmoved, false);
        }
    }

    private void clearSums(@Nullable Register lane) {
        int zero = 0;
        int sumWidth = frame.lanes == Lanes.ONE ? 1 : width;
        for (Value value : loop.values()) {
            if (value.op() == Op.SUM) {
                Address address = Address.of(value, frame.lanes);
                frame.vectors.clear(zero);
                for (int copy = 0; copy < laneCopies; copy++) {
                    frame.vectors.store(
                            sumWidth, frame.element(address.port(), address.at(0, copy * width), lane), zero);
                }
            }
        }
    }

    private void emitTrace(int fromRow, int toRow, Indices indices, boolean startsSums) {
        List<Copy> copies = new ArrayList<>();
        int row = fromRow;
        while (row < toRow) {
            if (frame.lanes == Lanes.ONE) {
                int rows = Math.min(width, Integer.highestOneBit(toRow - row));
                copies.add(new Copy(row, 0, rows));
                row += rows;
            } else {
                for (int copy = 0; copy < laneCopies; copy++) {
                    copies.add(new Copy(row, copy * width, width));
                }
                row++;
            }
        }
        TraceEmitter.emit(frame, LoopTracer.trace(frame, loop, copies, indices, startsSums));
    }
}
