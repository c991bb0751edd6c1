package dev.costate.autodiff.internal.kernel.x86;

import static dev.costate.autodiff.internal.kernel.x86.Register.RAX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RBX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RCX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RDX;

import dev.costate.autodiff.internal.kernel.machine.NativeCalls;
import dev.costate.autodiff.internal.kernel.x86.Assembler.IntegerOp;
import dev.costate.autodiff.internal.kernel.x86.Assembler.When;
import dev.costate.autodiff.internal.kernel.x86.CodeBuffer.Label;
import org.jspecify.annotations.Nullable;

/** Asks the processor which vector instructions it has, and whether the operating system saves their registers. */
final class ProcessorFeatures {
    // The words of NativeCalls.processorFeatures. The first three are the leaves of CPUID that they come from.
    private static final int HIGHEST_LEAF = 0;
    private static final int BASIC = 1;
    private static final int EXTENDED = 7;
    private static final int SAVED_REGISTERS = -1;

    /** Of the basic word: fused multiply-add, leave to ask for the saved registers, and AVX. */
    private static final int FMA_AND_AVX = 1 << 12 | 1 << 27 | 1 << 28;

    // Of the extended word.
    private static final int AVX2 = 1 << 5;
    private static final int AVX512_F_DQ_VL = 1 << 16 | 1 << 17 | 1 << 31;

    // Of the saved registers.
    private static final int AVX_REGISTERS = 0x06;
    private static final int AVX512_REGISTERS = 0xe6;

    private ProcessorFeatures() {}

    /** The widest set that works here, or null if neither does. {@link NativeCalls} must be linked. */
    static @Nullable InstructionSet widest() {
        if (NativeCalls.processorFeatures(HIGHEST_LEAF) < EXTENDED || !has(BASIC, FMA_AND_AVX)) {
            return null;
        }
        if (!has(EXTENDED, AVX2) || !has(SAVED_REGISTERS, AVX_REGISTERS)) {
            return null;
        }
        return has(EXTENDED, AVX512_F_DQ_VL) && has(SAVED_REGISTERS, AVX512_REGISTERS)
                ? InstructionSet.AVX512
                : InstructionSet.AVX2;
    }

    private static boolean has(int word, int bits) {
        return (NativeCalls.processorFeatures(word) & bits) == bits;
    }

    /** Writes the native method, which gets the number of the word in RDX. */
    static void writeQuery(Assembler asm) {
        var savedRegisters = new Label();
        asm.moveInt(RAX, RDX);
        asm.move(RCX, 0);
        asm.apply(IntegerOp.COMPARE, RAX, SAVED_REGISTERS);
        asm.jump(When.ZERO, savedRegisters);
        asm.push(RBX);
        asm.move(Register.R8, RAX);
        asm.cpuid();
        answerWith(asm, BASIC, RCX);
        answerWith(asm, EXTENDED, RBX);
        asm.pop(RBX);
        asm.ret();

        asm.code.place(savedRegisters);
        asm.xgetbv();
        asm.ret();
    }

    private static void answerWith(Assembler asm, int word, Register answer) {
        var otherWord = new Label();
        asm.apply(IntegerOp.COMPARE, Register.R8, word);
        asm.jump(When.NOT_ZERO, otherWord);
        asm.move(RAX, answer);
        asm.code.place(otherWord);
    }
}
