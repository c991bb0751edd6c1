package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.array;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.step.CompiledMethod;
import dev.costate.ode.internal.step.RateKernel;
import dev.costate.ode.internal.step.StepGraph;
import dev.costate.ode.internal.step.Trajectory;
import dev.costate.ode.internal.tableau.Tableau;
import java.util.Arrays;
import java.util.List;

/** What the compiled form of every Runge-Kutta method has. Its kernels have the ports of {@link StepKernelBuilder}. */
abstract class CompiledRungeKutta implements CompiledMethod {
    final Tableau tableau;

    /** For each stage after the first, the kernel of its time and state. */
    final List<Kernel> stages;

    final Kernel errorControl;
    final Kernel interpolant;

    private final RungeKuttaMethod method;
    private final List<RowGroup> groups;
    private final RateKernel rates;

    CompiledRungeKutta(RungeKuttaMethod method, StepKernelBuilder builder, List<Kernel> stages) {
        this.method = method;
        this.stages = stages;
        tableau = method.tableau;
        groups = builder.formulas.groups;
        errorControl = builder.errorControl();
        interpolant = builder.interpolant();
        rates = builder.rates;
    }

    @Override
    public final Algorithm algorithm() {
        return method;
    }

    @Override
    public final RateKernel rates() {
        return rates;
    }

    @Override
    public final int errorOrder() {
        return tableau.errorOrder();
    }

    @Override
    public final Trajectory newTrajectory() {
        return new Trajectory(rates.equations.size(), tableau.degree(), tableau.centre());
    }

    /** Where the slopes are the rates themselves, the stages are a quadrature rule with the weights of the solution. */
    @Override
    public double[] quadratureWeights() {
        return Arrays.copyOf(tableau.solution().slopes(), tableau.last());
    }

    @Override
    public final StepGraph stepGraph(List<Expr> rows, List<Expr> rowRates, Expr start, Expr end) {
        var formulas = new StepFormulas(groups, start, end, end.minus(start), array(rows));
        return new RungeKuttaGraph(tableau, rates.equations, formulas, rowRates, slopeRule(formulas));
    }

    /** How the slopes of a step's graph come from its rates. */
    RungeKuttaGraph.SlopeRule slopeRule(StepFormulas formulas) {
        return (stage, stageRates) -> stageRates;
    }
}
