package dev.costate.autodiff.internal.kernel.gradient;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.CallGroup;
import dev.costate.autodiff.internal.kernel.CallSequence;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.PortTable;
import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Panel;
import dev.costate.autodiff.internal.kernel.program.PortRole;
import dev.costate.autodiff.internal.kernel.program.PortUsage;
import dev.costate.autodiff.internal.kernel.program.Statement;
import dev.costate.autodiff.internal.kernel.program.Tiling;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Sums the gradients of dense layers over the stages of a step and over lanes, as matrix products. A layer's gradient is the
 * outer product of two arrays, its factors. They are first weighted into a {@link Panel}, in which idle lanes are zero.
 */
public final class LayerGradients {
    /**
     * One outer product. The terms' factors follow each other from row 0.
     *
     * @param row where its factors start in each stage's array: first the left one, then the right one
     * @param target where the layer starts in the gradient
     */
    public record Term(LayerShape shape, int row, int target) {}

    /** In a block, a layer with this many inputs and outputs repays transposing a factor. */
    private static final int LEAST_SIDE_IN_STRIPS = 24;

    private static final Port WEIGHTS = new Port("stages' weights");
    private static final Port FACTORS = new Port("stages' factors");
    private static final Port PANEL = new Port("panel");
    private static final Port SUMS = new Port("sums");

    private final Lanes lanes;
    private final List<Term> terms;

    /** The terms of each layer. A layer that a kernel uses in several places has one set of sums for them all. */
    private final List<List<Term>> termsByLayer;

    private final List<LayerSums> layers = new ArrayList<>();
    private final int panelLength;
    private final int sumsLength;

    /** Reads {@link #WEIGHTS} and {@link #FACTORS}, and writes {@link #PANEL}. */
    private final Kernel weighting;

    /** Reads {@link #PANEL}, and adds to {@link #SUMS}. */
    private final Kernel products;

    /** The sums run on the back end of the kernel that computes the factors, so that their calls can be joined. */
    public LayerGradients(Lanes lanes, KernelMode mode, List<Term> terms, int stages, Kernel factorKernel) {
        this.lanes = lanes;
        this.terms = List.copyOf(terms);
        termsByLayer = byLayer(terms);
        PortTable ports = new PortTable();
        int panelPort = ports.declare(PANEL, PortRole.OUTPUT);
        int sumsPort = ports.declare(SUMS, PortRole.OUTPUT);
        int factorRows = 0;
        for (Term term : terms) {
            factorRows += stages * panelRows(term.shape());
        }
        // An overhanging tile reads rows past the last factor.
        int spare = lanes.at(factorRows + Lanes.WIDEST_VECTOR, 0);

        List<Statement> statements = new ArrayList<>();
        int panelRow = 0;
        int firstSum = Lanes.ORIGIN;
        for (List<Term> uses : termsByLayer) {
            LayerShape shape = uses.get(0).shape();
            var panel = new Panel(panelPort, stages * uses.size(), panelRows(shape) * lanes.count());
            LayerSums layer = lanes == Lanes.BLOCK && Math.min(shape.outputs(), shape.inputs()) < LEAST_SIDE_IN_STRIPS
                    ? new SlottedSums(new BlockOuterSum(Tiling.of(shape), panel, panelRow, sumsPort, firstSum))
                    : new StripSums(shape, lanes, panel, panelRow, spare, sumsPort, firstSum);
            layers.add(layer);
            statements.addAll(layer.statements());
            panelRow += panel.stages() * panelRows(shape);
            firstSum = Math.addExact(firstSum, layer.length());
        }
        KernelProgram program = KernelProgram.of(lanes, ports.size(), statements);
        panelLength = Math.max(spare, new PortUsage(program, statements).lengths()[panelPort]);
        sumsLength = firstSum;
        weighting = weighting(stages).compileBeside(factorKernel, mode);
        products = Kernel.beside(factorKernel, ports, program, mode);
    }

    private static List<List<Term>> byLayer(List<Term> terms) {
        Map<List<Object>, List<Term>> layers = new LinkedHashMap<>();
        for (Term term : terms) {
            layers.computeIfAbsent(List.of(term.target(), term.shape()), unused -> new ArrayList<>())
                    .add(term);
        }
        return List.copyOf(layers.values());
    }

    /** The rows of one outer product in the panel: its two factors, and the 1 that its biases multiply. */
    private static int panelRows(LayerShape shape) {
        return shape.outputs() + shape.inputs() + 1;
    }

    /** The kernel that fills the panel, layer by layer, so that the outer products of each lie together. */
    private KernelBuilder weighting(int stages) {
        List<Expr> weights = new ArrayList<>();
        List<List<Expr>> factors = new ArrayList<>();
        IdentityHashMap<Term, List<Expr>> weighted = new IdentityHashMap<>();
        for (int stage = 0; stage < stages; stage++) {
            Expr weight = variable("weight");
            Expr isIdle = weight.equalTo(0);
            List<Expr> stageFactors = new ArrayList<>();
            for (Term term : terms) {
                Expr left = variable("left", term.shape().outputs());
                Expr right = variable("right", term.shape().inputs());
                stageFactors.addAll(List.of(left, right));
                List<Expr> rows = weighted.computeIfAbsent(term, unused -> new ArrayList<>());
                rows.add(where(isIdle, constant(0), left.times(weight)));
                rows.add(where(isIdle, constant(0), right));
                rows.add(constant(1));
            }
            weights.add(weight);
            factors.add(stageFactors);
        }
        List<Expr> panel = new ArrayList<>();
        for (List<Term> uses : termsByLayer) {
            for (Term term : uses) {
                panel.addAll(Objects.requireNonNull(weighted.get(term)));
            }
        }
        return new KernelBuilder(lanes)
                .input(WEIGHTS, weights)
                .inputLists(FACTORS, factors)
                .output(PANEL, panel);
    }

    /** An array of sums that are all zero, in a layout that only this object knows. */
    public double[] allocateSums() {
        return new double[sumsLength];
    }

    /**
     * The calls that add, for every stage and lane, weight times outer product to the sums. They must run in all lanes. A lane
     * whose weight is zero adds nothing, even if its factors are NaN.
     *
     * @param group the group of the calls that write the factors
     * @param weights one row for each stage
     * @param stageFactors for each stage, the array of all the terms' factors
     */
    public CallSequence bind(CallGroup group, double[] sums, double[] weights, List<double[]> stageFactors) {
        double[] panel = new double[panelLength];
        Call weigh = weighting.bind(Bindings.of(WEIGHTS, weights)
                .withEach(FACTORS, stageFactors.toArray(new double[0][]))
                .with(PANEL, panel));
        weigh.prepare(lanes.all());
        Call add = products.bind(Bindings.of(SUMS, sums).with(PANEL, panel));
        group.internal(panel);
        return group.sequence(List.of(weigh, add));
    }

    /** Adds the sums into a gradient. */
    public void addTo(double[] gradient, double[] sums) {
        for (int layer = 0; layer < layers.size(); layer++) {
            layers.get(layer).addTo(gradient, termsByLayer.get(layer).get(0).target(), sums);
        }
    }
}
