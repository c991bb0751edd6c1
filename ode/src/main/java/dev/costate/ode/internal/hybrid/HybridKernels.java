package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.event.EventKernels;
import dev.costate.ode.internal.hybrid.locate.LocatorKernels;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.step.Trajectory;

/** The compiled code for a system's events, switches and updates, which all threads share. */
public final class HybridKernels {
    final LocatorKernels locator;
    final EventKernels events;

    /** The trajectory stands for the form of the method's interpolant, and need hold no steps. */
    public HybridKernels(SmoothSystem system, Trajectory interpolant, Lanes lanes, KernelMode mode) {
        locator = new LocatorKernels(system, interpolant, lanes, mode);
        events = new EventKernels(system, interpolant, lanes, mode);
    }
}
