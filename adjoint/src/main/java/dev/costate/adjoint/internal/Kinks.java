package dev.costate.adjoint.internal;

import static dev.costate.autodiff.Functions.sign;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.table.Knots;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.solve.ForwardPass;
import dev.costate.ode.internal.step.Stepper;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds where a forward step passes a kink of the rates: of abs, min, max or a linear table. The costates' rates jump there,
 * and a backward step across a jump has an error that its estimate misses many times over, so the backward pass hops it.
 *
 * <p>Only a change of side between the ends of a step is seen. The kinks of arrays, such as a relu layer's, are too many to
 * stop at, and are left to the error control.
 */
final class Kinks {
    /** A hop covers at most this share of a step times the tolerance, and need not be shorter than the other share. */
    private static final double SHARE_OF_TOLERANCE = 1e-3;

    private static final double SHORTEST_HOP = 1e-13;

    private final Lanes lanes;
    private final int count;
    private final double[] time;
    private final double[] sides;
    private final Call call;
    private final double[] known;
    private boolean prepared;

    /** Ports: the system's three, a step's record; the {@link #sides} on its interpolant. */
    static Kernel compile(ForwardKernels forward) {
        SmoothSystem system = forward.system;
        Trajectory shape = forward.scheme.newTrajectory();
        List<Expr> record = shape.recordVariables();
        Map<Expr, Expr> interpolated = new HashMap<>();
        system.states.forEach(
                state -> interpolated.put(state, shape.interpolate(record, system.model.time(), interpolated.size())));
        return system.kernel(forward.lanes)
                .input(record)
                .output(Graph.substitute(sides(system), interpolated))
                .compile(KernelMode.SCALAR);
    }

    /** For each kink, a number that changes only where it is passed. */
    static List<Expr> sides(SmoothSystem system) {
        List<Node> order = Graph.order(Graph.share(system.rates));
        List<Expr> moving = new ArrayList<>(List.of(system.model.time()));
        IntStream.range(0, system.states.size())
                .filter(row -> !Node.of(system.rates.get(row)).is(0))
                .forEach(row -> moving.add(system.states.get(row)));
        Set<Node> varying = Graph.dependents(order, moving);
        return order.stream()
                .filter(node -> node.width() == 1 && varying.contains(node))
                .<Expr>mapMulti((node, sides) -> {
                    switch (node.op()) {
                        case ABS -> sides.accept(sign(node.operand(0)));
                        case MIN, MAX -> sides.accept(sign(node.operand(0).minus(node.operand(1))));
                        default -> {
                            if (node.payload() instanceof Knots) {
                                sides.accept(node);
                            }
                        }
                    }
                })
                .toList();
    }

    Kinks(Kernel kernel, int count, Lanes lanes, double[] shared, ForwardPass forward) {
        this.lanes = lanes;
        this.count = count;
        time = lanes.allocate(1);
        sides = lanes.allocate(count);
        known = new double[count];
        call = kernel.bind(
                shared, forward.scenarioValues(), time, forward.stepper().records(), sides);
    }

    /** Takes note that the parameters or the scenarios may have changed. */
    void forget() {
        prepared = false;
    }

    /** Enters in the journals each kink of the steps that these lanes are about to take. */
    void find(Stepper stepper, int accepted, double rtol, Journal[] journals) {
        double[] atStart = stepper.byproductsAtStart();
        double[] atEnd = stepper.byproductsAtEnd();
        int changed = 0;
        for (int at = Lanes.ORIGIN; at < atStart.length; at++) {
            if (atStart[at] != atEnd[at]) {
                changed |= 1 << ((at - Lanes.ORIGIN) % lanes.count());
            }
        }
        for (int set = changed & accepted; set != 0; set &= set - 1) {
            if (!prepared) {
                call.prepare(stepper.running());
                prepared = true;
            }
            int lane = Lanes.lowest(set);
            lanes.read(atStart, lane, known, 0, count);
            bracket(lane, stepper.progress(lane).time(), stepper.stepEnd(lane), rtol, journals[lane]);
        }
    }

    private void bracket(int lane, double start, double end, double rtol, Journal journal) {
        double width = Math.max(
                Math.abs(end - start) * Math.max(SHORTEST_HOP, SHARE_OF_TOLERANCE * rtol),
                4 * Math.ulp(Math.abs(start) + Math.abs(end)));
        double margin = Math.copySign(width / 2, end - start);
        double from = start;
        // An argument that is mere rounding may change sides for ever.
        for (int found = 0; found < 4 * count && from != end && differs(lane, end); found++) {
            double inside = from;
            double outside = end;
            while (Math.abs(outside - inside) > width) {
                double middle = (inside + outside) / 2;
                if (differs(lane, middle)) {
                    outside = middle;
                } else {
                    inside = middle;
                }
            }
            journal.push(Journal.KINK, Math.abs(end - outside) > width ? outside + margin : end);
            journal.set(Journal.FIRST, Math.abs(inside - from) > width ? inside - margin : from);
            from = journal.get(Journal.TIME);
            differs(lane, from);
            lanes.read(sides, lane, known, 0, count);
        }
    }

    private boolean differs(int lane, double when) {
        time[lanes.at(0, lane)] = when;
        call.run(1 << lane);
        for (int kink = 0; kink < count; kink++) {
            if (Math.abs(sides[lanes.at(kink, lane)] - known[kink]) > 0) {
                return true;
            }
        }
        return false;
    }
}
