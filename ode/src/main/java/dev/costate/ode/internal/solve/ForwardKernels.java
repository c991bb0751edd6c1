package dev.costate.ode.internal.solve;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.internal.hybrid.HybridKernels;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.step.CompiledMethod;
import dev.costate.ode.internal.step.Ports;
import org.jspecify.annotations.Nullable;

/** The code that solves a system: its initial values, the method's steps on its rates, and its instants. */
public final class ForwardKernels {
    public final Lanes lanes;
    public final CompiledMethod compiledMethod;
    public final SmoothSystem system;

    final Definition model;

    /** It has the ports of {@link SmoothSystem#kernel}, and writes the rows at the start to {@link Ports#RESULTS}. */
    final Kernel initial;

    final @Nullable HybridKernels hybrid;

    public ForwardKernels(SmoothSystem system, Method method, Lanes lanes, KernelMode mode) {
        this.system = system;
        this.lanes = lanes;
        model = system.model;
        initial = system.kernel(lanes).output(Ports.RESULTS, system.initials()).compile(mode);
        compiledMethod = Algorithm.of(method).compile(system.equations(), lanes, mode);
        hybrid = system.isHybrid() ? new HybridKernels(system, compiledMethod.newTrajectory(), lanes, mode) : null;
    }
}
