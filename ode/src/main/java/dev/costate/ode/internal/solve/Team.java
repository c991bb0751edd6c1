package dev.costate.ode.internal.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs numbered jobs on several threads. Each thread has its own worker, made when first needed and then kept. */
public final class Team<W> {
    /** What a worker does with one job. */
    public interface Task<W> {
        void run(W worker, int job);
    }

    private static final ExecutorService THREADS = Executors.newCachedThreadPool(work -> {
        Thread thread = new Thread(work, "costate-worker");
        thread.setDaemon(true);
        return thread;
    });

    private final int threads;
    private final Supplier<W> factory;
    private final List<W> workers = new ArrayList<>();

    public Team(int threads, Supplier<W> factory) {
        this.threads = threads;
        this.factory = factory;
    }

    /** Returns when every job from {@code from} up to {@code to} is done. The calling thread takes part. */
    public void run(int from, int to, Task<W> task) {
        int size = Math.min(threads, to - from);
        while (workers.size() < size) {
            workers.add(factory.get());
        }
        AtomicInteger nextJob = new AtomicInteger(from);
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        Semaphore finished = new Semaphore(0);
        for (int member = size - 1; member >= 0; member--) {
            W worker = workers.get(member);
            Runnable shift = () -> {
                try {
                    for (int job = nextJob.getAndIncrement();
                            job < to && failure.get() == null;
                            job = nextJob.getAndIncrement()) {
                        task.run(worker, job);
                    }
                } catch (RuntimeException | Error thrown) {
                    failure.compareAndSet(null, thrown);
                } finally {
                    finished.release();
                }
            };
            if (member == 0) {
                shift.run();
            } else {
                THREADS.execute(shift);
            }
        }
        finished.acquireUninterruptibly(size);
        Throwable thrown = failure.get();
        if (thrown instanceof Error error) {
            throw error;
        }
        if (thrown instanceof RuntimeException exception) {
            throw exception;
        }
    }
}
