package dev.costate.physics.surrogate.internal.fits;

import dev.costate.physics.internal.hdf5.Hdf5;
import java.util.List;
import java.util.Optional;

/** Several {@link GaussianProcess} fits of the same inputs, one for each output. */
public final class GaussianProcesses implements FittedFunction {
    private final int inputs;
    private final List<GaussianProcess> processes;

    /**
     * Reads one fit from each of these groups of a file. Error bars need each fit's Cholesky factor, which is large.
     */
    public GaussianProcesses(Hdf5 file, List<Hdf5> groups, int inputs, boolean withErrors) {
        this.inputs = inputs;
        double[] sharedPoints = file.find("GPR_X_train").map(Hdf5::numbers).orElse(new double[0]);
        processes = groups.stream()
                .map(group -> sharedPoints.length > 0
                        ? GaussianProcessReader.ofLal(group, sharedPoints, inputs)
                        : GaussianProcessReader.ofPython(group, inputs, withErrors))
                .toList();
    }

    @Override
    public int inputs() {
        return inputs;
    }

    @Override
    public int outputs() {
        return processes.size();
    }

    @Override
    public void evaluate(double[] x, int derivative, double[] results, int offset) {
        for (int output = 0; output < processes.size(); output++) {
            GaussianProcess process = processes.get(output);
            results[offset + output] = derivative == VALUE ? process.value(x) : process.slope(x, derivative);
        }
    }

    /** Each fit's standard deviation, if the file allows. */
    public Optional<double[]> errors(double[] x) {
        if (!processes.stream().allMatch(GaussianProcess::hasErrors)) {
            return Optional.empty();
        }
        return Optional.of(processes.stream()
                .mapToDouble(process -> process.standardDeviation(x))
                .toArray());
    }
}
