package dev.costate.benchmarks;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.CallGroup;
import dev.costate.autodiff.internal.kernel.CallSequence;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.gradient.LayerGradients;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.formats.Toml;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.step.Ports;
import dev.costate.workbench.ModelFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The SIMD kernels on their own, in nanoseconds for one scenario. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 20, time = 100, timeUnit = TimeUnit.MILLISECONDS)
public class Kernels {
    private static final Lanes LANES = Lanes.BLOCK;
    private static final int COUNT = 16;
    private static final int ALL = Lanes.first(COUNT);
    /** The stages of a step of Tsit5, which sums the weights' gradients once for all its stages. */
    private static final int STAGES = 6;

    private static final Port COSTATES = new Port("costates");
    private static final Port FACTORS = new Port("factors of the weights' gradients");
    private static final Port WEIGHTS = new Port("weights");
    private static final Port INPUT = new Port("layer's input");

    private final List<Call> stages = new ArrayList<>();
    private final CallSequence weightGradients;
    private final Call layer;

    /** Reads the autopilot from the file that the property {@code model} names. */
    public Kernels() {
        ModelFile file = ModelFile.read(Path.of(System.getProperty("model")));
        Definition model = Definition.of(file.model());
        List<Expr> costates =
                model.states().stream().map(state -> variable("costate")).toList();
        List<Expr> rates = new ArrayList<>(model.rates());
        rates.add(model.formula(Toml.read(Path.of(System.getProperty("model")))
                .get("cost")
                .get("running")
                .asText()));
        List<Expr> seeds =
                Stream.concat(costates.stream(), Stream.of(constant(1))).toList();
        List<Expr> shares = Derivatives.reverse(
                rates,
                seeds,
                Stream.concat(model.states().stream(), model.layout().variables().stream())
                        .toList());
        List<Expr> factors = new ArrayList<>();
        List<LayerGradients.Term> terms = new ArrayList<>();
        for (ExprNode outer : ExprNode.all(shares.subList(costates.size(), shares.size()))) {
            terms.add(new LayerGradients.Term(outer.shape(), Lanes.rows(factors), 0));
            factors.addAll(List.of(outer.operand(0), outer.operand(1)));
        }
        rates.addAll(shares.subList(0, costates.size()));
        Kernel kernel = SmoothSystem.of(model, Solver.tsit5())
                .kernel(LANES)
                .relaxed()
                .input(Ports.STATE, model.states())
                .input(COSTATES, costates)
                .output(Ports.RATES, rates)
                .output(FACTORS, factors)
                .compile(KernelMode.VECTOR);
        List<double[]> results = Stream.generate(() -> LANES.allocate(Lanes.rows(factors)))
                .limit(STAGES)
                .toList();
        Bindings bindings = Bindings.of(Ports.SHARED, file.parameters().toArray())
                .with(Ports.FIXED, rows(model.scenarioNames().size()))
                .with(Ports.TIME, rows(1))
                .with(Ports.STATE, rows(costates.size()))
                .with(COSTATES, rows(costates.size()))
                .with(Ports.RATES, LANES.allocate(rates.size()));
        Call prepared = kernel.bindFixed(bindings);
        prepared.prepare(ALL);
        for (double[] result : results) {
            stages.add(prepared.rebind(bindings.with(FACTORS, result)));
        }
        var sums = new LayerGradients(
                LANES, KernelMode.VECTOR, terms, STAGES, new KernelBuilder(LANES).compile(KernelMode.VECTOR));
        weightGradients = sums.bind(new CallGroup(), sums.allocateSums(), rows(STAGES), results);
        layer = wideLayer();
    }

    private static Call wideLayer() {
        var shape = new LayerShape(64, 64, true);
        Expr weights = variable("weights", shape.size());
        Expr input = variable("input", shape.inputs());
        return new KernelBuilder(LANES)
                .shared(WEIGHTS, List.of(weights))
                .input(INPUT, input)
                .output(Ports.RESULTS, Nodes.dense(shape, ExprNode.of(weights), ExprNode.of(input)))
                .compile(KernelMode.VECTOR)
                .bind(Bindings.of(WEIGHTS, rows(shape.size()))
                        .with(INPUT, rows(shape.inputs()))
                        .with(Ports.RESULTS, LANES.allocate(shape.outputs())));
    }

    /** The code has no branches, so any finite values take the same time. */
    private static double[] rows(int count) {
        return new SplittableRandom(count).doubles(LANES.at(count, 0), 0.1, 1).toArray();
    }

    /** The autopilot's rates and running cost, with their vector-Jacobian product for the states and the weights. */
    @Benchmark
    @OperationsPerInvocation(STAGES * COUNT)
    public void autopilot() {
        for (int stage = 0; stage < STAGES; stage++) {
            stages.get(stage).run(ALL);
        }
        weightGradients.run(LANES.all());
    }

    /** The cart-pole's layer of 64 by 64. */
    @Benchmark
    @OperationsPerInvocation(COUNT)
    public void dense() {
        layer.run(ALL);
    }
}
