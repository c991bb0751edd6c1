package dev.costate.physics.spin;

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
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One stretch of evolution, as a model whose scenario values are a binary's {@link BlackHoles#COLUMNS}, where it starts and where it ends. */
final class Leg {
    /** The results, and then how the run ended: one of these. */
    static final int DONE = 0;

    static final int STOPPED = 1;
    static final int FAILED = 2;

    private static final List<String> NAMES =
            Stream.concat(BlackHoles.COLUMNS.stream(), Stream.of("from", "to")).toList();

    /** Declares the equations and gives the results. */
    interface Equations {
        Vec declare(ModelBuilder model, BlackHoles holes, Expr from, Expr to, UnaryOperator<Expr> unlocated);
    }

    private final Equations equations;
    private final Method method;
    private final Model model;
    private final List<String> results;

    Leg(Method method, Equations equations) {
        this.method = method;
        this.equations = equations;
        model = model(Functions::noEvent);
        results = model.elements("result");
    }

    /** A run that fails in doubles is tried again in extended precision. */
    List<double[]> run(List<double[]> rows, double tolerance, int threads) {
        if (rows.isEmpty()) {
            return List.of();
        }
        List<Run> runs = simulation(model, rows)
                .solver(Solver.of(method).tolerances(tolerance, tolerance).initialStep(0.25))
                .threads(threads)
                .run();
        return IntStream.range(0, rows.size())
                .mapToObj(row -> {
                    Run run = runs.get(row);
                    double[] values = new double[results.size() + 1];
                    Arrays.setAll(
                            values,
                            i -> i < results.size()
                                    ? run.finalValue(results.get(i))
                                    : run.status() == Status.STOPPED ? STOPPED : DONE);
                    return run.status() == Status.FAILED
                                    || !Double.isFinite(Arrays.stream(values).sum())
                            ? precisely(rows.get(row))
                            : values;
                })
                .toList();
    }

    double[] precisely(double[] row) {
        Simulation simulation = simulation(model(UnaryOperator.identity()), List.<double[]>of(row))
                .solver(Solver.tsit5().maxSteps(20_000));
        PreciseRun run = PreciseSimulation.doubleDouble(simulation).run().get(0);
        double[] values = results.stream()
                .mapToDouble(name -> run.status() == Status.FAILED
                        ? Double.NaN
                        : run.finalValue(name).map(BigDecimal::doubleValue).orElse(Double.NaN))
                .toArray();
        return DoubleStream.concat(
                        Arrays.stream(values),
                        DoubleStream.of(
                                Double.isNaN(Arrays.stream(values).sum())
                                        ? FAILED
                                        : run.status() == Status.STOPPED ? STOPPED : DONE))
                .toArray();
    }

    static double[] row(double[] binary, double from, double to) {
        double[] row = Arrays.copyOf(binary, NAMES.size());
        row[row.length - 2] = from;
        row[row.length - 1] = to;
        return row;
    }

    private Model model(UnaryOperator<Expr> unlocated) {
        ModelBuilder m = Model.builder("spins");
        m.log(
                "result",
                equations.declare(
                        m,
                        BlackHoles.ofAngles(Vec.of(
                                BlackHoles.COLUMNS.stream().map(m::scenario).toList())),
                        m.scenario("from"),
                        m.scenario("to"),
                        unlocated));
        return m.build();
    }

    private static Simulation simulation(Model model, List<double[]> rows) {
        return Simulation.of(model)
                .over(Scenarios.table(NAMES, rows.toArray(double[][]::new)), Span.of(0, 1))
                .saving(Saving.ends());
    }
}
