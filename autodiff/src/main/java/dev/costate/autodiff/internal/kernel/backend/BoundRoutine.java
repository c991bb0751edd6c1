package dev.costate.autodiff.internal.kernel.backend;

/** A routine together with the arrays that it runs on. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record BoundRoutine(Routine routine, double[][] ports) {
    public void run(int active) {
        routine.run(ports, active);
    }
}
