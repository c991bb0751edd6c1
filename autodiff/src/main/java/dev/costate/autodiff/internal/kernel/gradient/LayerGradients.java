package dev.costate.autodiff.internal.kernel.gradient;

import dev.costate.autodiff.internal.kernel.CallGroup;
import java.util.ArrayList;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.CallSequence;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.LayerShape;
import java.util.List;
import dev.costate.autodiff.internal.kernel.program.Panel;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.program.PortLengths;
import dev.costate.autodiff.internal.kernel.program.PortRole;
import dev.costate.autodiff.internal.kernel.PortTable;
import dev.costate.autodiff.internal.kernel.program.Statement;
import dev.costate.autodiff.internal.kernel.program.Tiling;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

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
        PortTable ports = new PortTable();
        int stageRows = 0;
        for (Term term : terms) {
            stageRows += panelRows(term);
        }
        var panel = new Panel(ports.declare(PANEL, PortRole.OUTPUT), stages, stageRows * lanes.count());
        int sumsPort = ports.declare(SUMS, PortRole.OUTPUT);
        // An overhanging tile reads rows past the last factor.
        int spare = lanes.at(stages * stageRows + Lanes.WIDEST_VECTOR, 0);

        List<Statement> statements = new ArrayList<>();
        int panelRow = 0;
        int firstSum = Lanes.ORIGIN;
        for (Term term : terms) {
            LayerShape shape = term.shape();
            LayerSums layer = lanes == Lanes.BLOCK && Math.min(shape.outputs(), shape.inputs()) < LEAST_SIDE_IN_STRIPS
                    ? new SlottedSums(new BlockOuterSum(Tiling.of(shape), panel, panelRow, sumsPort, firstSum))
                    : new StripSums(shape, lanes, panel, panelRow, spare, sumsPort, firstSum);
            layers.add(layer);
            statements.addAll(layer.statements());
            panelRow += panelRows(term);
            firstSum = Math.addExact(firstSum, layer.length());
        }
        KernelProgram program = KernelProgram.of(lanes, ports.size(), statements);
        panelLength = Math.max(spare, PortLengths.of(program, statements)[panel.port()]);
        sumsLength = firstSum;
        weighting = weighting(stages).compileBeside(factorKernel, mode);
        products = Kernel.beside(factorKernel, ports, program, mode);
    }

    /** The rows of a term in one stage of the panel: its two factors, and the 1 that its biases multiply. */
    private static int panelRows(Term term) {
        return term.shape().outputs() + term.shape().inputs() + 1;
    }

    private KernelBuilder weighting(int stages) {
        List<Expr> weights = new ArrayList<>();
        List<List<Expr>> factors = new ArrayList<>();
        List<Expr> panel = new ArrayList<>();
        for (int stage = 0; stage < stages; stage++) {
            Expr weight = variable("weight");
            List<Expr> stageFactors = new ArrayList<>();
            for (Term term : terms) {
                Expr left = variable("left", term.shape().outputs());
                Expr right = variable("right", term.shape().inputs());
                stageFactors.addAll(List.of(left, right));
                panel.add(where(weight.equalTo(0), constant(0), left.times(weight)));
                panel.add(where(weight.equalTo(0), constant(0), right));
                panel.add(constant(1));
            }
            weights.add(weight);
            factors.add(stageFactors);
        }
        return new KernelBuilder(lanes).input(WEIGHTS, weights).inputLists(FACTORS, factors).output(PANEL, panel);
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
        for (int term = 0; term < terms.size(); term++) {
            layers.get(term).addTo(gradient, terms.get(term).target(), sums);
        }
    }
}
