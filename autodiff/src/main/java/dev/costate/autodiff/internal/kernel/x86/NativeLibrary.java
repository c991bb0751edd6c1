package dev.costate.autodiff.internal.kernel.x86;

import static dev.costate.autodiff.internal.kernel.x86.Register.R10;
import static dev.costate.autodiff.internal.kernel.x86.Register.R12;
import static dev.costate.autodiff.internal.kernel.x86.Register.R13;
import static dev.costate.autodiff.internal.kernel.x86.Register.R14;
import static dev.costate.autodiff.internal.kernel.x86.Register.R15;
import static dev.costate.autodiff.internal.kernel.x86.Register.R8;
import static dev.costate.autodiff.internal.kernel.x86.Register.R9;
import static dev.costate.autodiff.internal.kernel.x86.Register.RAX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RBP;
import static dev.costate.autodiff.internal.kernel.x86.Register.RBX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RCX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RDI;
import static dev.costate.autodiff.internal.kernel.x86.Register.RDX;
import static dev.costate.autodiff.internal.kernel.x86.Register.RSI;
import static dev.costate.autodiff.internal.kernel.x86.Register.RSP;

import dev.costate.autodiff.internal.kernel.machine.NativeCalls;
import dev.costate.autodiff.internal.kernel.machine.SharedObject;
import dev.costate.autodiff.internal.kernel.x86.Assembler.IntegerOp;
import dev.costate.autodiff.internal.kernel.x86.Assembler.Shift;
import dev.costate.autodiff.internal.kernel.x86.Assembler.When;
import dev.costate.autodiff.internal.kernel.x86.CodeBuffer.Label;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes the native methods of {@link NativeCalls}. By the System V ABI, their arguments come in RDI, RSI, RDX, RCX, R8 and R9 and
 * then on the stack. The first two are JNI's environment and the class.
 */
final class NativeLibrary {
    // Places in JNI's table of functions.
    private static final int GET_OBJECT_ARRAY_ELEMENT = 173;
    private static final int GET_BYTE_ARRAY_REGION = 200;
    private static final int GET_PRIMITIVE_ARRAY_CRITICAL = 222;
    private static final int RELEASE_PRIMITIVE_ARRAY_CRITICAL = 223;
    private static final int ENSURE_LOCAL_CAPACITY = 26;

    // Linux's system calls, and their flags.
    private static final int MMAP = 9;
    private static final int MPROTECT = 10;
    private static final int MUNMAP = 11;
    private static final int READ_WRITE = 3;
    private static final int READ_EXECUTE = 5;
    private static final int PRIVATE_ANONYMOUS = 0x22;

    /** The registers that a native method must leave as it found them, besides RBP. */
    private static final List<Register> PRESERVED = List.of(RBX, R12, R13, R14, R15);

    // The frame of a run. Below these lie the table of the arrays' addresses and, if they were fetched, their handles.
    private static final Memory SAVED_ENVIRONMENT = RBP.plus(-48);
    private static final Memory SAVED_TARGET = RBP.plus(-56);
    private static final Memory SAVED_ACTIVE = RBP.plus(-64);
    private static final Memory SAVED_TABLE_BYTES = RBP.plus(-72);
    private static final Memory SAVED_HANDLES = RBP.plus(-80);
    private static final int FRAME_BYTES = 80;
    private static final Memory FIRST_STACK_ARGUMENT = RBP.plus(16);

    // The registers of a run, which JNI's functions preserve.
    private static final Register ENVIRONMENT = RBX;
    private static final Register OFFSET = R12;
    private static final Register HANDLES = R13;
    private static final Register SUCCEEDED = R14;
    private static final Register MANY_ARRAYS = R15;

    private final Assembler asm = new Assembler();
    private final Map<String, Integer> entries = new LinkedHashMap<>();

    private NativeLibrary() {}

    /** Links the native methods, and says whether the system allowed that. */
    static boolean link() {
        var library = new NativeLibrary();
        library.writeMemoryCalls();
        library.begin("processorFeatures");
        ProcessorFeatures.writeQuery(library.asm);
        library.writeRuns();
        return NativeCalls.link(SharedObject.Machine.X86_64, library.asm.code.finish(), library.entries);
    }

    private void begin(String method) {
        asm.code.align(16);
        entries.put(method, asm.code.position());
    }

    /** A system call takes its number in RAX, and its arguments in RDI, RSI, RDX, R10, R8 and R9. */
    private void writeMemoryCalls() {
        begin("map");
        asm.move(RSI, RDX);
        asm.move(RDI, 0);
        asm.move(RDX, READ_WRITE);
        asm.move(R10, PRIVATE_ANONYMOUS);
        asm.move(R8, -1);
        asm.move(R9, 0);
        returnSystemCall(MMAP);

        begin("seal");
        asm.move(RDI, RDX);
        asm.move(RSI, RCX);
        asm.move(RDX, READ_EXECUTE);
        returnSystemCall(MPROTECT);

        begin("unmap");
        asm.move(RDI, RDX);
        asm.move(RSI, RCX);
        returnSystemCall(MUNMAP);

        // The length and the address are already where JNI's function takes them.
        begin("copy");
        asm.move(RSI, RDX);
        asm.move(RDX, 0);
        asm.load(RAX, RDI.plus(0));
        asm.jump(RAX.plus(GET_BYTE_ARRAY_REGION * Long.BYTES));
    }

    private void returnSystemCall(int number) {
        asm.move(RAX, number);
        asm.syscall();
        asm.ret();
    }

    private void writeRuns() {
        var withHandles = new Label();
        begin("runOnMany");
        openFrame();
        fetchHandles();
        asm.jump(withHandles);

        begin("run");
        openFrame();
        asm.loadAddress(HANDLES, FIRST_STACK_ARGUMENT);

        asm.code.place(withHandles);
        asm.store(SAVED_HANDLES, HANDLES);
        var release = new Label();
        pinArrays(release);
        callKernel();
        asm.code.place(release);
        releaseArrays();
        closeFrame();
    }

    private void openFrame() {
        asm.push(RBP);
        asm.move(RBP, RSP);
        for (Register register : PRESERVED) {
            asm.push(register);
        }
        asm.loadAddress(RSP, RBP.plus(-FRAME_BYTES));
        asm.move(ENVIRONMENT, RDI);
        asm.store(SAVED_ENVIRONMENT, RDI);
        asm.moveInt(RCX, RCX);
        asm.apply(IntegerOp.ADD, RDX, RCX);
        asm.store(SAVED_TARGET, RDX);
        asm.moveInt(R8, R8);
        asm.store(SAVED_ACTIVE, R8);
        asm.moveInt(R9, R9);
        asm.shift(Shift.LEFT, R9, 3);
        asm.store(SAVED_TABLE_BYTES, R9);
        // Room for two tables keeps the stack aligned to 16 bytes.
        asm.apply(IntegerOp.SUBTRACT, RSP, R9);
        asm.apply(IntegerOp.SUBTRACT, RSP, R9);
    }

    /** All handles are fetched first, because JNI allows no other call while an array is held in place. */
    private void fetchHandles() {
        asm.load(MANY_ARRAYS, FIRST_STACK_ARGUMENT);
        asm.loadAddress(HANDLES, RSP.plus(0).indexedBy(R9));
        asm.move(RSI, R9);
        asm.shift(Shift.RIGHT, RSI, 3);
        callJni(ENSURE_LOCAL_CAPACITY);
        var done = new Label();
        Label next = startLoopOverArrays(done);
        asm.move(RSI, MANY_ARRAYS);
        asm.move(RDX, OFFSET);
        asm.shift(Shift.RIGHT, RDX, 3);
        callJni(GET_OBJECT_ARRAY_ELEMENT);
        asm.store(HANDLES.plus(0).indexedBy(OFFSET), RAX);
        endLoopOverArrays(next, done);
    }

    /** On a failure it jumps with the bytes of the table that are filled in {@link #OFFSET}. */
    private void pinArrays(Label failure) {
        asm.move(SUCCEEDED, 0);
        var done = new Label();
        Label next = startLoopOverArrays(done);
        asm.load(RSI, HANDLES.plus(0).indexedBy(OFFSET));
        asm.move(RDX, 0);
        callJni(GET_PRIMITIVE_ARRAY_CRITICAL);
        asm.apply(IntegerOp.COMPARE, RAX, 0);
        asm.jump(When.ZERO, failure);
        asm.store(RSP.plus(0).indexedBy(OFFSET), RAX);
        endLoopOverArrays(next, done);
    }

    private Label startLoopOverArrays(Label done) {
        asm.move(OFFSET, 0);
        Label next = asm.here();
        asm.apply(IntegerOp.COMPARE, OFFSET, SAVED_TABLE_BYTES);
        asm.jump(When.NOT_BELOW, done);
        return next;
    }

    private void endLoopOverArrays(Label next, Label done) {
        asm.advance(OFFSET, Long.BYTES);
        asm.jump(next);
        asm.code.place(done);
    }

    /** A kernel may change every register but the stack pointer. */
    private void callKernel() {
        asm.move(RoutineFrame.TABLE, RSP);
        asm.load(RoutineFrame.ACTIVE, SAVED_ACTIVE);
        asm.load(RAX, SAVED_TARGET);
        asm.push(RBP);
        asm.call(RAX);
        asm.pop(RBP);
        asm.vzeroupper();
        asm.load(ENVIRONMENT, SAVED_ENVIRONMENT);
        asm.load(HANDLES, SAVED_HANDLES);
        asm.load(OFFSET, SAVED_TABLE_BYTES);
        asm.move(SUCCEEDED, 1);
    }

    private void releaseArrays() {
        var done = new Label();
        Label next = asm.here();
        asm.apply(IntegerOp.SUBTRACT, OFFSET, Long.BYTES);
        asm.jump(When.NEGATIVE, done);
        asm.load(RSI, HANDLES.plus(0).indexedBy(OFFSET));
        asm.load(RDX, RSP.plus(0).indexedBy(OFFSET));
        asm.move(RCX, 0);
        callJni(RELEASE_PRIMITIVE_ARRAY_CRITICAL);
        asm.jump(next);
        asm.code.place(done);
    }

    private void closeFrame() {
        asm.move(RAX, SUCCEEDED);
        asm.loadAddress(RSP, RBP.plus(-PRESERVED.size() * Long.BYTES));
        for (int i = PRESERVED.size() - 1; i >= 0; i--) {
            asm.pop(PRESERVED.get(i));
        }
        asm.pop(RBP);
        asm.ret();
    }

    private void callJni(int function) {
        asm.move(RDI, ENVIRONMENT);
        asm.load(RAX, ENVIRONMENT.plus(0));
        asm.call(RAX.plus(function * Long.BYTES));
    }
}
