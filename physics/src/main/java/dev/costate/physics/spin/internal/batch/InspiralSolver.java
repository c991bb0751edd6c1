package dev.costate.physics.spin.internal.batch;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.PreciseSimulation;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.Status;
import dev.costate.physics.spin.BlackHoles;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Solves one set of equations for many {@link InspiralProblem}s at once. Each solution is an array of the equations'
 * results, followed by a code for how the run ended. Resume files store these arrays.
 */
public final class InspiralSolver {
    private static final int DONE = 0;
    private static final int STOPPED = 1;
    private static final int FAILED = 2;

    /**
     * Declares the equations in a model, and gives their results. {@code kinks} is to be applied to rates with kinks.
     */
    interface Equations {
        Vec declare(ModelBuilder model, BlackHoles holes, Expr from, Expr to, UnaryOperator<Expr> kinks);
    }

    private final Equations equations;
    private final Method method;
    private final Model model;
    private final List<String> results;

    InspiralSolver(Method method, Equations equations) {
        this.method = method;
        this.equations = equations;
        model = model(Functions::noEvent);
        results = model.elements("result");
    }

    public static boolean failed(double[] solution) {
        return solution[solution.length - 1] == FAILED;
    }

    /** Whether the run ended early, where the post-Newtonian series broke down. */
    public static boolean stopped(double[] solution) {
        return solution[solution.length - 1] == STOPPED;
    }

    /** Solves each problem. A run that fails in doubles is tried again in extended precision. */
    public List<double[]> solve(List<InspiralProblem> problems, double tolerance, int threads) {
        if (problems.isEmpty()) {
            return List.of();
        }
        List<Run> runs = simulation(model, problems)
                .solver(Solver.of(method).tolerances(tolerance, tolerance).initialStep(0.25))
                .threads(threads)
                .run();
        List<double[]> solutions = new ArrayList<>(problems.size());
        for (int index = 0; index < problems.size(); index++) {
            Run run = runs.get(index);
            double[] solution = new double[results.size() + 1];
            boolean usable = run.status() != Status.FAILED;
            for (int i = 0; i < results.size(); i++) {
                solution[i] = run.finalValue(results.get(i));
                usable &= Double.isFinite(solution[i]);
            }
            solution[results.size()] = ending(run.status());
            solutions.add(usable ? solution : solvePrecisely(problems.get(index)));
        }
        return Collections.unmodifiableList(solutions);
    }

    /** Solves one problem in double-double arithmetic. */
    public double[] solvePrecisely(InspiralProblem problem) {
        Simulation simulation = simulation(model(UnaryOperator.identity()), List.of(problem))
                .solver(Solver.tsit5().maxSteps(20_000));
        PreciseRun run = PreciseSimulation.doubleDouble(simulation).run().get(0);
        double[] solution = new double[results.size() + 1];
        for (int i = 0; i < results.size(); i++) {
            solution[i] = run.status() == Status.FAILED
                    ? Double.NaN
                    : run.finalValue(results.get(i))
                            .map(BigDecimal::doubleValue)
                            .orElse(Double.NaN);
        }
        solution[results.size()] = Double.isNaN(Arrays.stream(solution).sum()) ? FAILED : ending(run.status());
        return solution;
    }

    private static int ending(Status status) {
        return status == Status.STOPPED ? STOPPED : DONE;
    }

    private Model model(UnaryOperator<Expr> kinks) {
        ModelBuilder m = Model.builder("spins");
        BlackHoles holes = BlackHoles.ofAngles(
                Vec.of(BlackHoles.COLUMNS.stream().map(m::scenario).toList()));
        m.log("result", equations.declare(m, holes, m.scenario("from"), m.scenario("to"), kinks));
        return m.build();
    }

    private static Simulation simulation(Model model, List<InspiralProblem> problems) {
        double[][] rows = problems.stream().map(InspiralProblem::row).toArray(double[][]::new);
        return Simulation.of(model)
                .over(Scenarios.table(InspiralProblem.COLUMNS, rows), Span.of(0, 1))
                .saving(Saving.ends());
    }
}
