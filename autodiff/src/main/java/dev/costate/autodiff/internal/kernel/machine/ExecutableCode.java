package dev.costate.autodiff.internal.kernel.machine;

import dev.costate.autodiff.internal.kernel.backend.BackendRefusal;
import java.lang.ref.Cleaner;

/**
 * Machine code in pages of its own. They are written once and then sealed, so they are never writable and executable at the same
 * time. They are unmapped when this object has become unreachable.
 */
public final class ExecutableCode {
    private static final Cleaner CLEANER = Cleaner.create();

    private final long address;

    private ExecutableCode(long address) {
        this.address = address;
    }

    /**
     * Maps the code. {@link NativeCalls} must be linked.
     *
     * @throws BackendRefusal if the system grants no executable memory
     */
    public static ExecutableCode of(byte[] bytes) {
        long address = NativeCalls.map(bytes.length);
        if (address < 0) {
            throw new BackendRefusal("The system has no pages for machine code");
        }
        NativeCalls.copy(bytes, bytes.length, address);
        if (NativeCalls.seal(address, bytes.length) != 0) {
            NativeCalls.unmap(address, bytes.length);
            throw new BackendRefusal("The system refuses to make pages executable");
        }
        var code = new ExecutableCode(address);
        CLEANER.register(code, new Unmapping(address, bytes.length));
        return code;
    }

    /** Where the code starts. It is valid only while this object is reachable. */
    public long address() {
        return address;
    }

    private record Unmapping(long address, long length) implements Runnable {
        @Override
        public void run() {
            NativeCalls.unmap(address, length);
        }
    }
}
