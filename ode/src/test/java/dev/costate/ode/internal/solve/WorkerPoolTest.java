package dev.costate.ode.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class WorkerPoolTest {
    private final WorkerPool<AtomicInteger> pool = new WorkerPool<>(4, AtomicInteger::new);

    @Test
    void inRoundsThatFollowCloselyEachJobRunsOnceAndNoWorkerIsShared() {
        var random = new Random(1);
        for (int round = 0; round < 3000; round++) {
            int[] runs = new int[random.nextInt(9)];
            pool.run(0, runs.length, (users, job) -> {
                runs[job] += users.incrementAndGet();
                Thread.onSpinWait();
                users.decrementAndGet();
            });
            assertThat(Arrays.stream(runs).allMatch(count -> count == 1)).isTrue();
        }
    }

    /** Each job waits for all the others, so the round ends only if it has a thread for each. */
    @Test
    void everyRoundGetsAllItsThreads() {
        for (int round = 0; round < 300; round++) {
            var arrived = new Phaser(4);
            var through = new AtomicInteger();
            pool.run(0, 4, (unused, job) -> {
                try {
                    arrived.awaitAdvanceInterruptibly(arrived.arrive(), 30, TimeUnit.SECONDS);
                    through.incrementAndGet();
                } catch (InterruptedException | TimeoutException stuck) {
                    throw new AssertionError(stuck);
                }
            });
            assertThat(through).hasValue(4);
            LockSupport.parkNanos(round * 2000L);
        }
    }

    @Test
    void aFailureReachesTheCallerAndSpoilsNoLaterRound() {
        assertThatThrownBy(() -> pool.run(0, 100, (unused, job) -> Objects.checkIndex(job, 50)))
                .isInstanceOf(IndexOutOfBoundsException.class);
        var total = new AtomicInteger();
        pool.run(0, 101, (unused, job) -> total.addAndGet(job));
        assertThat(total).hasValue(5050);
    }
}
