package dev.costate.ode.internal.solve;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Samples;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** One thread's workspace for solving blocks of scenarios on a grid. Every lane takes the same number of steps, each from its own start. */
public final class GridPass {
    private static final int ORDER = 4;

    /** The ports of the last two are the system's three and the rows; their results. */
    private record Code(ForwardKernels forward, Kernel rates, Kernel correction) {}

    private final Code code;
    private final Lanes lanes;
    private final int size;
    private final double[] nodes;
    private final double[] scenario;
    private final double[] time;
    private final double[] point;
    private final double[] result;
    private final Call initial;
    private final Call rates;
    private final Call correction;
    /** For each lane, node by node. */
    private final double[][] states;

    private final double[][] slopes;
    private final int[] from;
    private final int[] to;
    private final double[] weights = new double[ORDER];
    private final double[] sum;
    private int count;

    private GridPass(Code code, double[] parameters, double[] nodes) {
        this.code = code;
        this.nodes = nodes;
        lanes = code.forward.lanes;
        size = code.forward.model.states().size();
        scenario = lanes.allocate(code.forward.model.scenarioValues().size());
        time = lanes.allocate(1);
        point = lanes.allocate(size);
        result = lanes.allocate(size);
        sum = lanes.allocate(size);
        initial = code.forward.initial.bind(parameters, scenario, time, result);
        rates = code.rates.bind(parameters, scenario, time, point, result);
        correction = code.correction.bind(parameters, scenario, time, point, result);
        states = new double[lanes.count()][nodes.length * size];
        slopes = new double[lanes.count()][nodes.length * size];
        from = new int[lanes.count()];
        to = new int[lanes.count()];
    }

    public static List<Run> simulate(Simulation simulation, Parameters parameters, double[] nodes) {
        Definition model = Definition.of(simulation.model());
        var blocks = new Blocks(simulation.scenarios().size());
        Code code = model.compiled(
                List.of("grid", blocks.lanes(), simulation.kernelMode()),
                Code.class,
                () -> compile(model, blocks.lanes(), simulation.kernelMode()));
        double[] values = model.layout().valuesOf(parameters);
        var signals = new Signals(code.forward, values);
        Run[] runs = new Run[blocks.runs()];
        new Team<>(simulation.threads(), () -> new GridPass(code, values, nodes))
                .run(0, blocks.count(), (pass, block) -> {
                    int[] starts = pass.solve(simulation, blocks.firstRun(block), blocks.size(block));
                    IntStream.range(0, starts.length)
                            .forEach(lane -> runs[blocks.firstRun(block) + lane] =
                                    pass.finish(simulation, signals, lane, starts[lane]));
                });
        return List.of(runs);
    }

    private static Code compile(Definition model, Lanes lanes, KernelMode mode) {
        SmoothSystem system = SmoothSystem.of(model);
        for (Rule rule : model.rules()) {
            if (model.rules().size() > 1
                    || !rule.cause().equals(new Cause.Steps(1))
                    || !rule.actions().isEmpty()
                    || !Node.of(rule.results().get(0)).is(0)) {
                throw new ModelException("a grid cannot run " + rule.description()
                        + ": it takes one trigger, which sets states after every step");
            }
        }

        List<Expr> corrected = model.rules().stream()
                .findFirst()
                .map(rule -> rule.map(model.states()))
                .orElse(model.states());
        Function<List<Expr>, Kernel> kernel = outputs -> system.kernel(lanes)
                .input(model.states())
                .relaxed()
                .output(outputs)
                .compile(mode);
        return new Code(
                new ForwardKernels(system, List.of(), Method.euler(), lanes, KernelMode.SCALAR),
                kernel.apply(model.rates()),
                kernel.apply(corrected));
    }

    /** Returns each lane's first node. */
    private int[] solve(Simulation simulation, int firstRun, int runs) {
        count = runs;
        int[] starts = IntStream.range(0, runs)
                .map(lane -> begin(simulation, firstRun + lane, lane))
                .toArray();
        List.of(initial, rates, correction).forEach(call -> call.prepare(Lanes.first(count)));
        initial.run(Lanes.first(count));
        keep();
        for (int step = 1; step < nodes.length; step++) {
            for (int lane = 0; lane < count; lane++) {
                int lowest = starts[lane] >= ORDER - 1 ? starts[lane] - (ORDER - 1) : starts[lane];
                boolean backward = step < ORDER ? lowest < starts[lane] : lowest + step >= nodes.length;
                to[lane] = !backward ? lowest + step : step < ORDER ? starts[lane] - step : nodes.length - 1 - step;
                from[lane] = to[lane] + (backward ? 1 : -1);
            }
            if (step < ORDER) {
                rungeKutta();
            } else {
                adamsBashforth();
            }
            correction.run(Lanes.first(count));
            keep();
        }
        return starts;
    }

    private int begin(Simulation simulation, int run, int lane) {
        List<String> names = code.forward.model.scenarioNames();
        IntStream.range(0, names.size())
                .forEach(row ->
                        scenario[lanes.at(row, lane)] = simulation.scenarios().value(run, names.get(row)));
        time[lanes.at(0, lane)] = simulation.span().start(simulation.scenarios(), run);
        to[lane] = Arrays.binarySearch(nodes, time[lanes.at(0, lane)]);
        if (to[lane] < 0) {
            throw new ModelException("a run on a grid starts at a node, and " + time[lanes.at(0, lane)] + " is none");
        }
        return to[lane];
    }

    /** Stores the result as the state at each lane's new node, and the rates there. */
    private void keep() {
        System.arraycopy(result, 0, point, 0, point.length);
        rates.run(Lanes.first(count));
        for (int lane = 0; lane < count; lane++) {
            lanes.read(point, lane, states[lane], to[lane] * size, size);
            lanes.read(result, lane, slopes[lane], to[lane] * size, size);
        }
    }

    /** Leaves the new state in the point. The result holds the rates at the start. */
    private void rungeKutta() {
        Arrays.fill(sum, 0);
        for (int stage = 1; stage <= ORDER; stage++) {
            for (int lane = 0; lane < count; lane++) {
                double step = nodes[to[lane]] - nodes[from[lane]];
                time[lanes.at(0, lane)] = stage < 3 ? nodes[from[lane]] + step / 2 : nodes[to[lane]];
                for (int row = 0, at = lanes.at(0, lane); row < size; row++, at += lanes.count()) {
                    sum[at] += result[at] * (stage == 1 || stage == ORDER ? 1 : 2) / 6;
                    point[at] = states[lane][from[lane] * size + row]
                            + step * (stage < 3 ? result[at] / 2 : stage == 3 ? result[at] : sum[at]);
                }
            }
            if (stage < ORDER) {
                rates.run(Lanes.first(count));
            }
        }
    }

    /** The integral of the cubic through the last four rates, by the two-point Gauss rule, which is exact for it. */
    private void adamsBashforth() {
        for (int lane = 0; lane < count; lane++) {
            int back = from[lane] - to[lane];
            double step = nodes[to[lane]] - nodes[from[lane]];
            for (int k = 0; k < ORDER; k++) {
                double early = 1;
                double late = 1;
                double scale = 2;
                for (int other = 0; other < ORDER; other++) {
                    double middle = nodes[from[lane]] - nodes[from[lane] + other * back] + step / 2;
                    early *= other == k ? 1 : middle - step / Math.sqrt(12);
                    late *= other == k ? 1 : middle + step / Math.sqrt(12);
                    scale *= other == k ? 1 : nodes[from[lane] + k * back] - nodes[from[lane] + other * back];
                }
                weights[k] = step * (early + late) / scale;
            }
            time[lanes.at(0, lane)] = nodes[to[lane]];
            for (int row = 0; row < size; row++) {
                double change = 0;
                for (int k = 0; k < ORDER; k++) {
                    change += weights[k] * slopes[lane][(from[lane] + k * back) * size + row];
                }
                point[lanes.at(row, lane)] = states[lane][from[lane] * size + row] + change;
            }
        }
    }

    private Run finish(Simulation simulation, Signals signals, int lane, int start) {
        var progress = new Progress();
        progress.reset(simulation.solver(), nodes[0], nodes[nodes.length - 1]);
        progress.arriveAfter(nodes.length - 1L);
        if (!Double.isFinite(Arrays.stream(states[lane]).reduce(0, Double::sum))) {
            progress.endEarly(Status.FAILED, "a state left the finite numbers on the grid");
        }
        int names = code.forward.model.scenarioValues().size();
        double[] values = Lanes.ONE.allocate(names);
        lanes.read(scenario, lane, values, Lanes.ORIGIN, names);
        return new SolvedRun(
                signals,
                values,
                progress,
                new SolvedRun.Kept(
                        samples(lane, start, 1),
                        samples(lane, 0, nodes.length),
                        samples(lane, nodes.length - 1, 1),
                        null,
                        false),
                null);
    }

    private Samples samples(int lane, int first, int length) {
        var samples = new Samples(size, length);
        IntStream.range(first, first + length).forEach(node -> samples.add(nodes[node]));
        System.arraycopy(states[lane], first * size, samples.values(), 0, length * size);
        return samples;
    }
}
