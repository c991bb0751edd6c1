package dev.costate.ode.internal.solve;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.ModelException;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.RateKernel;
import java.util.List;
import java.util.stream.IntStream;

/** The code that solves a model on a grid. */
final class GridKernels {
    /** Only its initial values and its signals are used. */
    final ForwardKernels forward;

    final RateKernel rates;

    /** It has the ports of {@link Equations#kernel}, and writes the states as the model's trigger sets them to {@link Ports#RESULTS}. */
    final Kernel correction;

    GridKernels(Definition model, Lanes lanes, KernelMode mode) {
        List<Expr> corrected = correctedStates(model);
        SmoothSystem system = SmoothSystem.of(model, Solver.of(Method.euler()).fixedStep(1));
        forward = new ForwardKernels(system, Method.euler(), lanes, KernelMode.SCALAR);

        // A grid locates nothing, so it takes the rates as they were written, with their switches.
        var equations = new Equations(
                system.shared,
                model.scenarioValues(),
                List.of(),
                model.time(),
                model.states(),
                model.rates(),
                IntStream.range(0, model.states().size()).mapToObj(model::kind).toList(),
                List.of(),
                system::describeRow,
                model::describe,
                List::of);
        rates = new RateKernel(equations, lanes, mode);
        correction = equations
                .kernel(lanes)
                .relaxed()
                .output(Ports.RESULTS, corrected)
                .compile(mode);
    }

    private static List<Expr> correctedStates(Definition model) {
        List<Rule> rules = model.rules();
        if (rules.isEmpty()) {
            return model.states();
        }
        Rule rule = rules.get(0);
        boolean canStop = !ExprNode.of(rule.results().get(0)).is(0);
        if (rules.size() > 1
                || !rule.cause().equals(new Cause.Steps(1))
                || !rule.actions().isEmpty()
                || canStop) {
            throw new ModelException("a grid cannot run " + rule.description()
                    + ": it takes one trigger, which sets states after every step");
        }
        return rule.map(model.states());
    }
}
