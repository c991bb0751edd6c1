package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.ode.internal.linear.LinearSolve;
import dev.costate.ode.internal.linear.MatrixPattern;
import dev.costate.ode.internal.step.DenseStepper;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.StepWorkspace;
import java.util.ArrayList;
import java.util.List;

/** A Rosenbrock method compiled for one system, with the system's exact Jacobian. */
final class CompiledRosenbrock extends CompiledRungeKutta {
    static final Port JACOBIAN = new Port("Jacobian");
    static final Port TIME_DERIVATIVE = new Port("time derivative");

    /** The stages of a Rosenbrock method are no quadrature rule, so integrals take Gauss's rule of three points. */
    static final double[] GAUSS_NODES = {0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)};

    private static final double[] GAUSS_WEIGHTS = {5.0 / 18, 4.0 / 9, 5.0 / 18};

    final MatrixPattern pattern;

    /** It has the ports of {@link Equations#kernel}, and writes {@link #JACOBIAN} and {@link #TIME_DERIVATIVE}. */
    final Kernel derivatives;

    /** It also reads {@link #JACOBIAN}, and writes the pattern's entries to {@link Ports#RESULTS}. */
    final Kernel matrix;

    /**
     * For each stage but the last, the kernel that also reads {@link Ports#RATES} and {@link #TIME_DERIVATIVE}, and writes the
     * right-hand side to {@link Ports#RESULTS}.
     */
    final List<Kernel> rightHandSides = new ArrayList<>();

    private final RosenbrockMethod method;
    private final Jacobian jacobian;

    CompiledRosenbrock(RosenbrockMethod method, StepKernelBuilder builder) {
        super(method, builder, builder.stages());
        this.method = method;
        Equations equations = builder.equations;
        StepFormulas formulas = builder.formulas;
        jacobian = new Jacobian(equations);
        pattern = method.pattern(jacobian, equations.size());
        derivatives = builder.compile(equations
                .kernel(builder.lanes)
                .relaxed()
                .output(JACOBIAN, jacobian.entries)
                .output(TIME_DERIVATIVE, jacobian.timeDerivatives));

        Expr entries = variable("entries", pattern.entries());
        matrix = builder.compile(builder.kernel()
                .input(JACOBIAN, entries)
                .output(Ports.RESULTS, RosenbrockMethod.matrixEntries(entries, formulas.step)));

        Expr stageRates = variable("rates", equations.size());
        Expr timeDerivative = variable("timeDerivative", equations.size());
        Expr drift = jacobian.isAutonomous() ? constant(0) : timeDerivative;
        for (int stage = 0; stage < tableau.last(); stage++) {
            Expr side = method.rightHandSide(stage, stageRates, formulas.slopes, drift, formulas.step);
            rightHandSides.add(builder.compile(builder.kernel()
                    .input(Ports.RATES, stageRates)
                    .input(TIME_DERIVATIVE, timeDerivative)
                    .output(Ports.RESULTS, side)));
        }
    }

    @Override
    public DenseStepper newStepper(StepWorkspace workspace) {
        return RosenbrockStepper.of(this, workspace);
    }

    @Override
    public double[] quadratureWeights() {
        return GAUSS_WEIGHTS.clone();
    }

    @Override
    RungeKuttaGraph.SlopeRule slopeRule(StepFormulas formulas) {
        Expr entries = RosenbrockMethod.matrixEntries(atStart(jacobian.entries, formulas), formulas.step);
        Expr timeDerivative = atStart(jacobian.timeDerivatives, formulas);
        var system = new LinearSolve(pattern);
        return (stage, stageRates) -> {
            if (stage >= tableau.last()) {
                return stageRates;
            }
            Expr side = method.rightHandSide(stage, stageRates, formulas.slopes, timeDerivative, formulas.step);
            return system.solve(side, entries);
        };
    }

    private Expr atStart(List<Expr> scalars, StepFormulas formulas) {
        List<Expr> point = RungeKuttaGraph.elements(List.of(formulas.state));
        return array(RungeKuttaGraph.at(rates().equations, scalars, formulas.start, point));
    }
}
