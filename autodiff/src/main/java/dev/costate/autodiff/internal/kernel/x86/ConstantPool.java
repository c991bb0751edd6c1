package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.x86.CodeBuffer.Label;
import java.util.LinkedHashMap;
import java.util.Map;

/** The constants of one routine, which follow its code. AVX2 cannot broadcast an operand, so there each fills a vector. */
final class ConstantPool {
    /** The register that holds the pool's address. */
    static final Register BASE = Register.RBP;

    private final int copies;
    private final Map<Long, Memory> places = new LinkedHashMap<>();
    private final Label start = new Label();

    ConstantPool(InstructionSet set) {
        copies = set == InstructionSet.AVX512 ? 1 : set.width;
    }

    /** An operand that has the number in every element. */
    Memory of(double number) {
        Long bits = Double.doubleToRawLongBits(number);
        Memory place = places.get(bits);
        if (place == null) {
            place = BASE.plus(places.size() * copies * Double.BYTES).broadcastIf(copies == 1);
            places.put(bits, place);
        }
        return place;
    }

    void loadBase(Assembler asm) {
        asm.loadAddress(BASE, start);
    }

    void write(CodeBuffer code) {
        code.align(RoutineFrame.CACHE_LINE);
        code.place(start);
        for (long bits : places.keySet()) {
            for (int copy = 0; copy < copies; copy++) {
                code.putLong(bits);
            }
        }
    }
}
