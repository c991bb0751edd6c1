package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.kernel.backend.KernelCode;
import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.vectorapi.VectorModule;
import dev.costate.autodiff.internal.kernel.warmup.SimdTrial;
import dev.costate.autodiff.internal.kernel.warmup.WarmUp;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Bytecode that starts on scalar routines, and can move to SIMD routines all at once or one by one. */
final class TieredCode implements KernelCode {
    /** Warming takes a core for seconds, so a job that ends sooner than this never starts it. */
    private static final long NANOS_BEFORE_WARM_UP = 400_000_000;

    private final RoutineCompiler compiler;
    private final Lanes lanes;
    private final Routine[] preparation;
    private final Routine[] scalarBody;
    private final long created;
    private final AtomicBoolean awaitingWarmUp = new AtomicBoolean();
    private final AtomicLong callsSoFar = new AtomicLong();

    /** The array is replaced and never changed, so that threads read it without a lock. */
    private volatile Routine[] body;

    private volatile boolean isVector;

    TieredCode(RoutineCompiler compiler, Lanes lanes) {
        this.compiler = compiler;
        this.lanes = lanes;
        preparation = compiler.preparation();
        scalarBody = compiler.scalarBody();
        body = scalarBody;
        created = System.nanoTime();
    }

    /** Moves to all the SIMD routines, however slow they are at first. */
    void vectoriseNow() {
        if (VectorModule.load()) {
            body = compiler.vectorBody(scalarBody);
            isVector = true;
        }
    }

    /** Once the kernel has been busy for a while, moves to each SIMD routine when it is measured faster. */
    void vectoriseWhenBusy() {
        awaitingWarmUp.set(true);
    }

    @Override
    public Routine[] preparation() {
        return preparation;
    }

    @Override
    public Routine[] body() {
        return body;
    }

    @Override
    public int workLength() {
        return compiler.workLength();
    }

    /** Whether at least half of the SIMD routines are in use. */
    @Override
    public boolean isVector() {
        return isVector;
    }

    @Override
    public void recordCalls(double[][] ports, int calls) {
        if (!awaitingWarmUp.get()) {
            return;
        }
        long age = System.nanoTime() - created;
        double callsPerNano = (double) callsSoFar.addAndGet(calls) / age;
        if (age > NANOS_BEFORE_WARM_UP && awaitingWarmUp.getAndSet(false)) {
            // The arrays of a real call make HotSpot profile the branches that the job takes.
            double[][] sample = new double[ports.length][];
            for (int i = 0; i < sample.length; i++) {
                sample[i] = ports[i].clone();
            }
            WarmUp.submit(() -> trials(sample, callsPerNano));
        }
    }

    private List<SimdTrial> trials(double[][] sample, double callsPerNano) {
        List<SimdTrial> trials = new ArrayList<>();
        if (!VectorModule.load()) {
            return trials;
        }
        Routine[] vectorBody = compiler.vectorBody(scalarBody);
        for (int i = 0; i < vectorBody.length; i++) {
            // A routine that both bodies have in common may be a user's code, which must not see made-up calls.
            if (vectorBody[i] != scalarBody[i]) {
                int position = i;
                Runnable install = () -> install(vectorBody, position);
                trials.add(new SimdTrial(scalarBody[i], vectorBody[i], sample, lanes, callsPerNano, install));
            }
        }
        return trials;
    }

    /** Puts one SIMD routine to use. Only the warm-up thread calls this. */
    private void install(Routine[] vectorBody, int position) {
        Routine[] mixed = body.clone();
        mixed[position] = vectorBody[position];
        body = mixed;
        int installed = 0;
        int waiting = 0;
        for (int i = 0; i < mixed.length; i++) {
            if (mixed[i] != scalarBody[i]) {
                installed++;
            } else if (mixed[i] != vectorBody[i]) {
                waiting++;
            }
        }
        isVector = installed >= waiting;
    }
}
