package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The {@link LayerGradients} of a single run, with one sum for each weight. */
final class SingleGradients extends LayerGradients {
    static final int SUMS_PORT = 0;
    static final int WEIGHTS_PORT = 1;
    static final int FIRST_STAGE_PORT = 2;

    /** A smaller layer gains nothing from SIMD code. */
    private static final int LEAST_WEIGHTS_IN_VECTORS = 64;

    private final int[] offsets;
    private final Kernel kernel;

    SingleGradients(KernelMode mode, List<Term> layers, int stages) {
        super(layers);
        offsets = new int[terms.size() + 1];
        offsets[0] = Lanes.ORIGIN;
        Routine[] scalar = new Routine[terms.size()];
        for (int i = 0; i < scalar.length; i++) {
            Term term = terms.get(i);
            scalar[i] = new SingleOuterSum(term, stages, offsets[i]);
            offsets[i + 1] = offsets[i] + term.shape().outputs() * (term.shape().inputs() + 1);
        }
        kernel = new Kernel(
                Lanes.ONE,
                terms.stream().anyMatch(term -> term.shape().size() >= LEAST_WEIGHTS_IN_VECTORS),
                mode,
                FIRST_STAGE_PORT + stages,
                0,
                new Routine[0],
                scalar,
                unused -> {
                    Routine[] vector = new Routine[scalar.length];
                    Arrays.setAll(vector, i -> new VectorSingleOuterSum(terms.get(i), stages, offsets[i]));
                    return vector;
                });
    }

    @Override
    public double[] allocateSums() {
        return new double[offsets[terms.size()]];
    }

    @Override
    public Accumulation bind(double[] sums, double[] weights, List<double[]> stageFactors) {
        List<double[]> ports = new ArrayList<>(List.of(sums, weights));
        ports.addAll(stageFactors);
        Call call = kernel.bind(ports.toArray(new double[0][]));
        return () -> call.run(Lanes.first(1));
    }

    @Override
    double total(double[] sums, int term, int output, int input) {
        return sums[offsets[term] + SingleOuterSum.index(terms.get(term).shape(), output, input)];
    }
}
