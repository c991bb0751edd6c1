package dev.costate.ode.internal.hybrid.event;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Roots;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Moment;
import dev.costate.ode.internal.hybrid.system.GuardAtStart;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The compiled code that an {@link EventHandler} runs, and what the structure of the system tells it. Every kernel has
 * the ports of {@link SmoothSystem#kernel}, reads {@link Ports#STATE} and writes {@link Ports#RESULTS}.
 */
public final class EventKernels {
    public final SmoothSystem system;

    final Lanes lanes;

    /** Stands for the form of the method's interpolant. */
    final Trajectory interpolant;

    /** Its results are the value of each root function, then the slope of each, and last the model's continuation. */
    final Kernel rootFunctions;

    /**
     * By jump, or null for one without effect. Its results are the stop condition, and then the value for each target.
     */
    final List<@Nullable Kernel> jumps = new ArrayList<>();

    /** For each jump, the rows that it sets. */
    final int[][] targets;

    /** By root function, the rows of the continuous states that an event's guard reads. Others have none. */
    final int[][] continuousInputs;

    /**
     * The rows whose change at an instant can be seen in the outputs: all but the modes of kinks and sliding motions.
     */
    final BitSet visibleRows = new BitSet();

    /** Whether any crossing can end a step early. That of an event without effect cannot. */
    final boolean cutsSteps;

    /**
     * Whether a rate has a radical such as a square root, and so may vanish just as a root function reaches its edge.
     */
    final boolean hasRadicals;

    /** The row of each state, by name. */
    final Map<String, Integer> stateRows = new HashMap<>();

    /** The row of each of the model's names among the results of {@link #names}. */
    final Map<String, Integer> nameRows = new HashMap<>();

    /** By the index of an event's root function. */
    private final Map<Integer, GuardAtStart> guardsAtStart = new HashMap<>();

    public EventKernels(SmoothSystem system, Trajectory interpolant, Lanes lanes, KernelMode mode) {
        this.system = system;
        this.interpolant = interpolant;
        this.lanes = lanes;
        rootFunctions = compileRootFunctions();
        hasRadicals = Graph.order(system.rates).stream().anyMatch(Roots::isRoot);
        system.model.stateNames().forEach(name -> stateRows.put(name, stateRows.size()));
        system.model.scope().names().forEach(name -> nameRows.put(name, nameRows.size()));

        Map<Expr, Integer> rows = new HashMap<>();
        for (Expr variable : system.variables) {
            rows.put(variable, rows.size());
        }
        targets = new int[system.jumps.size()][];
        for (int jump = 0; jump < targets.length; jump++) {
            targets[jump] = system.jumps.get(jump).targets().stream()
                    .mapToInt(rows::get)
                    .toArray();
            jumps.add(compileJump(jump, mode));
        }

        continuousInputs = new int[system.rootFunctions.size()][0];
        visibleRows.set(0, system.variables.size());
        boolean anyCuts = false;
        for (int index = 0; index < continuousInputs.length; index++) {
            RootFunction function = system.rootFunctions.get(index);
            anyCuts |= !function.isEvent() || system.eventRule(index).hasEffect();
            if (function.isEvent()) {
                continuousInputs[index] = continuousRowsRead(function.expression(), rows);
                guardsAtStart.put(index, new GuardAtStart(system, index));
            } else if (function.isKink() || function.isSlidingExit()) {
                visibleRows.clear(function.modeRow());
            }
        }
        cutsSteps = anyCuts;
    }

    private Kernel compileRootFunctions() {
        List<Expr> values = system.rootExpressions();
        List<Expr> results = new ArrayList<>(values);
        results.addAll(system.alongSolution(values, system.rates));
        results.add(system.model.continuation());
        return compile(system.states, results, KernelMode.SCALAR);
    }

    private @Nullable Kernel compileJump(int jump, KernelMode mode) {
        Rule rule = system.jumps.get(jump);
        if (!rule.hasEffect()) {
            return null;
        }
        // Clocks and callbacks run in many lanes at once. Crossings are handled lane by lane, and gain nothing from
        // SIMD.
        boolean inManyLanes = jump < system.leaving() && !(rule.cause() instanceof Cause.Crossing);
        return compile(system.variables, rule.results(), inManyLanes ? mode : KernelMode.SCALAR);
    }

    private Kernel compile(List<Expr> states, List<Expr> results, KernelMode mode) {
        return system.kernel(lanes)
                .input(Ports.STATE, states)
                .output(Ports.RESULTS, results)
                .compile(mode);
    }

    private int[] continuousRowsRead(Expr guard, Map<Expr, Integer> rows) {
        return Graph.variables(List.of(guard)).stream()
                .filter(rows::containsKey)
                .mapToInt(rows::get)
                .filter(system::isContinuous)
                .toArray();
    }

    GuardAtStart guardAtStart(int function) {
        return Objects.requireNonNull(guardsAtStart.get(function));
    }

    /**
     * The kernel that gives the value of every name in the model. Only actions need it, so it is compiled on demand.
     */
    Kernel names() {
        Definition model = system.model;
        return model.compiled(
                List.of(Moment.class, lanes),
                Kernel.class,
                () -> compile(model.states(), model.scope().values(), KernelMode.SCALAR));
    }
}
