package dev.costate.ode.internal.solve;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import dev.costate.ode.internal.step.StepKernels;
import dev.costate.ode.internal.step.Tableau;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The code that solves a model: its initial values, its rates, and the method's steps. */
public final class ForwardKernels {
    final Definition model;
    final Lanes lanes;
    final Tableau tableau;
    /** What to call each equation: the states, then the integrals. */
    final List<String> descriptions = new ArrayList<>();
    /** Ports: the model's three; state. */
    final Kernel initial;
    /** Ports: the model's three, state; rates. */
    final Kernel rates;

    final StepKernels steps;

    /** Each integrand adds an equation that starts at zero and is under error control like any other. */
    public ForwardKernels(Definition model, Named integrands, Tableau tableau, Lanes lanes, KernelMode mode) {
        this.model = model;
        this.lanes = lanes;
        this.tableau = tableau;
        model.stateNames().forEach(name -> descriptions.add("'" + name + "'"));
        descriptions.addAll(integrands.names());
        List<Expr> starts = new ArrayList<>(model.initials());
        starts.addAll(Collections.nCopies(integrands.size(), constant(0)));
        List<Expr> slopes = new ArrayList<>(model.rates());
        slopes.addAll(integrands.values());
        initial = model.kernel(lanes).output(starts).compile(KernelMode.SCALAR);
        rates = model.kernel(lanes)
                .relaxed()
                .input(model.states())
                .output(slopes)
                .compile(mode);
        steps = new StepKernels(tableau, lanes, mode, size(), (int)
                slopes.stream().filter(slope -> !Node.of(slope).is(0)).count());
    }

    /** The number of equations. */
    public int size() {
        return descriptions.size();
    }

    public boolean isVector() {
        return rates.isVector();
    }

    public Trajectory newTrajectory() {
        return new Trajectory(size(), tableau.interpolantDegree());
    }
}
