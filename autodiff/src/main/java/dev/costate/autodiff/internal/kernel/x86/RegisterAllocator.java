package dev.costate.autodiff.internal.kernel.x86;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Gives vector registers to the nodes of a trace, in one pass. When none is free it takes that of the value whose next use is
 * furthest away (Belady, IBM Systems Journal 5, 1966), and spills the value unless memory holds it already.
 */
final class RegisterAllocator {
    private final RoutineFrame frame;
    private final VectorAssembler vectors;
    private final int slotBytes;
    private final @Nullable TraceNode[] holders;
    private final Deque<Memory> freeSlots = new ArrayDeque<>();
    private int spillBytes;

    // Sets of registers, with a bit for each: those that hold nothing, and those that the present instruction needs.
    private int free;
    private int locked;

    /** The position in the trace of the present instruction. */
    private int position = -1;

    RegisterAllocator(RoutineFrame frame, Trace trace) {
        this.frame = frame;
        vectors = frame.vectors;
        slotBytes = trace.widest * Double.BYTES;
        spillBytes = trace.reservedBytes();
        holders = new TraceNode[vectors.set.registers];
        free = (int) ((1L << holders.length) - 1);
    }

    /** Moves on to the next instruction, whose operands keep the registers that they have. */
    void begin(TraceNode node) {
        position++;
        locked = 0;
        for (TraceNode operand : node.operands) {
            if (operand.register != TraceNode.NO_REGISTER) {
                locked |= 1 << operand.register;
            }
        }
    }

    /** Whether the present instruction is the last to read a value. */
    boolean dies(TraceNode value) {
        return value.useAfter(position) == TraceNode.NEVER;
    }

    /** Whether a value that is in memory alone had better stay there, since it would not keep a register until its next use. */
    boolean staysInMemory(TraceNode value) {
        if (value.register != TraceNode.NO_REGISTER) {
            return false;
        }
        return dies(value)
                || (free == 0 && value.useAfter(position) >= holder(furthest()).useAfter(position));
    }

    /** The register of a value, into which it is loaded if need be. */
    int read(TraceNode value) {
        if (value.register == TraceNode.NO_REGISTER) {
            int register = take();
            load(value, value.width, register);
            assign(value, register);
        }
        return value.register;
    }

    /** A register with a copy of a value, which the present instruction may overwrite. */
    int readForOverwriting(TraceNode value, int width) {
        if (value.register != TraceNode.NO_REGISTER && dies(value)) {
            return value.register;
        }
        int register = take();
        if (value.register == TraceNode.NO_REGISTER) {
            load(value, width, register);
        } else {
            vectors.copy(width, register, value.register);
        }
        return register;
    }

    /** A register that holds nothing of use. It stays taken until it is {@linkplain #assign assigned} or {@linkplain #giveBack given back}. */
    int take() {
        int register = free == 0 ? evict() : Integer.numberOfTrailingZeros(free);
        free &= ~(1 << register);
        locked |= 1 << register;
        return register;
    }

    void giveBack(int register) {
        holders[register] = null;
        free |= 1 << register;
    }

    /** Frees the registers and spill slots of the operands that no later instruction reads. */
    void releaseDeadOperands(TraceNode node) {
        for (TraceNode operand : node.operands) {
            if (!dies(operand)) {
                continue;
            }
            if (operand.register != TraceNode.NO_REGISTER) {
                giveBack(operand.register);
                operand.register = TraceNode.NO_REGISTER;
            }
            if (operand.spillSlot != null) {
                freeSlots.push(operand.spillSlot);
                operand.spillSlot = null;
            }
        }
    }

    /** A register for the result of an instruction that reads all its operands before it writes. It may be that of a dead one. */
    int takeForResult(TraceNode node) {
        for (TraceNode operand : node.operands) {
            if (operand.register != TraceNode.NO_REGISTER && dies(operand)) {
                return operand.register;
            }
        }
        return take();
    }

    void assign(TraceNode value, int register) {
        value.register = register;
        holders[register] = value;
        free &= ~(1 << register);
    }

    private void load(TraceNode value, int width, int register) {
        vectors.load(width, register, Objects.requireNonNull(value.location).resolve());
    }

    private int evict() {
        int register = furthest();
        TraceNode value = holder(register);
        if (value.location == null) {
            Memory slot = freeSlots.poll();
            if (slot == null) {
                slot = frame.spillArea(spillBytes, slotBytes);
                spillBytes += slotBytes;
            }
            vectors.store(value.width, slot, register);
            value.spillSlot = slot;
            value.location = new Location.Fixed(slot);
        }
        value.register = TraceNode.NO_REGISTER;
        holders[register] = null;
        return register;
    }

    /** Of the registers that the present instruction does not need, the one whose value is next read last. All are taken. */
    private int furthest() {
        int best = -1;
        int bestUse = -1;
        for (int register = 0; register < holders.length; register++) {
            if ((locked & (1 << register)) == 0) {
                int use = holder(register).useAfter(position);
                if (use > bestUse) {
                    best = register;
                    bestUse = use;
                }
            }
        }
        return best;
    }

    private TraceNode holder(int register) {
        return Objects.requireNonNull(holders[register]);
    }
}
