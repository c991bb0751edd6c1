package dev.costate.autodiff.internal.kernel.gradient;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.PortTable;
import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.PortRole;
import dev.costate.autodiff.internal.kernel.program.Tiling;
import java.util.ArrayList;
import java.util.List;

/**
 * The {@link LayerGradients} of a block. Each stage's factors are first weighted into a panel, in which idle lanes are zero. A
 * {@link BlockOuterSum} for each layer then sums over all the panels.
 */
final class BlockGradients extends LayerGradients {
    private static final Lanes LANES = Lanes.BLOCK;
    private static final int ALL_LANES = Lanes.first(LANES.count());

    private static final Port WEIGHT = new Port("stage's weight");
    private static final Port FACTORS = new Port("stage's factors");
    private static final Port PANEL = new Port("stage's panel");
    private static final Port PANELS = new Port("panels");
    private static final Port SUMS = new Port("sums");

    private final int stages;
    private final List<BlockOuterSum> outerSums = new ArrayList<>();
    private final int panelRows;
    private final int sumsLength;

    /** Reads {@link #WEIGHT} and {@link #FACTORS}, and writes {@link #PANEL}. */
    private final Kernel weighting;

    /** Reads {@link #PANELS}, and adds to {@link #SUMS}. */
    private final Kernel products;

    BlockGradients(KernelMode mode, List<Term> layers, int stages) {
        super(layers);
        this.stages = stages;
        PortTable ports = new PortTable();
        int firstPanelPort = ports.declare(PANELS, PortRole.INPUT, stages);
        int sumsPort = ports.declare(SUMS, PortRole.OUTPUT);
        int panelRow = 0;
        int firstSum = Lanes.ORIGIN;
        for (Term term : terms) {
            Tiling tiling = Tiling.of(term.shape());
            outerSums.add(new BlockOuterSum(tiling, stages, firstPanelPort, panelRow, sumsPort, firstSum));
            panelRow += term.shape().outputs() + term.shape().inputs() + 1;
            firstSum += tiling.paddedOutputs() * tiling.paddedInputs() * BlockOuterSum.SLOTS;
        }
        // An overhanging tile reads rows past the last factor.
        panelRows = panelRow + Tiling.LONGEST_SIDE;
        sumsLength = firstSum;
        weighting = compileWeighting(terms, mode);
        products = Kernel.of(LANES, ports, List.copyOf(outerSums), mode);
    }

    private static Kernel compileWeighting(List<Term> terms, KernelMode mode) {
        Expr weight = variable("weight");
        List<Expr> factors = new ArrayList<>();
        List<Expr> panel = new ArrayList<>();
        for (Term term : terms) {
            Expr left = variable("left", term.shape().outputs());
            Expr right = variable("right", term.shape().inputs());
            factors.addAll(List.of(left, right));
            panel.add(where(weight.equalTo(0), constant(0), left.times(weight)));
            panel.add(where(weight.equalTo(0), constant(0), right));
            panel.add(constant(1));
        }
        return new KernelBuilder(LANES)
                .input(WEIGHT, weight)
                .input(FACTORS, factors)
                .output(PANEL, panel)
                .compile(mode);
    }

    @Override
    public double[] allocateSums() {
        return new double[sumsLength];
    }

    @Override
    public Accumulation bind(double[] sums, double[] weights, List<double[]> stageFactors) {
        double[] weight = LANES.allocate(1);
        double[][] panels = new double[stages][];
        Call[] weightings = new Call[stages];
        for (int stage = 0; stage < stages; stage++) {
            panels[stage] = LANES.allocate(panelRows);
            weightings[stage] = weighting.bind(Bindings.of(WEIGHT, weight)
                    .with(FACTORS, stageFactors.get(stage))
                    .with(PANEL, panels[stage]));
            weightings[stage].prepare(ALL_LANES);
        }
        Call product = products.bind(Bindings.of(SUMS, sums).withEach(PANELS, panels));
        return () -> {
            for (int stage = 0; stage < weightings.length; stage++) {
                System.arraycopy(weights, LANES.at(stage, 0), weight, Lanes.ORIGIN, LANES.count());
                weightings[stage].run(ALL_LANES);
            }
            product.run(ALL_LANES);
        };
    }

    @Override
    double total(double[] sums, int term, int output, int input) {
        BlockOuterSum layer = outerSums.get(term);
        int firstSlot = layer.firstSum() + layer.tiling().index(output, input) * BlockOuterSum.SLOTS;
        double total = 0;
        for (int slot = 0; slot < BlockOuterSum.SLOTS; slot++) {
            total += sums[firstSlot + slot];
        }
        return total;
    }
}
