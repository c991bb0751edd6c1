package dev.costate.ode.internal.step;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Method;
import org.jspecify.annotations.Nullable;

/** What every {@link Method} is underneath. Algorithms compare by identity. */
public final class Algorithm implements Method {
    /** How the slopes come from the rates. */
    enum Family {
        EXPLICIT,
        LINEARLY_IMPLICIT,
        SECOND_ORDER
    }

    final Family family;
    final Tableau tableau;
    final LinearStages.@Nullable Coefficients linear;
    private final String name;
    private final int order;
    private final int interpolantOrder;

    Algorithm(
            String name,
            int order,
            int interpolantOrder,
            Family family,
            Tableau tableau,
            LinearStages.@Nullable Coefficients linear) {
        this.name = name;
        this.order = order;
        this.interpolantOrder = interpolantOrder;
        this.family = family;
        this.tableau = tableau;
        this.linear = linear;
    }

    public static Algorithm of(Method method) {
        return (Algorithm) method;
    }

    /** Compiles the steps for one system. */
    public Scheme compile(Equations equations, Lanes lanes, KernelMode mode) {
        return new Scheme(this, equations, lanes, mode);
    }

    /** The method for costates, whose equations are of first order and as stiff as the model's. */
    public Algorithm forCostates() {
        return family == Family.SECOND_ORDER
                ? Catalogue.named(order > 7 ? "vern9" : order > 5 ? "vern7" : "tsit5")
                : this;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public int order() {
        return order;
    }

    @Override
    public int interpolantOrder() {
        return interpolantOrder;
    }

    @Override
    public boolean isAdaptive() {
        return tableau.error() != null;
    }

    @Override
    public String toString() {
        return name;
    }
}
