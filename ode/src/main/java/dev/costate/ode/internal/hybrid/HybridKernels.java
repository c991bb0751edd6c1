package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Moment;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The code for a model's events, switches and updates. Every kernel's first ports are the system's three. */
public final class HybridKernels {
    final Definition model;
    final SmoothSystem system;
    final Lanes lanes;
    final Trajectory shape;

    /** Ports: a step's record; each watch's argument on the interpolant. */
    final Kernel alongStep;

    /** Ports: the states; each watch's argument, and then each one's rate of change. */
    final Kernel atState;

    /** For each jump, or null if it has no effect. Ports: the rows; its results. */
    final List<@Nullable Kernel> jumps = new ArrayList<>();

    /** For each jump, the rows that it sets. */
    final int[][] targets;

    /** For each event's watch, the rows of the continuous states that its guard reads. */
    final int[][] continuousInputs;

    final Map<String, Integer> stateRows = new HashMap<>();
    final Map<String, Integer> nameRows = new HashMap<>();

    public HybridKernels(SmoothSystem system, Trajectory shape, Lanes lanes, KernelMode mode) {
        model = system.model;
        this.system = system;
        this.shape = shape;
        this.lanes = lanes;
        List<Expr> arguments = system.watches.stream().map(Watch::argument).toList();
        List<Expr> record = shape.recordVariables();
        Map<Expr, Expr> interpolated = new HashMap<>();
        Map<Expr, Integer> rows = new HashMap<>();
        for (Expr state : system.variables) {
            interpolated.put(state, shape.interpolate(record, model.time(), rows.size()));
            rows.put(state, rows.size());
        }
        alongStep = system.kernel(lanes)
                .input(record)
                .output(Graph.substitute(arguments, interpolated))
                .compile(mode);
        List<Expr> observed = new ArrayList<>(arguments);
        observed.addAll(system.alongSolution(arguments, system.rates));
        atState = system.kernel(lanes).input(system.states).output(observed).compile(KernelMode.SCALAR);
        targets = new int[system.jumps.size()][];
        for (Rule jump : system.jumps) {
            boolean inLanes = jumps.size() < system.leaving() && !(jump.cause() instanceof Cause.Crossing);
            targets[jumps.size()] = jump.targets().stream().mapToInt(rows::get).toArray();
            jumps.add(
                    jump.hasEffect()
                            ? system.kernel(lanes)
                                    .input(system.variables)
                                    .output(jump.results())
                                    .compile(inLanes ? mode : KernelMode.SCALAR)
                            : null);
        }
        continuousInputs = system.watches.stream()
                .map(watch -> Graph.variables(watch.isEvent() ? List.of(watch.argument()) : List.of()).stream()
                        .filter(rows::containsKey)
                        .mapToInt(rows::get)
                        .filter(row -> !Node.of(system.rates.get(row)).is(0))
                        .toArray())
                .toArray(int[][]::new);
        model.stateNames().forEach(name -> stateRows.put(name, stateRows.size()));
        model.scope().names().forEach(name -> nameRows.put(name, nameRows.size()));
    }

    /** Ports: the states; the value of every name. Only actions need it. */
    Kernel names() {
        return model.compiled(
                List.of(Moment.class, lanes),
                Kernel.class,
                () -> system.kernel(lanes)
                        .input(model.states())
                        .output(model.scope().values())
                        .compile(KernelMode.SCALAR));
    }
}
