package dev.costate.adjoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.Direction;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every method against central differences, on small hybrid models drawn from seeds. */
class RandomModelsTest {
    private record Drawn(Model model, Cost cost) {}

    /** A forced oscillator with a random choice of a wall, a switch, a table, a sampled network and a stop. */
    private static Drawn draw(long seed) {
        var random = new SplittableRandom(seed);
        ModelBuilder m = Model.builder("random");
        for (String name : List.of("k", "c", "wall", "e", "level")) {
            m.parameter(name, random.nextDouble(0.3, 0.9));
        }
        Expr x = m.state("x", m.formula("c").plus(m.scenario("x0")));
        Expr v = m.state("v", random.nextDouble(-1, 1));
        Expr u = m.discreteState("u", 0);
        Expr force = m.formula("-6*k*sin(x) - c*v/4 + u");
        Cost cost = Cost.running(m.formula("x**2 + c*u**2")).plus(Cost.terminal(m.formula("sin(t)*v + k*x")));
        if (random.nextInt(3) > 0) {
            m.when("wall", "x + wall/3 + sin(t)/20", Direction.DOWN)
                    .set(v, "-(1 + e/4)*v + 0.3")
                    .set(u, "u + e*t/5");
            cost = cost.plus(Cost.atEvent("wall", m.formula("t*v")));
        }
        if (random.nextBoolean()) {
            force = force.plus(m.formula("where(x > level/2, -e, 0)"));
            cost = cost.plus(Cost.running(m.formula("k*(v > level)")));
        }
        if (random.nextBoolean()) {
            force = force.plus(Lookup.of(
                            List.of(Interpolation.HOLD, Interpolation.LINEAR, Interpolation.CUBIC)
                                    .get(random.nextInt(3)),
                            new double[] {0, 0.7, 1.1, 2},
                            random.doubles(4).toArray())
                    .apply(m.formula("t*(1 + c)")));
        }
        if (random.nextBoolean()) {
            m.every(random.nextDouble(0.2, 0.5))
                    .set(
                            u,
                            m.network("net", Mlp.tanh(1, 1, 1))
                                    .apply(v.plus(u))
                                    .get(0)
                                    .times(0.3));
        }
        if (random.nextInt(3) == 0) {
            m.when("end", "t + x/10 - 2 - level", Direction.UP).set(x, "x*e").stop();
        }
        m.rate(x, v);
        m.rate(v, force);
        return new Drawn(m.build(), cost.plus(Cost.at(new double[] {0.4, 1.3}, m.formula("x*v"))));
    }

    private static Objective objective(long seed, Solver solver) {
        Drawn drawn = draw(seed);
        return Objective.of(
                Simulation.of(drawn.model())
                        .over(Scenarios.grid("x0", 0.2, 0.7, seed % 2 == 0 ? 1 : 5), Span.of(0, 3))
                        .solver(solver),
                drawn.cost());
    }

    private static Parameters moved(Model model, Parameters from, double[] direction, double step) {
        double[] values = from.toArray();
        return Parameters.of(
                model,
                IntStream.range(0, values.length)
                        .mapToDouble(i -> values[i] + step * direction[i])
                        .toArray());
    }

    private static double[] differences(Objective objective, Parameters at) {
        Model model = objective.simulation().model();
        return IntStream.range(0, at.size())
                .mapToDouble(i -> {
                    double[] axis = new double[at.size()];
                    axis[i] = 1;
                    return (objective.value(moved(model, at, axis, 1e-5))
                                    - objective.value(moved(model, at, axis, -1e-5)))
                            / 2e-5;
                })
                .toArray();
    }

    static IntStream seeds() {
        return IntStream.range(0, 16);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyMethodAgreesWithFiniteDifferences(int seed) {
        Objective objective = objective(
                seed,
                Solver.of(Method.named(List.of("tsit5", "vern7", "rodas").get(seed % 3)))
                        .tolerances(1e-12, 1e-13));
        Parameters at = objective.simulation().model().parameters(seed);
        double[] expected = differences(objective, at);

        HybridGradientsTest.methods().forEach(method -> {
            Gradient gradient = objective.adjoint(method).gradient(at);
            assertThat(gradient.parameters().toArray()).as(method.name()).containsExactly(expected, within(1e-6));
            assertThat(gradient.warnings()).isEmpty();
        });
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theDiscreteMethodIsExactForCoarseSteps(int seed) {
        Objective objective = objective(
                seed,
                Solver.of(Method.named(List.of("heun", "rk4", "tsit5", "rodas", "euler")
                                .get(seed % 5)))
                        .fixedStep(0.11));
        Parameters at = objective.simulation().model().parameters(seed);

        assertThat(objective
                        .adjoint(Adjoint.discrete())
                        .gradient(at)
                        .parameters()
                        .toArray())
                .containsExactly(differences(objective, at), within(1e-6));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void hessianProductsAgreeWithDifferencesOfGradients(int seed) {
        Objective objective = objective(seed, Solver.tsit5().tolerances(1e-12, 1e-13))
                .adjoint(HybridGradientsTest.methods().toList().get(seed % 3));
        Model model = objective.simulation().model();
        Parameters at = model.parameters(seed);
        double[] direction =
                new SplittableRandom(seed).doubles(at.size(), -0.3, 0.3).toArray();
        double[] ahead = objective
                .gradient(moved(model, at, direction, 1e-5))
                .parameters()
                .toArray();
        double[] behind = objective
                .gradient(moved(model, at, direction, -1e-5))
                .parameters()
                .toArray();

        assertThat(objective.hessianTimes(at, Parameters.of(model, direction)).toArray())
                .containsExactly(
                        IntStream.range(0, at.size())
                                .mapToDouble(i -> (ahead[i] - behind[i]) / 2e-5)
                                .toArray(),
                        within(1e-5));
    }
}
