package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.x86.Assembler.IntegerOp;
import dev.costate.autodiff.internal.kernel.x86.Assembler.When;
import dev.costate.autodiff.internal.kernel.x86.CodeBuffer.Label;
import java.util.ArrayList;
import java.util.List;

/**
 * A loop with a known number of turns, which moves pointers on after each and puts them back at the end. Write its body between
 * {@link #open} or {@link #openInnermost} and {@link #close}.
 */
final class PointerLoop {
    private record Step(Register pointer, int bytes) {}

    private final Assembler asm;
    private final int turns;
    private final boolean isInnermost;
    private final List<Step> steps = new ArrayList<>();
    private final Label next;

    private PointerLoop(Assembler asm, int turns, boolean isInnermost) {
        this.asm = asm;
        this.turns = turns;
        this.isInnermost = isInnermost;
        if (turns < 1) {
            throw new IllegalStateException("A loop of " + turns + " turns");
        }
        if (turns > 1 && isInnermost) {
            asm.move(Register.RAX, turns);
        } else if (turns > 1) {
            asm.push(turns);
        }
        next = asm.here();
    }

    /** Opens a loop that counts on the stack. */
    static PointerLoop open(Assembler asm, int turns) {
        return new PointerLoop(asm, turns, false);
    }

    /** Opens a loop that counts in RAX, which its body must leave alone. */
    static PointerLoop openInnermost(Assembler asm, int turns) {
        return new PointerLoop(asm, turns, true);
    }

    /** Has each turn move a pointer on by a number of doubles. */
    PointerLoop moving(Register pointer, int elements) {
        steps.add(new Step(pointer, Math.multiplyExact(elements, Double.BYTES)));
        return this;
    }

    void close() {
        if (turns == 1) {
            return;
        }
        for (Step step : steps) {
            asm.advance(step.pointer(), step.bytes());
        }
        if (isInnermost) {
            asm.apply(IntegerOp.SUBTRACT, Register.RAX, 1);
            asm.jump(When.NOT_ZERO, next);
        } else {
            asm.decrement(Register.RSP.plus(0));
            asm.jump(When.NOT_ZERO, next);
            asm.advance(Register.RSP, Long.BYTES);
        }
        for (Step step : steps) {
            asm.advance(step.pointer(), Math.multiplyExact(-turns, step.bytes()));
        }
    }
}
