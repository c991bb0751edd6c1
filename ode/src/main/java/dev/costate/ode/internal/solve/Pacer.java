package dev.costate.ode.internal.solve;

import dev.costate.ode.RemoteControl;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** Holds a block of runs back between steps: for real time, and for a {@link RemoteControl}. */
public final class Pacer {
    private static final long POLL_NANOS = 2_000_000;

    private final double rate;
    private final @Nullable RemoteControl control;
    private final DoubleConsumer progress;
    private long origin = System.nanoTime();

    /** A rate of 0 sets no limit. */
    public Pacer(double rate, @Nullable RemoteControl control, DoubleConsumer progress) {
        this.progress = progress;
        this.rate = rate;
        this.control = control;
    }

    boolean isStopped() {
        return control != null && control.isStopped();
    }

    /** Waits until this much simulated time may have passed, and while paused. A pause is not made up for afterwards. */
    void await(double elapsed) {
        progress.accept(elapsed);
        while (!isStopped()) {
            long now = System.nanoTime();
            boolean paused = control != null && control.isPaused();
            double early = rate == 0 ? 0 : 1e9 * elapsed / rate - (now - origin);
            if (!paused && early <= 0) {
                return;
            }
            LockSupport.parkNanos(paused ? POLL_NANOS : (long) Math.min(POLL_NANOS, early));
            origin += paused ? System.nanoTime() - now : 0;
        }
    }
}
