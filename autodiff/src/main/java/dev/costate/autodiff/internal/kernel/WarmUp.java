package dev.costate.autodiff.internal.kernel;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** The one background thread on which SIMD code is generated and raced against scalar code. It ends when it is idle. */
final class WarmUp {
    /** HotSpot drops a method from its compile queue after 50 ms without a call. */
    private static final long NANOS_BETWEEN_POLLS = 4_000_000;
    /** SIMD code that is still slower after this long will stay so, as it does without an optimising compiler. */
    private static final long NANOS_BEFORE_GIVING_UP = 120_000_000_000L;

    private static final Queue<Supplier<Race>> ENTRANTS = new ConcurrentLinkedQueue<>();
    private static boolean running;

    private WarmUp() {}

    static synchronized void submit(Supplier<Race> entrant) {
        ENTRANTS.add(entrant);
        if (!running) {
            running = true;
            Thread thread = new Thread(WarmUp::work, "costate-warm-up");
            thread.setDaemon(true);
            thread.start();
        }
    }

    private static void work() {
        List<Race> races = new ArrayList<>();
        while (!races.isEmpty() || !stopIfIdle()) {
            try {
                advance(races);
            } catch (OutOfMemoryError exhausted) {
                // The scalar code serves on, and the thread that filled the heap reports it.
                races.clear();
            }
            if (races.stream().noneMatch(Race::needsCalls)) {
                LockSupport.parkNanos(NANOS_BETWEEN_POLLS);
            }
        }
    }

    private static void advance(List<Race> races) {
        for (Supplier<Race> entrant = ENTRANTS.poll(); entrant != null; entrant = ENTRANTS.poll()) {
            if (VectorModule.load()) {
                races.add(entrant.get());
            }
        }
        races.removeIf(race -> race.takeTurn() || race.nanosRunning() > NANOS_BEFORE_GIVING_UP);
    }

    private static synchronized boolean stopIfIdle() {
        running = !ENTRANTS.isEmpty();
        return !running;
    }
}
