package dev.costate.ode.internal.step;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.program.Lanes;

/** A system's rates and byproducts, compiled. Safe to share between threads. */
public final class RateKernel {
    static final Port BYPRODUCTS = new Port("byproducts");

    public final Equations equations;
    public final Lanes lanes;

    /** It has the ports of {@link Equations#kernel}, and writes {@link Ports#RATES} and {@link #BYPRODUCTS}. */
    public final Kernel kernel;

    public RateKernel(Equations equations, Lanes lanes, KernelMode mode) {
        this.equations = equations;
        this.lanes = lanes;
        kernel = equations
                .kernel(lanes)
                .relaxed()
                .output(Ports.RATES, equations.rates())
                .output(BYPRODUCTS, equations.byproducts())
                .compile(mode);
    }

    boolean isVector() {
        return kernel.isVector();
    }
}
