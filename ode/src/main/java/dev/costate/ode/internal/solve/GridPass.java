package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.method.AdamsBashforthStepper;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.step.EquationInputs;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Samples;
import dev.costate.ode.internal.step.StepWorkspace;
import dev.costate.ode.internal.step.Stepper;
import java.util.Arrays;
import java.util.List;

/**
 * One thread's workspace for solving blocks of scenarios on a grid. It drives the stepper from node to node, since there are no
 * steps to choose and no crossings to locate. Every lane takes the same number of steps, each from its own start.
 */
public final class GridPass {
    /** The steps that give the multistep method its first history. */
    private static final int STARTING_STEPS = AdamsBashforthStepper.ORDER - 1;

    private final Definition model;
    private final Lanes lanes;
    private final int size;
    private final double[] nodes;
    private final double[] scenario;
    private final StepWorkspace workspace;
    private final Stepper stepper;
    private final Call initial;
    private final Call correction;

    /** For each lane, the states at the nodes, one node after the other. */
    private final double[][] states;

    /** For each lane, the node at which it starts, and the one that it is on or is stepping to. */
    private final int[] firstNode;

    private final int[] presentNode;

    private GridPass(GridKernels kernels, double[] parameters, double[] nodes) {
        this.nodes = nodes;
        model = kernels.forward.system.model;
        lanes = kernels.forward.lanes;
        size = model.states().size();
        scenario = lanes.allocate(model.scenarioValues().size());
        workspace = new StepWorkspace(kernels.rates, new EquationInputs(parameters, scenario, lanes.allocate(0)), 0);
        stepper = new AdamsBashforthStepper(workspace, nodes);
        Bindings toNext = workspace.inputsAtStart().with(Ports.RESULTS, workspace.next);
        initial = kernels.forward.initial.bind(toNext);
        correction = kernels.correction.bind(toNext);
        states = new double[lanes.count()][nodes.length * size];
        firstNode = new int[lanes.count()];
        presentNode = new int[lanes.count()];
    }

    public static List<Run> simulate(Simulation simulation, Parameters parameters, double[] nodes) {
        Definition model = Definition.of(simulation.model());
        var blocks = new ScenarioBlocks(simulation.scenarios().size());
        GridKernels kernels = model.compiled(
                List.of("grid", blocks.lanes(), simulation.kernelMode()),
                GridKernels.class,
                () -> new GridKernels(model, blocks.lanes(), simulation.kernelMode()));
        double[] values = model.layout().valuesOf(parameters);
        var signals = new Signals(kernels.forward, values);
        Run[] runs = new Run[blocks.runs()];
        var workers = new WorkerPool<>(simulation.threads(), () -> new GridPass(kernels, values, nodes));
        workers.run(0, blocks.count(), (pass, block) -> {
            pass.solve(simulation, blocks.firstRun(block), blocks.size(block));
            for (int lane = 0; lane < blocks.size(block); lane++) {
                runs[blocks.firstRun(block) + lane] = pass.finish(simulation, signals, lane);
            }
        });
        return List.of(runs);
    }

    private void solve(Simulation simulation, int firstRun, int count) {
        int active = Lanes.first(count);
        for (int lane = 0; lane < count; lane++) {
            begin(simulation, firstRun + lane, lane);
        }
        workspace.prepare(active);
        stepper.prepare(active);
        initial.prepare(active);
        correction.prepare(active);

        initial.run(active);
        arrive(count);
        for (int step = 1; step < nodes.length; step++) {
            for (int lane = 0; lane < count; lane++) {
                chooseStep(lane, step);
            }
            stepper.attempt(active);
            stepper.commit(active, 0);
            for (int lane = 0; lane < count; lane++) {
                workspace.setClock(lane, nodes[presentNode[lane]], nodes[presentNode[lane]]);
            }
            correction.run(active);
            arrive(count);
        }
    }

    private void begin(Simulation simulation, int run, int lane) {
        List<String> names = model.scenarioNames();
        for (int row = 0; row < names.size(); row++) {
            scenario[lanes.at(row, lane)] = simulation.scenarios().value(run, names.get(row));
        }
        double start = simulation.span().start(simulation.scenarios(), run);
        firstNode[lane] = Arrays.binarySearch(nodes, start);
        if (firstNode[lane] < 0) {
            throw new ModelException("a run on a grid starts at a node, and " + start + " is none");
        }
        presentNode[lane] = firstNode[lane];
        workspace.setClock(lane, start, start);
    }

    /**
     * Sets a lane's clock and state for its n-th step. The starting steps go backward if there is room. The others go forward to the
     * last node, and then backward to the first.
     */
    private void chooseStep(int lane, int step) {
        int first = firstNode[lane];
        boolean startsBackward = first >= STARTING_STEPS;
        int lowest = startsBackward ? first - STARTING_STEPS : first;
        int from;
        int to;
        if (step <= STARTING_STEPS && startsBackward) {
            to = first - step;
            from = to + 1;
        } else if (lowest + step < nodes.length) {
            to = lowest + step;
            from = to - 1;
        } else {
            to = nodes.length - 1 - step;
            from = to + 1;
        }
        if (from != presentNode[lane]) {
            lanes.write(states[lane], from * size, size, workspace.state, lane);
        }
        presentNode[lane] = to;
        workspace.setClock(lane, nodes[from], nodes[to]);
    }

    /** Takes the workspace's next state as the state at each lane's present node, and tells the stepper the rates there. */
    private void arrive(int count) {
        System.arraycopy(workspace.next, 0, workspace.state, 0, workspace.state.length);
        workspace.evaluateStart(Lanes.first(count));
        for (int lane = 0; lane < count; lane++) {
            lanes.read(workspace.state, lane, states[lane], presentNode[lane] * size, size);
            stepper.restart(lane);
        }
    }

    private Run finish(Simulation simulation, Signals signals, int lane) {
        var progress = new Progress();
        progress.reset(simulation.solver(), nodes[0], nodes[nodes.length - 1]);
        progress.arriveAfter(nodes.length - 1L);
        if (!Double.isFinite(Arrays.stream(states[lane]).reduce(0, Double::sum))) {
            progress.endEarly(Status.FAILED, "a state left the finite numbers on the grid");
        }
        int names = model.scenarioValues().size();
        double[] values = Lanes.ONE.allocate(names);
        lanes.read(scenario, lane, values, Lanes.ORIGIN, names);
        var kept = new SolvedRun.Kept(
                samples(lane, firstNode[lane], 1),
                samples(lane, 0, nodes.length),
                samples(lane, nodes.length - 1, 1),
                null,
                false);
        return new SolvedRun(signals, values, progress, kept, null);
    }

    private Samples samples(int lane, int first, int length) {
        var samples = new Samples(size, length);
        for (int node = first; node < first + length; node++) {
            samples.add(nodes[node]);
        }
        System.arraycopy(states[lane], first * size, samples.values(), 0, length * size);
        return samples;
    }
}
