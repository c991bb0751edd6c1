package dev.costate.ode.internal.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs numbered jobs on several threads. Each thread has its own worker, made when first needed and then kept. */
public final class WorkerPool<W> {
    /** What a worker does with one job. */
    public interface Task<W> {
        void run(W worker, int job);
    }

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
        AtomicInteger nextJob = new AtomicInteger(from);
        // Recording a failure must not allocate, since it may be that memory ran out.
        @Nullable Throwable[] failure = new Throwable[1];
        Semaphore finished = new Semaphore(0);
        for (int index = size - 1; index >= 0; index--) {
            W worker = workers.get(index);
            Runnable takeJobs = () -> {
                try {
                    for (int job = nextJob.getAndIncrement(); job < to; job = nextJob.getAndIncrement()) {
                        task.run(worker, job);
                    }
                } catch (RuntimeException | Error thrown) {
                    nextJob.set(to);
                    synchronized (failure) {
                        if (failure[0] == null) {
                            failure[0] = thrown;
                        }
                    }
                } finally {
                    finished.release();
                }
            };
            if (index == 0) {
                takeJobs.run();
            } else {
                THREADS.execute(takeJobs);
            }
        }
        finished.acquireUninterruptibly(size);
        Throwable thrown = failure[0];
        if (thrown instanceof Error error) {
            throw error;
        }
        if (thrown instanceof RuntimeException exception) {
            throw exception;
        }
    }
}
