package dev.costate.ode.internal.solve;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.Scheme;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The code that solves a model: its initial values, and the method's steps on its rates. */
public final class ForwardKernels {
    final Definition model;
    final Lanes lanes;

    /** Ports: the model's three; state. */
    final Kernel initial;

    public final Scheme scheme;

    /** Each integrand adds an equation that starts at zero and is under error control like any other. */
    public ForwardKernels(Definition model, Named integrands, Method method, Lanes lanes, KernelMode mode) {
        this.model = model;
        this.lanes = lanes;
        List<String> descriptions = new ArrayList<>();
        model.stateNames().forEach(name -> descriptions.add("'" + name + "'"));
        descriptions.addAll(integrands.names());
        List<Expr> starts = new ArrayList<>(model.initials());
        starts.addAll(Collections.nCopies(integrands.size(), constant(0)));
        List<Expr> slopes = new ArrayList<>(model.rates());
        slopes.addAll(integrands.values());
        initial = model.kernel(lanes).output(starts).compile(KernelMode.SCALAR);
        scheme = Algorithm.of(method)
                .compile(
                        new Equations(
                                model.layout().variables(),
                                model.scenarioValues(),
                                List.of(),
                                model.time(),
                                model.states(),
                                slopes,
                                List.of(),
                                descriptions::get),
                        lanes,
                        mode);
    }
}
