package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The {@link LayerGradients} of a block. Each stage's factors are first weighted into a panel, in which idle lanes are zero.
 * Each weight has {@link #SLOTS} partial sums, and lane l adds into slot l mod 8 whatever the processor's vector width, so
 * every path adds in the same order.
 */
final class BlockGradients extends LayerGradients {
    static final int SLOTS = 8;

    private static final Lanes LANES = Lanes.BLOCK;
    private static final int ALL_LANES = Lanes.first(LANES.count());

    private final int stages;
    private final Tiling[] tilings;
    private final int[] offsets;
    private final int[] panelRows;

    /** Ports: a stage's weight, its factors; its panel. */
    private final Kernel weighting;

    private final Kernel products;

    BlockGradients(KernelMode mode, List<Term> layers, int stages) {
        super(layers);
        this.stages = stages;
        tilings = new Tiling[terms.size()];
        offsets = new int[terms.size() + 1];
        panelRows = new int[terms.size() + 1];
        offsets[0] = Lanes.ORIGIN;
        Expr weight = variable("weight");
        List<Expr> factors = new ArrayList<>();
        List<Expr> panel = new ArrayList<>();
        for (int i = 0; i < tilings.length; i++) {
            tilings[i] = Tiling.of(terms.get(i).shape());
            Expr left = variable("left", tilings[i].shape().outputs());
            Expr right = variable("right", tilings[i].shape().inputs());
            factors.addAll(List.of(left, right));
            panel.add(where(weight.equalTo(0), constant(0), left.times(weight)));
            panel.add(where(weight.equalTo(0), constant(0), right));
            panel.add(constant(1));
            panelRows[i + 1] = panelRows[i] + left.width() + right.width() + 1;
            offsets[i + 1] = offsets[i] + tilings[i].outputs() * tilings[i].inputs() * SLOTS;
        }
        weighting = new KernelBuilder(LANES)
                .input(weight)
                .input(factors)
                .output(panel)
                .compile(mode);
        products = new Kernel(
                LANES,
                true,
                mode,
                stages + 1,
                0,
                new Routine[0],
                write(new ScalarInstructions()),
                unused -> write(new VectorInstructions(stages + 1)));
    }

    private Routine[] write(Instructions instructions) {
        Routine[] routines = new Routine[tilings.length];
        Arrays.setAll(
                routines, i -> new OuterSumWriter(tilings[i], panelRows[i], offsets[i], stages, instructions).load());
        return routines;
    }

    @Override
    public double[] allocateSums() {
        return new double[offsets[tilings.length]];
    }

    @Override
    public Accumulation bind(double[] sums, double[] weights, List<double[]> stageFactors) {
        double[] weight = LANES.allocate(1);
        double[][] ports = new double[stages + 1][];
        Call[] panels = new Call[stages];
        for (int stage = 0; stage < stages; stage++) {
            // An overhanging tile reads rows past the last factor.
            ports[stage] = LANES.allocate(panelRows[tilings.length] + Tiling.LONGEST_SIDE);
            panels[stage] = weighting.bind(weight, stageFactors.get(stage), ports[stage]);
            panels[stage].prepare(ALL_LANES);
        }
        ports[stages] = sums;
        Call product = products.bind(ports);
        return () -> {
            for (int stage = 0; stage < panels.length; stage++) {
                System.arraycopy(weights, LANES.at(stage, 0), weight, Lanes.ORIGIN, LANES.count());
                panels[stage].run(ALL_LANES);
            }
            product.run(ALL_LANES);
        };
    }

    @Override
    double total(double[] sums, int term, int output, int input) {
        int at = offsets[term] + tilings[term].index(output, input) * SLOTS;
        double total = 0;
        for (int slot = 0; slot < SLOTS; slot++) {
            total += sums[at + slot];
        }
        return total;
    }
}
