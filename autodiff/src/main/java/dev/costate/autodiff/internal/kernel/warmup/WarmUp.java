package dev.costate.autodiff.internal.kernel.warmup;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** The one background thread on which SIMD code is generated and timed against scalar code. It ends when it is idle. */
public final class WarmUp {
    /** HotSpot drops a method from its compile queue after 50 ms without a call. */
    private static final long NANOS_BETWEEN_POLLS = 2_000_000;

    /** SIMD code that is still slower after this long will stay so, as it does without an optimising compiler. */
    private static final long NANOS_BEFORE_GIVING_UP = 120_000_000_000L;

    /** This many trials keep the compiler busy. More would lengthen its queue, which raises its thresholds. */
    private static final int MOST_AWAITED = 3;

    /** A trial that lasts longer than this may never succeed, so the others stop waiting for it. */
    private static final long NANOS_AWAITED = 1_500_000_000;

    private static final Queue<Supplier<List<SimdTrial>>> REQUESTS = new ConcurrentLinkedQueue<>();
    private static boolean running;

    private WarmUp() {}

    /** Has the background thread make a kernel's trials, which generates its SIMD code, and then run them. */
    public static synchronized void submit(Supplier<List<SimdTrial>> request) {
        REQUESTS.add(request);
        if (!running) {
            running = true;
            Thread thread = new Thread(WarmUp::work, "costate-warm-up");
            thread.setDaemon(true);
            thread.start();
        }
    }

    private static void work() {
        List<SimdTrial> trials = new ArrayList<>();
        while (!trials.isEmpty() || !stopIfIdle()) {
            try {
                takeRequests(trials);
                takeTurns(trials);
            } catch (OutOfMemoryError exhausted) {
                // The scalar code serves on, and the thread that filled the heap reports it.
                trials.clear();
            }
            if (trials.stream().noneMatch(trial -> trial.hasStarted() && trial.needsCalls())) {
                LockSupport.parkNanos(NANOS_BETWEEN_POLLS);
            }
        }
    }

    /** Adds the trials that were asked for, and keeps the costliest routines first. */
    private static void takeRequests(List<SimdTrial> trials) {
        while (!REQUESTS.isEmpty()) {
            trials.addAll(REQUESTS.remove().get());
            trials.sort(Comparator.comparingDouble(SimdTrial::priority).reversed());
        }
    }

    /** Gives a turn to each trial that has started, starts as many more as there is room for, and drops those that end. */
    private static void takeTurns(List<SimdTrial> trials) {
        long awaited = trials.stream()
                .filter(trial -> trial.hasStarted() && trial.nanosRunning() < NANOS_AWAITED)
                .count();
        Iterator<SimdTrial> remaining = trials.iterator();
        while (remaining.hasNext()) {
            SimdTrial trial = remaining.next();
            if (!trial.hasStarted()) {
                if (awaited >= MOST_AWAITED) {
                    continue;
                }
                awaited++;
            }
            boolean installed = trial.takeTurn();
            if (installed || trial.nanosRunning() > NANOS_BEFORE_GIVING_UP) {
                remaining.remove();
            }
        }
    }

    private static synchronized boolean stopIfIdle() {
        running = !REQUESTS.isEmpty();
        return !running;
    }
}
