package dev.costate.autodiff.internal.kernel;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** The one background thread on which SIMD code is generated and raced against scalar code. It ends when it is idle. */
final class WarmUp {
    /** HotSpot drops a method from its compile queue after 50 ms without a call. */
    private static final long NANOS_BETWEEN_POLLS = 2_000_000;
    /** SIMD code that is still slower after this long will stay so, as it does without an optimising compiler. */
    private static final long NANOS_BEFORE_GIVING_UP = 120_000_000_000L;

    /** This many races keep the compiler busy. More would lengthen its queue, which raises its thresholds. */
    private static final int MOST_AWAITED = 3;

    /** A race that lasts longer than this may never be won, so the others stop waiting for it. */
    private static final long NANOS_AWAITED = 1_500_000_000;

    private static final Queue<Supplier<List<Race>>> ENTRANTS = new ConcurrentLinkedQueue<>();
    private static boolean running;

    private WarmUp() {}

    static synchronized void submit(Supplier<List<Race>> entrant) {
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
            if (races.stream().noneMatch(race -> race.hasStarted() && race.needsCalls())) {
                LockSupport.parkNanos(NANOS_BETWEEN_POLLS);
            }
        }
    }

    private static void advance(List<Race> races) {
        for (Supplier<List<Race>> entrant = ENTRANTS.poll(); entrant != null; entrant = ENTRANTS.poll()) {
            if (VectorModule.load()) {
                races.addAll(entrant.get());
                races.sort(Comparator.comparingDouble(Race::prize).reversed());
            }
        }
        long awaited = races.stream()
                .filter(race -> race.hasStarted() && race.nanosRunning() < NANOS_AWAITED)
                .count();
        for (Iterator<Race> each = races.iterator(); each.hasNext(); ) {
            Race race = each.next();
            if ((race.hasStarted() || awaited++ < MOST_AWAITED)
                    && (race.takeTurn() || race.nanosRunning() > NANOS_BEFORE_GIVING_UP)) {
                each.remove();
            }
        }
    }

    private static synchronized boolean stopIfIdle() {
        running = !ENTRANTS.isEmpty();
        return !running;
    }
}
