package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.Operation;

/** Hands the active lanes to an {@link Operation} as one batch. */
final class OutsideCall extends Routine {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Batch(double[][] inputs, double[][] outputs) {}

    private final Operation operation;
    private final Address input;
    private final Address output;

    // One batch for each thread that runs this routine, so that the step loop allocates nothing.
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Batch> batches;

    OutsideCall(Value value, Lanes lanes) {
        operation = value.node.operation();
        input = Address.of(value.operands[0], lanes);
        output = Address.of(value, lanes);
        batches = ThreadLocal.withInitial(() ->
                new Batch(new double[lanes.count()][value.operands[0].width], new double[lanes.count()][value.width]));
    }

    @Override
    void run(double[][] ports, int active) {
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
