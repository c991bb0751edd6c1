package dev.costate.adjoint.internal;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.kernel.LayerGradients;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.step.Scheme;
import dev.costate.ode.internal.step.StepGraph;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The code that carries costates back across each kind of {@link Journal} entry, compiled when it is first met.
 *
 * <p>Beside the costates goes the timing: the derivative of the cost with respect to the time of the crossing that is
 * open. With H = costates . rates, leaving a crossing later loses H there and entering it later gains H. On entering, the
 * timing passes to the states and parameters through the condition that the watch's argument stays on its edge.
 */
final class ReversalKernels {
    /** Ports: the system's three (the time is the entry's), the entry, the costates and timing; those from before and the direct shares, the factors. */
    record Compiled(Pullback pullback, Kernel kernel, LayerGradients layers) {}

    final SmoothSystem system;
    final Lanes lanes;
    final int entryRows;

    private final Problem problem;
    private final Scheme scheme;
    private final KernelMode mode;
    private final boolean discrete;
    private final Map<Integer, Compiled> compiled = new HashMap<>();
    private final Expr cut = variable("cut");
    private final Expr first = variable("first");
    private final Expr second = variable("second");
    private final Expr timing = variable("timing");
    private final List<Expr> costates;
    private final List<Expr> cutSlopes;

    ReversalKernels(Problem problem, ForwardKernels forward, Strategy.Kind method, KernelMode mode) {
        this.problem = problem;
        this.mode = mode;
        system = problem.system();
        lanes = forward.lanes;
        scheme = forward.scheme;
        discrete = method == Strategy.Kind.DISCRETE;
        entryRows = Journals.width(system, method);
        costates = problem.newCostates();
        cutSlopes = Stream.generate(() -> variable("slope"))
                .limit(entryRows - Journal.HEADER - system.variables.size())
                .toList();
    }

    synchronized Compiled of(int code) {
        return compiled.computeIfAbsent(code, this::compile);
    }

    synchronized boolean stepsAreVector() {
        Compiled step = compiled.get(Journal.STEP);
        return step != null && step.kernel().isVector();
    }

    private Compiled compile(int code) {
        Expr time = system.model.time();
        if (code == Journal.TERMINAL) {
            var pullback = new Pullback(system, problem.results().subList(0, 1), List.of(constant(1)), time);
            return compile(pullback, pullback.states, pullback.time, KernelMode.SCALAR);
        }
        if (code == Journal.INITIAL) {
            return compile(
                    new Pullback(system, system.initials(), costates, time),
                    costates.subList(0, system.states.size()),
                    timing,
                    KernelMode.SCALAR);
        }
        if (code < 0) {
            var step = new StepGraph(scheme, system.variables, first, second);
            var pullback = new Pullback(
                    system, code == Journal.STEP ? step.solution() : step.interpolant(cut), costates, first);
            return compile(pullback, pullback.states, system.hasCrossings() ? pullback.time : timing, mode);
        }
        List<Expr> after = system.jumps.get(code).map(system.variables);
        var pullback = new Pullback(system, after, costates, time);
        if (code < system.leaving()) {
            boolean ticks = !(system.jumps.get(code).cause() instanceof Cause.Crossing);
            return compile(
                    pullback,
                    pullback.states,
                    system.hasCrossings() ? timing.plus(pullback.time) : timing,
                    ticks ? mode : KernelMode.SCALAR);
        }
        return code == system.leaving()
                ? leaving(pullback, after)
                : entering(pullback, after, system.argument(code - system.leaving() - 1));
    }

    private Compiled leaving(Pullback pullback, List<Expr> after) {
        Map<Expr, Expr> moved = new HashMap<>();
        for (int row = 0; row < after.size(); row++) {
            moved.put(system.variables.get(row), after.get(row));
        }
        Expr loss = Vec.of(costates)
                .dot(Vec.of(Graph.substitute(system.rates, moved)))
                .negate();
        return compile(
                pullback,
                pullback.states,
                (discrete ? where(first, timing, loss) : loss).plus(pullback.time),
                KernelMode.SCALAR);
    }

    private Compiled entering(Pullback ofMap, List<Expr> after, Expr argument) {
        List<Expr> velocities = new ArrayList<>(system.rates);
        for (int row = 0; row < cutSlopes.size(); row++) {
            velocities.set(
                    row,
                    Node.of(velocities.get(row)).is(0)
                            ? constant(0)
                            : where(first, cutSlopes.get(row), velocities.get(row)));
        }
        Vec before = Vec.of(ofMap.states).concat(Vec.of(costates.subList(system.states.size(), costates.size())));
        Expr total = timing.plus(ofMap.time).plus(before.dot(Vec.of(velocities)));
        Expr multiplier = Nodes.maskedMul(
                total,
                constant(-1)
                        .over(system.alongSolution(List.of(argument), velocities)
                                .get(0)));
        var pullback = new Pullback(
                system,
                Stream.concat(after.stream(), Stream.of(argument)).toList(),
                Stream.concat(costates.stream(), Stream.of(multiplier)).toList(),
                system.model.time());
        return compile(pullback, pullback.states, constant(0), KernelMode.SCALAR);
    }

    private Compiled compile(Pullback pullback, List<Expr> earlierCostates, Expr earlierTiming, KernelMode how) {
        List<Expr> entry = new ArrayList<>(List.of(cut, variable("code"), first, second));
        entry.addAll(system.variables);
        entry.addAll(cutSlopes);
        List<Expr> shares = new ArrayList<>(earlierCostates);
        shares.add(earlierTiming);
        shares.addAll(pullback.direct);
        Kernel kernel = system.kernel(lanes)
                .input(entry)
                .input(Stream.concat(costates.stream().limit(system.states.size()), Stream.of(timing))
                        .toList())
                .output(shares)
                .output(pullback.factors)
                .compile(how);
        return new Compiled(pullback, kernel, LayerGradients.of(lanes, how, pullback.terms, 1));
    }
}
