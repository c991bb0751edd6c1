package dev.costate.ode.internal.hybrid.locate;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Switches;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The compiled code that an {@link EventLocator} runs, and the choice of bounds or samples for each root function. */
public final class LocatorKernels {
    /** The coefficients of the interpolant of each lane's last step. */
    static final Port STEP_RECORD = new Port("step record");

    final SmoothSystem system;
    final Lanes lanes;

    /**
     * Evaluates each root function on the interpolant. It has the ports of {@link SmoothSystem#kernel}, reads
     * {@link #STEP_RECORD} and writes {@link Ports#RESULTS}.
     */
    final Kernel onInterpolant;

    /** One for each group of root functions that are followed by bounds. */
    final List<BoundKernels> bounds = new ArrayList<>();

    /** The root functions that are followed by samples from the start. */
    final List<Integer> sampled = new ArrayList<>();

    /** The trajectory stands for the form of the method's interpolant, and need hold no steps. */
    public LocatorKernels(SmoothSystem system, Trajectory interpolant, Lanes lanes, KernelMode mode) {
        this.system = system;
        this.lanes = lanes;
        List<Expr> record = interpolant.recordVariables();
        Map<Expr, Expr> interpolated = new HashMap<>();
        for (int row = 0; row < system.variables.size(); row++) {
            interpolated.put(system.variables.get(row), interpolant.interpolate(record, system.model.time(), row));
        }
        onInterpolant = system.kernel(lanes)
                .input(STEP_RECORD, record)
                .output(Ports.RESULTS, Graph.substitute(system.rootExpressions(), interpolated))
                .compile(mode);
        groupFunctions(interpolant, mode);
    }

    /** The exits of sliding motions are costly to bound and mostly inactive, so they form a group of their own. */
    private void groupFunctions(Trajectory interpolant, KernelMode mode) {
        List<Expr> expressions = withoutNanBranches(system.rootExpressions());
        Set<ExprNode> unbounded = unbounded(expressions);
        List<Integer> slidingExits = new ArrayList<>();
        List<Integer> others = new ArrayList<>();
        for (int index = 0; index < expressions.size(); index++) {
            RootFunction function = system.rootFunctions.get(index);
            boolean asksForSamples =
                    function.isEvent() && system.eventCause(index).sampled();
            if (asksForSamples || unbounded.contains(ExprNode.of(expressions.get(index)))) {
                sampled.add(index);
            } else if (function.isSlidingExit()) {
                slidingExits.add(index);
            } else if (!function.isTime()) {
                others.add(index);
            }
        }
        for (List<Integer> group : List.of(others, slidingExits)) {
            if (!group.isEmpty()) {
                int[] functions = group.stream().mapToInt(Integer::intValue).toArray();
                bounds.add(new BoundKernels(system, interpolant, lanes, mode, expressions, functions));
            }
        }
    }

    /** Replaces each where(x == x, a, b) by a. Bounds cannot decide that test, and would take in both branches. */
    private static List<Expr> withoutNanBranches(List<Expr> expressions) {
        return List.copyOf(Graph.share(Graph.rewrite(expressions, (node, operands) -> {
            boolean testsForNan = node.op() == Op.WHERE
                    && node.operand(0).op() == Op.EQUAL
                    && node.operand(0).operand(0) == node.operand(0).operand(1);
            return testsForNan ? Nodes.widen(operands[1], node.width()) : node.with(operands);
        })));
    }

    /**
     * The nodes that cannot be bounded, because an outside operation or a jump within noevent changes during a step.
     */
    private Set<ExprNode> unbounded(List<Expr> expressions) {
        List<ExprNode> order = Graph.order(expressions);
        Set<ExprNode> varying = Graph.dependents(order, system.moving());
        List<ExprNode> opaque = order.stream()
                .filter(node -> node.op() == Op.CALL || (Switches.jumps(node) && Switches.isOptedOut(node)))
                .filter(varying::contains)
                .toList();
        return Graph.dependents(order, opaque);
    }
}
