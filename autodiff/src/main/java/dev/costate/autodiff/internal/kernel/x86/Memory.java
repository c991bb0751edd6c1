package dev.costate.autodiff.internal.kernel.x86;

import org.jspecify.annotations.Nullable;

/**
 * An operand in memory, at base + index + displacement.
 *
 * @param broadcast whether it is one double that stands for every element of a vector
 */
record Memory(Register base, @Nullable Register index, int displacement, boolean broadcast) {
    Memory plus(int bytes) {
        return new Memory(base, index, Math.addExact(displacement, bytes), broadcast);
    }

    Memory indexedBy(@Nullable Register newIndex) {
        return new Memory(base, newIndex, displacement, broadcast);
    }

    Memory broadcastIf(boolean broadcasts) {
        return new Memory(base, index, displacement, broadcasts);
    }

    int indexNumber() {
        return index == null ? 0 : index.number;
    }
}
