package dev.costate.adjoint.internal.ensemble;

import dev.costate.adjoint.internal.backward.CostateKernels;
import dev.costate.adjoint.internal.backward.TapeAdjointKernels;
import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.adjoint.internal.problem.GradientOptions;
import dev.costate.adjoint.internal.problem.MayerProblem;
import dev.costate.adjoint.internal.problem.RootSingularities;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.solve.ScenarioBlocks;
import dev.costate.ode.internal.step.Ports;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All the kernels of one problem, which its threads share. Those for gradients are compiled when first needed. */
public final class CompiledProblem {
    public final MayerProblem problem;

    /** What {@link RootSingularities#radicands} finds in the problem. */
    public final List<Expr> radicands;

    final GradientOptions options;
    final ForwardKernels forward;
    final TapeAdjointKernels tapeKernels;

    /**
     * Has the ports of {@link SmoothSystem#kernel}. From the final rows in {@link Ports#STATE}, it writes to {@link
     * Ports#RESULTS} the problem's results and then the derivative of the cost with respect to the end time.
     */
    final Kernel terminal;

    /**
     * Has the ports of {@link SmoothSystem#kernel}. From the states in {@link Ports#STATE}, it writes to {@link Ports#RESULTS}
     * their {@link RootSingularities#contact}. It is null if there are no radicands.
     */
    final @Nullable Kernel rootContact;

    private final KernelMode mode;
    private @Nullable CostateKernels costateKernels;

    /** Compiles for the simulation's size of block and kind of code. The forward pass steps by the given method. */
    CompiledProblem(MayerProblem problem, GradientOptions options, Method method, Simulation simulation) {
        this.problem = problem;
        this.options = options;
        mode = simulation.kernelMode();
        Lanes lanes = new ScenarioBlocks(simulation.scenarios().size()).lanes();
        SmoothSystem system = problem.system();
        forward = new ForwardKernels(system, method, lanes, mode);

        List<Expr> results = new ArrayList<>(problem.results());
        results.addAll(system.alongSolution(List.of(problem.cost()), system.rates));
        terminal = system.kernel(lanes)
                .input(Ports.STATE, system.variables)
                .output(Ports.RESULTS, results)
                .compile(mode);

        radicands = RootSingularities.radicands(problem);
        rootContact = radicands.isEmpty()
                ? null
                : system.kernel(lanes)
                        .input(Ports.STATE, system.states)
                        .output(Ports.RESULTS, RootSingularities.contact(system, radicands))
                        .compile(mode);
        tapeKernels = new TapeAdjointKernels(problem, forward, options.method(), mode);
    }

    synchronized CostateKernels costateKernels() {
        if (costateKernels == null) {
            costateKernels = new CostateKernels(problem, forward, options, mode);
        }
        return costateKernels;
    }

    /** Whether the forward pass's steps run on SIMD code. */
    public boolean forwardIsVector() {
        return forward.compiledMethod.isVector();
    }

    /** Whether the backward pass's steps run on SIMD code. */
    public boolean backwardIsVector() {
        return options.method() == GradientMethod.DISCRETE
                ? tapeKernels.stepsAreVector()
                : costateKernels().isVector();
    }
}
