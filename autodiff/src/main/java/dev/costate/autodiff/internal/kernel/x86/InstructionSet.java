package dev.costate.autodiff.internal.kernel.x86;

/** The vector instructions that code may use. Both sets include fused multiply-add. */
public enum InstructionSet {
    AVX2(4, 16),
    /** The foundation, with the extensions DQ and VL. */
    AVX512(8, 32);

    /** How many doubles a vector holds. */
    final int width;

    final int registers;

    InstructionSet(int width, int registers) {
        this.width = width;
        this.registers = registers;
    }
}
