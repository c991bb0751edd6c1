package dev.costate.autodiff.internal.kernel.backend;

import dev.costate.autodiff.Operation;
import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.OperationCall;

/** Hands the active lanes to an {@link Operation} as one batch. */
public final class OperationCallRoutine extends Routine {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Batch(double[][] inputs, double[][] outputs) {}

    private final Operation operation;
    private final Address input;
    private final Address output;

    // One batch for each thread that runs this routine, so that the step loop allocates nothing.
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Batch> batches;

    public OperationCallRoutine(OperationCall call, Lanes lanes) {
        operation = call.operation();
        input = call.input();
        output = call.output();
        batches = ThreadLocal.withInitial(() ->
                new Batch(new double[lanes.count()][call.inputWidth()], new double[lanes.count()][call.outputWidth()]));
    }

    @Override
    public void run(double[][] ports, int active) {
        Batch batch = batches.get();
        int count = 0;
        for (int set = active; set != 0; set &= set - 1) {
            double[] member = batch.inputs()[count++];
            for (int i = 0; i < member.length; i++) {
                member[i] = ports[input.port()][input.at(i, Lanes.lowest(set))];
            }
        }
        operation.evaluate(batch.inputs(), batch.outputs(), count);
        count = 0;
        for (int set = active; set != 0; set &= set - 1) {
            double[] member = batch.outputs()[count++];
            for (int i = 0; i < member.length; i++) {
                ports[output.port()][output.at(i, Lanes.lowest(set))] = member[i];
            }
        }
    }
}
