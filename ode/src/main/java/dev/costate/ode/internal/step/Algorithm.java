package dev.costate.ode.internal.step;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Method;

/** What every {@link Method} is underneath. Each family of methods is a subclass. Algorithms compare by identity. */
public abstract class Algorithm implements Method {
    private final String name;
    private final int order;
    private final int interpolantOrder;

    protected Algorithm(String name, int order, int interpolantOrder) {
        this.name = name;
        this.order = order;
        this.interpolantOrder = interpolantOrder;
    }

    public static Algorithm of(Method method) {
        return (Algorithm) method;
    }

    /** Compiles the steps for one system. */
    public abstract CompiledMethod compile(Equations equations, Lanes lanes, KernelMode mode);

    /** Whether the method needs forces that depend on no velocity. */
    public boolean isSecondOrder() {
        return false;
    }

    /** The method for costates, whose equations are of first order and as stiff as the model's. */
    public Algorithm forCostates() {
        return this;
    }

    @Override
    public final String name() {
        return name;
    }

    @Override
    public final int order() {
        return order;
    }

    @Override
    public final int interpolantOrder() {
        return interpolantOrder;
    }

    @Override
    public final String toString() {
        return name;
    }
}
