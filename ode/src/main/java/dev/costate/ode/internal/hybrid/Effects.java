package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Event;
import dev.costate.ode.ModelException;
import dev.costate.ode.internal.model.Rule;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Carries out rules on the lanes' states. */
final class Effects {
    /** The time of each lane's instant. */
    final double[] now;

    final RunContext[] contexts;

    boolean keepsEvents;

    private final HybridKernels kernels;
    private final Lanes lanes;
    private final double[] state;
    private final JumpListener listener;
    private final @Nullable Call[] calls;
    private final double[][] results;
    private final double[] named;
    private final @Nullable Call names;
    private boolean namesAreCurrent;

    Effects(
            HybridKernels kernels,
            double[] parameters,
            double[] scenarioValues,
            double[] state,
            JumpListener listener) {
        this.kernels = kernels;
        this.state = state;
        this.listener = listener;
        lanes = kernels.lanes;
        now = lanes.allocate(1);
        contexts = new RunContext[lanes.count()];
        calls = new Call[kernels.jumps.size()];
        results = new double[calls.length][];
        for (int rule = 0; rule < calls.length; rule++) {
            results[rule] = lanes.allocate(1 + kernels.targets[rule].length);
            Kernel kernel = kernels.jumps.get(rule);
            calls[rule] = kernel == null ? null : kernel.bind(parameters, scenarioValues, now, state, results[rule]);
        }
        boolean acts =
                kernels.system.rules.stream().anyMatch(rule -> !rule.actions().isEmpty());
        named = lanes.allocate(acts ? kernels.nameRows.size() : 0);
        names = acts ? kernels.names().bind(parameters, scenarioValues, now, state, named) : null;
    }

    void start(int firstRun, int count, long seed) {
        for (int lane = 0; lane < count; lane++) {
            contexts[lane] = new RunContext(this, lane, firstRun + lane, seed);
        }
        for (Call call : calls) {
            if (call != null) {
                call.prepare(Lanes.first(count));
            }
        }
        if (names != null) {
            names.prepare(Lanes.first(count));
        }
    }

    /** Notes that an event fires. */
    void fire(int lane, String name) {
        if (keepsEvents) {
            SmoothSystem.Outputs outputs = kernels.system.outputs;
            double[] shifts = new double[outputs.shifts()];
            Arrays.setAll(shifts, i -> state[lanes.at(outputs.keptRows() - shifts.length + i, lane)]);
            contexts[lane].add(new Event(name, time(lane)), shifts);
        }
    }

    void enter(int lane, int watch) {
        apply(kernels.system.leaving() + 1 + watch, 1 << lane);
    }

    void leave(int lane) {
        apply(kernels.system.leaving(), 1 << lane);
    }

    /** Carries out one of the system's jumps. */
    void apply(int index, int active) {
        Rule rule = kernels.system.jumps.get(index);
        int[] targets = kernels.targets[index];
        Call call = calls[index];
        if (call != null) {
            call.run(active);
        }
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            if (targets.length > 0 || index >= kernels.system.leaving()) {
                listener.jumping(lane, index);
            }
            for (int i = 0; i < targets.length; i++) {
                state[lanes.at(targets[i], lane)] = results[index][lanes.at(1 + i, lane)];
            }
            if (results[index][lanes.at(0, lane)] != 0) {
                contexts[lane].stop("stopped by " + rule.description() + " at t = " + time(lane));
            }
            for (int action = 0; action < rule.actions().size(); action++) {
                namesAreCurrent = false;
                rule.actions().get(action).run(contexts[lane]);
            }
        }
    }

    double time(int lane) {
        return now[lanes.at(0, lane)];
    }

    List<String> elements(String name) {
        return kernels.nameRows.containsKey(name) ? List.of(name) : kernels.model.elements(name);
    }

    double get(int lane, String name) {
        Integer stateRow = kernels.stateRows.get(name);
        if (stateRow != null) {
            return state[lanes.at(stateRow, lane)];
        }
        Integer row = kernels.nameRows.get(name);
        if (row == null) {
            throw new ModelException(
                    "'" + name + "' has the shape " + kernels.model.shape(name) + "; read it with vector");
        }
        if (!namesAreCurrent) {
            Objects.requireNonNull(names).run(1 << lane);
            namesAreCurrent = true;
        }
        return named[lanes.at(row, lane)];
    }

    void set(int lane, String name, double value) {
        Integer row = kernels.stateRows.get(name);
        if (row == null) {
            throw new ModelException("an action can set only states, and '" + name + "' is not one");
        }
        state[lanes.at(row, lane)] = value;
        namesAreCurrent = false;
    }
}
