package dev.costate.ode.internal.solve;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.internal.hybrid.HybridKernels;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.step.Scheme;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The code that solves a system: its initial values, the method's steps on its rates, and its instants. */
public final class ForwardKernels {
    public final Lanes lanes;
    public final Scheme scheme;
    public final SmoothSystem system;

    final Definition model;
    /** Ports: the system's three; the rows. */
    final Kernel initial;

    final @Nullable HybridKernels hybrid;

    private @Nullable Kernel signals;

    public ForwardKernels(SmoothSystem system, List<Expr> byproducts, Method method, Lanes lanes, KernelMode mode) {
        this.system = system;
        this.lanes = lanes;
        model = system.model;
        initial = system.kernel(lanes).output(system.initials()).compile(KernelMode.SCALAR);
        scheme = Algorithm.of(method).compile(system.equations(byproducts), lanes, mode);
        hybrid = system.isHybrid() ? new HybridKernels(system, scheme.newTrajectory(), lanes, mode) : null;
    }

    /** For one lane. Ports: the system's three, the kept rows; the signals. */
    synchronized Kernel signals() {
        if (signals == null) {
            signals = system.kernel(Lanes.ONE)
                    .input(system.variables.subList(0, system.outputs.keptRows()))
                    .output(system.outputs.signals().values())
                    .compile(KernelMode.SCALAR);
        }
        return signals;
    }
}
