package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.machine.ExecutableCode;
import dev.costate.autodiff.internal.kernel.program.Counts;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.PortUsage;
import dev.costate.autodiff.internal.kernel.program.Statement;
import dev.costate.autodiff.internal.kernel.x86.Assembler.IntegerOp;
import dev.costate.autodiff.internal.kernel.x86.CodeBuffer.Label;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the statements of one routine share while its code is written: the addresses of ports, the constants, and scratch memory.
 *
 * <p>A routine is entered with {@link #TABLE} and {@link #ACTIVE} set, and may change every register but the stack pointer. A
 * statement is free to use RAX, RCX, RDX, R8, R9 and all vector registers.
 *
 * <p>Scratch memory holds nothing between calls, so it can be aligned afresh in each, wherever the collector has moved its array.
 * Spilled registers lie below {@link #SCRATCH}. Above it lie the program's temporary values, if no Java code has to read them.
 */
final class RoutineFrame {
    /** Holds the address of the table of the arrays' addresses. */
    static final Register TABLE = Register.RDI;

    /** Holds the set of active lanes. */
    static final Register ACTIVE = Register.RSI;

    static final Register SCRATCH = Register.RBX;
    static final int CACHE_LINE = 64;

    /** The first ports that are used keep their addresses in these. The others load theirs into RAX for each access. */
    private static final List<Register> PORT_REGISTERS =
            List.of(Register.R10, Register.R11, Register.R12, Register.R13, Register.R14, Register.R15);

    final Assembler asm = new Assembler();
    final VectorAssembler vectors;
    final ConstantPool constants;
    final Lanes lanes;

    /** The most doubles that an instruction may work on. */
    final int width;

    private final KernelProgram program;
    private final PortUsage usage;
    private final int[] leastLengths;

    /** The ports in the order of the table. The work port comes last, so that it can be left off. */
    private final List<Integer> tablePorts = new ArrayList<>();

    private final List<Integer> heldPorts = new ArrayList<>();

    /** For each port, the register that keeps its address, if any does. */
    private final @Nullable Register[] portRegisters;

    private final boolean[] isAddressed;

    /** The index in the work array from which scratch memory takes its place. */
    private final int firstInScratch;

    private final Label body = asm.here();
    private @Nullable AngleFolding angleFolding;
    private int bytesBelow;
    private int bytesAbove;

    /**
     * Starts a routine for some of a program's statements.
     *
     * @param ownsTemporaries whether the statements are the program's whole body
     */
    RoutineFrame(
            InstructionSet set, int width, KernelProgram program, List<Statement> statements, boolean ownsTemporaries) {
        this.width = width;
        this.program = program;
        lanes = program.lanes();
        vectors = new VectorAssembler(set, asm);
        constants = new ConstantPool(set);
        usage = new PortUsage(program, statements);
        leastLengths = usage.lengths();
        portRegisters = new Register[leastLengths.length];
        isAddressed = new boolean[leastLengths.length];
        firstInScratch = ownsTemporaries ? program.preparedLength() : program.workLength();
        for (int port = 0; port < program.workPort(); port++) {
            if (leastLengths[port] > 0) {
                tablePorts.add(port);
            }
        }
        tablePorts.add(program.workPort());
        X86Routine.requireWithinLimits(tablePorts.size(), leastLengths);
    }

    /**
     * An element of a port. The operand may rely on RAX, and is then valid only until the next one is asked for.
     *
     * @param index a register that adds to the address, or null
     */
    Memory element(int port, int element, @Nullable Register index) {
        if (port == program.workPort() && element >= firstInScratch) {
            bytesAbove = (program.workLength() - firstInScratch) * Double.BYTES;
            return SCRATCH.plus((element - firstInScratch) * Double.BYTES).indexedBy(index);
        }
        if (!isAddressed[port] && heldPorts.size() < PORT_REGISTERS.size()) {
            portRegisters[port] = PORT_REGISTERS.get(heldPorts.size());
            heldPorts.add(port);
        }
        isAddressed[port] = true;
        Register base = portRegisters[port];
        if (base == null) {
            base = Register.RAX;
            asm.load(base, tableEntry(port));
        }
        return base.plus(element * Double.BYTES).indexedBy(index);
    }

    /** Points a register at an element of a port. */
    void point(Register pointer, int port, int element) {
        asm.loadAddress(pointer, element(port, element, null));
    }

    /** Scratch memory that ends this many bytes below {@link #SCRATCH}. Each statement may use all of it afresh. */
    Memory spillArea(int bytesTaken, int bytes) {
        bytesBelow = Math.max(bytesBelow, roundUp(bytesTaken + bytes));
        return SCRATCH.plus(-(bytesTaken + bytes));
    }

    AngleFolding angleFolding() {
        if (angleFolding == null) {
            angleFolding = new AngleFolding(this);
        }
        return angleFolding;
    }

    /** Ends the routine. Its entries come after its statements, since only then is it known what they have to set up. */
    X86Routine finish() {
        asm.ret();
        if (angleFolding != null) {
            angleFolding.writeSubroutine();
        }
        asm.code.align(16);
        int entry = asm.code.position();
        boolean hasScratch = bytesBelow + bytesAbove > 0;
        if (hasScratch) {
            asm.load(SCRATCH, tableEntry(program.workPort()));
            asm.advance(SCRATCH, firstInScratch * Double.BYTES + bytesBelow + CACHE_LINE - 1);
            asm.apply(IntegerOp.AND, SCRATCH, -CACHE_LINE);
        }
        int joinedEntry = asm.code.position();
        constants.loadBase(asm);
        for (int held = 0; held < heldPorts.size(); held++) {
            asm.load(PORT_REGISTERS.get(held), tableEntry(heldPorts.get(held)));
        }
        asm.jump(body);
        constants.write(asm.code);

        if (hasScratch) {
            leastLengths[program.workPort()] = firstInScratch + (bytesBelow + bytesAbove + CACHE_LINE) / Double.BYTES;
        }
        int count = leastLengths[program.workPort()] > 0 ? tablePorts.size() : tablePorts.size() - 1;
        int[] ports = new int[count];
        int[] lengths = new int[count];
        boolean[] addressed = new boolean[count];
        boolean[] written = new boolean[count];
        for (int i = 0; i < count; i++) {
            ports[i] = tablePorts.get(i);
            lengths[i] = leastLengths[ports[i]];
            addressed[i] = isAddressed[ports[i]];
            written[i] = usage.isWritten(ports[i]);
        }
        var joining = new X86Routine.Joining(joinedEntry, addressed, written, bytesBelow, roundUp(bytesAbove));
        return new X86Routine(ExecutableCode.of(asm.code.finish()), entry, ports, lengths, joining);
    }

    /** How long the work array must be for the finished routine. */
    int workLength() {
        return leastLengths[program.workPort()];
    }

    private Memory tableEntry(int port) {
        int entry = tablePorts.indexOf(port);
        if (entry < 0) {
            throw new IllegalStateException("The length of port " + port + " would go unchecked");
        }
        return TABLE.plus(entry * Long.BYTES);
    }

    /** A number of bytes, rounded up to whole cache lines. */
    static int roundUp(int bytes) {
        return Counts.roundUp(bytes, CACHE_LINE);
    }
}
