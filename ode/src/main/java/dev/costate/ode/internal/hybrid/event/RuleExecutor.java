package dev.costate.ode.internal.hybrid.event;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Event;
import dev.costate.ode.ModelException;
import dev.costate.ode.internal.hybrid.system.RunWarnings;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Ports;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Carries out a system's jumps on the lanes' states, and gives Java actions access to those states by name. */
public final class RuleExecutor {
    /** By lane, the warnings of its present run. */
    final RunWarnings[] warnings;

    private final EventKernels kernels;
    private final Lanes lanes;
    private final double[] times;
    private final double[] state;
    private final JumpListener listener;
    private final RunContext[] contexts;

    /** By jump, or null for one without effect. */
    private final @Nullable Call[] calls;

    /** By jump: the stop condition, and then the value for each target. */
    private final double[][] results;

    /** Evaluates the model's names, or is null if there is no action to read them. */
    private final @Nullable Call names;

    private final double[] named;
    private boolean namesAreCurrent;
    private boolean keepsEvents;

    /** The bindings give the inputs of the kernels, among them these times and this state. */
    RuleExecutor(EventKernels kernels, Bindings atInstant, double[] times, double[] state, JumpListener listener) {
        this.kernels = kernels;
        this.times = times;
        this.state = state;
        this.listener = listener;
        lanes = kernels.lanes;
        contexts = new RunContext[lanes.count()];
        warnings = new RunWarnings[lanes.count()];
        calls = new Call[kernels.jumps.size()];
        results = new double[calls.length][];
        for (int jump = 0; jump < calls.length; jump++) {
            results[jump] = lanes.allocate(1 + kernels.targets[jump].length);
            Kernel kernel = kernels.jumps.get(jump);
            calls[jump] = kernel == null ? null : kernel.bind(atInstant.with(Ports.RESULTS, results[jump]));
        }
        boolean hasActions =
                kernels.system.rules.stream().anyMatch(rule -> !rule.actions().isEmpty());
        named = lanes.allocate(hasActions ? kernels.nameRows.size() : 0);
        names = hasActions ? kernels.names().bind(atInstant.with(Ports.RESULTS, named)) : null;
    }

    /** Takes note of new parameters, and gives each of the first lanes the context of a new run. */
    void prepare(int firstRun, int count, long seed) {
        for (int lane = 0; lane < count; lane++) {
            warnings[lane] = new RunWarnings();
            contexts[lane] = new RunContext(this, warnings[lane], lane, firstRun + lane, seed);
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

    RunContext context(int lane) {
        return contexts[lane];
    }

    /** Whether a rule has asked for the lane's run to stop. */
    boolean isStopped(int lane) {
        return contexts[lane].stopReason() != null;
    }

    void keepEvents() {
        keepsEvents = true;
    }

    /** Takes note that an event fires, with the sensitivities of its time if the system has any. */
    void recordFiring(int lane, String name) {
        warnings[lane].noteFiring(name);
        if (keepsEvents) {
            SmoothSystem.Outputs outputs = kernels.system.outputs;
            double[] shifts = new double[outputs.shifts()];
            int firstShiftRow = outputs.keptRows() - shifts.length;
            for (int i = 0; i < shifts.length; i++) {
                shifts[i] = state[lanes.at(firstShiftRow + i, lane)];
            }
            contexts[lane].add(new Event(name, time(lane)), shifts);
        }
    }

    /** From here until {@link #leaveCrossing}, derivatives move with the time at which this root function crosses. */
    void enterCrossing(int lane, int timer) {
        apply(kernels.system.entering(timer), 1 << lane);
    }

    void leaveCrossing(int lane) {
        apply(kernels.system.leaving(), 1 << lane);
    }

    /** Carries out one of the system's jumps in a set of lanes, which may be empty. */
    void apply(int jump, int active) {
        if (active == 0) {
            return;
        }
        Call call = calls[jump];
        if (call != null) {
            call.run(active);
        }
        for (int set = active; set != 0; set &= set - 1) {
            applyResults(jump, Lanes.lowest(set));
        }
    }

    private void applyResults(int jump, int lane) {
        Rule rule = kernels.system.jumps.get(jump);
        int[] targets = kernels.targets[jump];
        // Entering and leaving a crossing set nothing unless the system has tangents, but the adjoint needs to hear of
        // them.
        if (targets.length > 0 || jump >= kernels.system.leaving()) {
            listener.jumping(lane, jump);
        }
        for (int i = 0; i < targets.length; i++) {
            state[lanes.at(targets[i], lane)] = results[jump][lanes.at(1 + i, lane)];
        }
        boolean stops = results[jump][lanes.at(0, lane)] != 0;
        if (stops) {
            contexts[lane].stop("stopped by " + rule.description() + " at t = " + time(lane));
        }
        for (int action = 0; action < rule.actions().size(); action++) {
            namesAreCurrent = false;
            rule.actions().get(action).run(contexts[lane]);
        }
    }

    /** Sets the time at which a lane's rules and root functions are evaluated. */
    void setTime(int lane, double time) {
        times[lanes.at(0, lane)] = time;
    }

    /** The time of a lane's instant. */
    public double time(int lane) {
        return times[lanes.at(0, lane)];
    }

    /** The names of an array's elements, or the name itself if it is a scalar's. */
    public List<String> elements(String name) {
        return kernels.nameRows.containsKey(name) ? List.of(name) : kernels.system.model.elements(name);
    }

    public double get(int lane, String name) {
        Integer stateRow = kernels.stateRows.get(name);
        if (stateRow != null) {
            return state[lanes.at(stateRow, lane)];
        }
        Integer row = kernels.nameRows.get(name);
        if (row == null) {
            throw new ModelException(
                    "'" + name + "' has the shape " + kernels.system.model.shape(name) + "; read it with vector");
        }
        if (!namesAreCurrent) {
            Objects.requireNonNull(names).run(1 << lane);
            namesAreCurrent = true;
        }
        return named[lanes.at(row, lane)];
    }

    public void set(int lane, String name, double value) {
        Integer row = kernels.stateRows.get(name);
        if (row == null) {
            throw new ModelException("an action can set only states, and '" + name + "' is not one");
        }
        state[lanes.at(row, lane)] = value;
        namesAreCurrent = false;
    }
}
