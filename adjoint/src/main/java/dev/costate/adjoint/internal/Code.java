package dev.costate.adjoint.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.solve.ForwardKernels;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All the kernels of one {@link Problem}, which its threads share. Those for gradients are compiled when first needed. */
final class Code {
    final Problem problem;
    final Settings settings;
    final ForwardKernels forward;
    /** Ports: the system's three, the last rows; the results, and then how the first changes with the end time. */
    final Kernel total;

    final ReversalKernels reversal;
    final int kinks;
    final @Nullable Kernel kinkSides;

    private final KernelMode mode;
    private @Nullable BackwardKernels backward;

    Code(Problem problem, Settings settings, Method method, Lanes lanes, KernelMode mode) {
        this.problem = problem;
        this.settings = settings;
        this.mode = mode;
        SmoothSystem system = problem.system();
        List<Expr> sides = settings.strategy().interpolates() ? Kinks.sides(system) : List.of();
        kinks = sides.size();
        forward = new ForwardKernels(system, sides, method, lanes, mode);
        kinkSides = kinks == 0 ? null : Kinks.compile(forward);
        List<Expr> results = new ArrayList<>(problem.results());
        results.addAll(system.alongSolution(results.subList(0, 1), system.rates));
        total = system.kernel(lanes).input(system.variables).output(results).compile(KernelMode.SCALAR);
        reversal = new ReversalKernels(problem, forward, settings.strategy().kind(), mode);
    }

    synchronized BackwardKernels backward() {
        if (backward == null) {
            backward = new BackwardKernels(problem, forward, settings, mode);
        }
        return backward;
    }

    /** Whether the steps of both passes run on SIMD code. */
    boolean isVector() {
        return forward.scheme.isVector()
                && (settings.strategy().kind() == Strategy.Kind.DISCRETE
                        ? reversal.stepsAreVector()
                        : backward().scheme.isVector());
    }
}
