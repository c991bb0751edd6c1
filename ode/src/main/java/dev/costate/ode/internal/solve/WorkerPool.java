package dev.costate.ode.internal.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs numbered jobs on several threads. Each thread has its own worker, made when first needed and then kept. */
public final class WorkerPool<W> {
    /** What a worker does with one job. */
    public interface Task<W> {
        void run(W worker, int job);
    }

    /** Waking a thread takes a tenth of a millisecond or so, so one that expects work soon stays awake for a little longer than that. */
    private static final long NANOS_AWAKE = 300_000;

    private static final ExecutorService THREADS = Executors.newCachedThreadPool(work -> {
        Thread thread = new Thread(work, "costate-worker");
        thread.setDaemon(true);
        // A job's failure reaches its caller. All that is left is the idle pool running out of memory,
        // which harms no job.
        thread.setUncaughtExceptionHandler((idle, harmless) -> {});
        return thread;
    });

    private final int threads;
    private final Supplier<W> factory;
    private final List<W> workers = new ArrayList<>();

    /** How many helping threads are awake and looking out for the next round. */
    private final AtomicInteger awake = new AtomicInteger();

    private volatile @Nullable Round current;

    public WorkerPool(int threads, Supplier<W> factory) {
        this.threads = threads;
        this.factory = factory;
    }

    /** Returns when every job from {@code from} up to {@code to} is done. The calling thread takes part. */
    public void run(int from, int to, Task<W> task) {
        int size = Math.min(threads, to - from);
        while (workers.size() < size) {
            workers.add(factory.get());
        }
        if (size <= 1) {
            for (int job = from; job < to; job++) {
                task.run(workers.get(0), job);
            }
            return;
        }
        var round = new Round(from, to, task, List.copyOf(workers.subList(0, size)));
        current = round;
        try {
            for (int helpers = awake.get(); helpers < size - 1; helpers++) {
                THREADS.execute(this::help);
            }
        } catch (RuntimeException | Error noThread) {
            round.fail(noThread);
        }
        round.takeJobs(workers.get(0));
        round.awaitEnd();
        current = null;
        round.throwAnyFailure();
    }

    private void help() {
        Round round = current;
        while (round != null) {
            round.join();
            round = awaitRoundAfter(round);
        }
    }

    /** The next round, or null if none comes soon. */
    private @Nullable Round awaitRoundAfter(Round last) {
        awake.incrementAndGet();
        long start = System.nanoTime();
        while (roundAfter(last) == null && System.nanoTime() - start < NANOS_AWAKE) {
            pause();
        }
        // A caller that counted on this thread had published its round before, so the last look finds it.
        awake.decrementAndGet();
        return roundAfter(last);
    }

    /** Unlike a spin, this leaves the core to any thread that has work, such as the JIT's. No result depends on it. */
    @SuppressWarnings("ThreadPriorityCheck")
    private static void pause() {
        Thread.yield();
    }

    private @Nullable Round roundAfter(Round last) {
        Round round = current;
        return round == last ? null : round;
    }

    /** The jobs of one call. It is over when they are done, whether or not every helper has turned up. */
    private final class Round {
        private final int end;
        private final Task<W> task;
        private final List<W> takingPart;
        private final AtomicInteger nextJob;
        private final AtomicInteger nextWorker = new AtomicInteger(1);
        private final CountDownLatch unfinished;

        // Recording a failure must not allocate, since it may be that memory ran out.
        private volatile @Nullable Throwable failure;

        Round(int from, int to, Task<W> task, List<W> takingPart) {
            this.task = task;
            this.takingPart = takingPart;
            end = to;
            nextJob = new AtomicInteger(from);
            unfinished = new CountDownLatch(to - from);
        }

        void join() {
            int index = nextWorker.getAndIncrement();
            if (index < takingPart.size()) {
                takeJobs(takingPart.get(index));
            }
        }

        /** After a failure, the remaining jobs are only counted off. */
        void takeJobs(W worker) {
            for (int job = nextJob.getAndIncrement(); job < end; job = nextJob.getAndIncrement()) {
                try {
                    if (failure == null) {
                        task.run(worker, job);
                    }
                } catch (RuntimeException | Error thrown) {
                    fail(thrown);
                } finally {
                    unfinished.countDown();
                }
            }
        }

        synchronized void fail(Throwable thrown) {
            if (failure == null) {
                failure = thrown;
            }
        }

        /** An interrupt cannot end the wait, since the other threads still use the workers. It is kept for the caller. */
        void awaitEnd() {
            long start = System.nanoTime();
            while (unfinished.getCount() > 0 && System.nanoTime() - start < NANOS_AWAKE) {
                pause();
            }
            boolean wasInterrupted = false;
            while (unfinished.getCount() > 0) {
                try {
                    unfinished.await();
                } catch (InterruptedException interrupt) {
                    wasInterrupted = true;
                }
            }
            if (wasInterrupted) {
                Thread.currentThread().interrupt();
            }
        }

        void throwAnyFailure() {
            Throwable thrown = failure;
            if (thrown instanceof Error error) {
                throw error;
            }
            if (thrown instanceof RuntimeException exception) {
                throw exception;
            }
        }
    }
}
