package dev.costate.autodiff.internal.kernel.x86;

import org.jspecify.annotations.Nullable;

/** Where a value of a trace lies in memory. */
interface Location {
    /** The operand, which is valid until the next one is asked for. Asking may write code that changes RAX. */
    Memory resolve();

    /** Whether it is one double that stands for every element of a vector. */
    boolean isBroadcast();

    /** An operand that needs no code: a constant, or scratch memory. */
    record Fixed(Memory resolve) implements Location {
        @Override
        public boolean isBroadcast() {
            return resolve.broadcast();
        }
    }

    /**
     * An element of a port.
     *
     * @param index a register with a number of bytes that moves the element on, or null
     * @param indexScale by how much that number is to be multiplied
     */
    record InPort(
            RoutineFrame frame,
            int port,
            int element,
            @Nullable Register index,
            int indexScale,
            boolean isBroadcast) implements Location {
        @Override
        public Memory resolve() {
            if (index == null || indexScale == 1) {
                return frame.element(port, element, index).broadcastIf(isBroadcast);
            }
            Memory first = frame.element(port, element, null);
            frame.asm.multiply(LoopEmitter.SPARE, index, indexScale);
            return first.indexedBy(LoopEmitter.SPARE).broadcastIf(isBroadcast);
        }
    }
}
