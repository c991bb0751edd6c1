package dev.costate.autodiff.internal.kernel.x86;

import static dev.costate.autodiff.internal.kernel.x86.Register.R8;
import static dev.costate.autodiff.internal.kernel.x86.Register.R9;
import static dev.costate.autodiff.internal.kernel.x86.Register.RAX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RCX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RDX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RSI;

import dev.costate.autodiff.internal.kernel.x86.Assembler.IntegerOp;
import dev.costate.autodiff.internal.kernel.x86.Assembler.Shift;
import dev.costate.autodiff.internal.kernel.x86.Assembler.When;
import dev.costate.autodiff.internal.kernel.x86.CodeBuffer.Label;
import dev.costate.autodiff.internal.lower.Arithmetic;
import dev.costate.autodiff.internal.lower.LargeAngles;
import java.util.List;

/** The rare path of a sine or cosine: a subroutine that takes the steps of {@link LargeAngles} for each huge angle of a vector. */
final class AngleFolding {
    /** The first bytes of the spill area, which it needs for the angles and for a register of its own. */
    static final int SCRATCH_BYTES = 2 * RoutineFrame.CACHE_LINE;

    private static final List<Register> SAVED = List.of(RCX, RDX, RSI, R8, R9);
    private static final Register OFFSET = RSI;
    private static final Register MANTISSA = R8;
    private static final Register WINDOW = R9;
    private static final int VECTOR = 0;
    private static final int MANTISSA_BITS = 52;

    private final RoutineFrame frame;
    private final Assembler asm;
    private final Memory angles;
    private final Memory savedVector;
    private final Label subroutine = new Label();
    private final Label table = new Label();

    AngleFolding(RoutineFrame frame) {
        this.frame = frame;
        asm = frame.asm;
        angles = frame.spillArea(0, RoutineFrame.CACHE_LINE);
        savedVector = frame.spillArea(RoutineFrame.CACHE_LINE, RoutineFrame.CACHE_LINE);
    }

    /** Folds the angles in a register if the last comparison, which had this spare register, found a huge one. */
    void foldIfAny(int width, int register, int spare) {
        var none = new Label();
        frame.vectors.testComparison(width, spare);
        asm.jump(When.ZERO, none);
        frame.vectors.store(width, angles, register);
        asm.call(subroutine);
        frame.vectors.load(width, register, angles);
        asm.code.place(none);
    }

    /** It changes no register but RAX. */
    void writeSubroutine() {
        int width = frame.vectors.set.width;
        asm.code.place(subroutine);
        for (Register register : SAVED) {
            asm.push(register);
        }
        frame.vectors.store(width, savedVector, VECTOR);
        asm.move(OFFSET, 0);
        Label next = asm.here();
        var done = new Label();
        Memory angle = angles.indexedBy(OFFSET);
        skipUnlessHuge(angle, done);
        fold(angle);
        asm.code.place(done);
        asm.advance(OFFSET, Double.BYTES);
        asm.apply(IntegerOp.COMPARE, OFFSET, width * Double.BYTES);
        asm.jump(When.BELOW, next);
        frame.vectors.load(width, VECTOR, savedVector);
        for (int i = SAVED.size() - 1; i >= 0; i--) {
            asm.pop(SAVED.get(i));
        }
        asm.ret();

        asm.code.place(table);
        for (byte digits : LargeAngles.table()) {
            asm.code.putByte(digits);
        }
    }

    /** Without their signs, doubles compare as their bits do. It leaves those bits, shifted left by one, in RCX. */
    private void skipUnlessHuge(Memory angle, Label skip) {
        asm.load(RCX, angle);
        asm.shift(Shift.LEFT, RCX, 1);
        asm.move(RAX, Double.doubleToRawLongBits(Arithmetic.LARGE_ANGLE) << 1);
        asm.apply(IntegerOp.COMPARE, RCX, RAX);
        asm.jump(When.NOT_ABOVE, skip);
        asm.move(RAX, Double.doubleToRawLongBits(Double.POSITIVE_INFINITY) << 1);
        asm.apply(IntegerOp.COMPARE, RCX, RAX);
        asm.jump(When.NOT_BELOW, skip);
    }

    private void fold(Memory angle) {
        asm.shift(Shift.RIGHT, RCX, MANTISSA_BITS + 1);
        asm.advance(RCX, -LargeAngles.FIRST_EXPONENT);
        asm.move(RAX, RCX);
        asm.shift(Shift.RIGHT, RAX, 3);
        asm.loadAddress(WINDOW, table);
        asm.advance(WINDOW, LargeAngles.FIRST_WINDOW);
        asm.apply(IntegerOp.SUBTRACT, WINDOW, RAX);

        asm.move(MANTISSA, (1L << MANTISSA_BITS) - 1);
        asm.apply(IntegerOp.AND, MANTISSA, angle);
        asm.move(RAX, 1L << MANTISSA_BITS);
        asm.apply(IntegerOp.OR, MANTISSA, RAX);
        asm.apply(IntegerOp.AND, RCX, Byte.SIZE - 1);
        asm.shiftByRcx(Shift.LEFT, MANTISSA);

        asm.move(RAX, MANTISSA);
        asm.multiplyRax(WINDOW.plus(0));
        asm.move(RCX, RDX);
        asm.move(RAX, MANTISSA);
        asm.multiplyRax(WINDOW.plus(Long.BYTES));
        asm.apply(IntegerOp.ADD, RAX, RCX);

        // With s as 0 for a positive angle and -1 for a negative one, (units ^ s) - s gives the units the angle's sign.
        asm.load(RCX, angle);
        asm.shift(Shift.RIGHT_KEEPING_SIGN, RCX, Long.SIZE - 1);
        asm.apply(IntegerOp.XOR, RAX, RCX);
        asm.apply(IntegerOp.SUBTRACT, RAX, RCX);
        frame.vectors.fromInteger(VECTOR, RAX);
        frame.vectors.apply(VectorOp.MULTIPLY, 1, VECTOR, VECTOR, frame.constants.of(LargeAngles.UNIT));
        frame.vectors.store(1, angle, VECTOR);
    }
}
