package dev.costate.autodiff.internal.kernel.gradient;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.PortTable;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.PortRole;
import dev.costate.autodiff.internal.kernel.program.SingleOuterSum;
import java.util.ArrayList;
import java.util.List;

/** The {@link LayerGradients} of a single run, with one sum for each weight. */
final class SingleGradients extends LayerGradients {
    private static final Port WEIGHTS = new Port("stages' weights");
    private static final Port FACTORS = new Port("stages' factors");
    private static final Port SUMS = new Port("sums");

    private final List<SingleOuterSum> outerSums = new ArrayList<>();
    private final int sumsLength;

    /** Reads {@link #WEIGHTS} and {@link #FACTORS}, and adds to {@link #SUMS}. */
    private final Kernel kernel;

    SingleGradients(KernelMode mode, List<Term> layers, int stages) {
        super(layers);
        PortTable ports = new PortTable();
        int weightsPort = ports.declare(WEIGHTS, PortRole.INPUT);
        int firstStagePort = ports.declare(FACTORS, PortRole.INPUT, stages);
        int sumsPort = ports.declare(SUMS, PortRole.OUTPUT);
        int firstSum = Lanes.ORIGIN;
        for (Term term : terms) {
            outerSums.add(new SingleOuterSum(
                    term.shape(), stages, weightsPort, firstStagePort, term.row(), sumsPort, firstSum));
            firstSum += term.shape().size();
        }
        sumsLength = firstSum;
        kernel = Kernel.of(Lanes.ONE, ports, List.copyOf(outerSums), mode);
    }

    @Override
    public double[] allocateSums() {
        return new double[sumsLength];
    }

    @Override
    public Accumulation bind(double[] sums, double[] weights, List<double[]> stageFactors) {
        Call call = kernel.bind(Bindings.of(SUMS, sums)
                .with(WEIGHTS, weights)
                .withEach(FACTORS, stageFactors.toArray(new double[0][])));
        return () -> call.run(Lanes.first(1));
    }

    @Override
    double total(double[] sums, int term, int output, int input) {
        return sums[outerSums.get(term).index(output, input)];
    }
}
