package dev.costate.tests;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Direction;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.training.RunLogs;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The examples in the manuals of ODEHybrid.jl, SimulationLogger.jl and SimulationLogs.jl. The examples of ODEHybrid.jl's
 * logger and of its interpd are in TimeSeriesLogTest.
 */
class PublishedExamplesTest {
    record Inner(Vec a, Vec bcd) {}

    record Nested(Mat first, Inner second, Expr third) {}

    private final ModelBuilder m = Model.builder("published");

    /** Between samples, x'' = 2x + u has the solution -u/2 + (x + u/2) cosh(wt) + (v/w) sinh(wt), with w^2 = 2. */
    @Test
    void aDiscreteControllerStabilisesAnUnstablePlant() {
        Vec x = m.state("x", Vec.constants(1, 0));
        Expr u = m.discreteState("u", 0);
        m.rate(
                x,
                Mat.constants(new double[][] {{0, 1}, {2, 0}})
                        .times(x)
                        .plus(Vec.constants(0, 1).times(u)));
        m.every(0.1).set(u, Vec.constants(-8, -4).dot(x)).run(now -> now.log("effort", now.get("u")));

        Run run = Simulation.of(m.build())
                .over(Span.of(0, 5))
                .solver(Solver.of(Method.dopri5()).tolerances(1e-11, 1e-13))
                .run()
                .get(0);

        double w = Math.sqrt(2);
        double[] exact = {1, 0};
        for (int tick = 0; tick <= 50; tick++) {
            double input = -8 * exact[0] - 4 * exact[1];
            double offset = exact[0] + input / 2;
            assertThat(run.vectorAt(tick / 10.0, "x")).containsExactly(exact, within(1e-10));
            assertThat(RunLogs.of(m.build(), run).get("effort").rows()[tick][0]).isCloseTo(input, within(1e-9));
            exact = new double[] {
                offset * Math.cosh(w / 10) + exact[1] / w * Math.sinh(w / 10) - input / 2,
                offset * w * Math.sinh(w / 10) + exact[1] * Math.cosh(w / 10)
            };
        }
    }

    static Stream<Arguments> oscillatorSolvers() {
        Method classical = Method.rungeKutta(
                "classical",
                new double[][] {{}, {0.5}, {0, 0.5}, {0, 0, 1}},
                new double[] {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6},
                new double[] {0, 0.5, 0.5, 1});
        Method pair = Method.rungeKutta(
                "pair",
                new double[][] {{}, {0.5}, {0, 0.75}, {2.0 / 9, 1.0 / 3, 4.0 / 9}},
                new double[] {2.0 / 9, 1.0 / 3, 4.0 / 9, 0},
                new double[] {7.0 / 24, 0.25, 1.0 / 3, 0.125},
                new double[] {0, 0.5, 0.75, 1});
        return Stream.of(
                        Solver.of(Method.rk4()).fixedStep(0.1),
                        Solver.of(Method.rk38()).fixedStep(0.1),
                        Solver.of(classical).fixedStep(0.1),
                        Solver.of(Method.dopri5()),
                        Solver.of(Method.dopri5()).maxStep(0.1).initialStep(0.05),
                        Solver.of(pair))
                .map(Arguments::of);
    }

    @ParameterizedTest
    @MethodSource("oscillatorSolvers")
    void eachPropagatorSolvesTheOscillator(Solver solver) {
        Vec x = m.state("x", Vec.constants(1, 0));
        m.rate(x, Vec.of(x.get(1).negate(), x.get(0)));

        Run run = Simulation.of(m.build())
                .over(Span.of(0, 10))
                .solver(solver)
                .run()
                .get(0);

        assertThat(run.vectorAt(10, "x")).containsExactly(new double[] {Math.cos(10), Math.sin(10)}, within(5e-5));
    }

    @Test
    void aNestedStateFlattensAndIsReadBack() {
        m.discreteState(
                "x",
                new Nested(
                        Mat.constants(new double[][] {{1, 3}, {4, 2}}),
                        new Inner(Vec.constants(5, 6), Vec.constants(7, 8, 9, 10)),
                        constant(3.25)));

        Run run = Simulation.of(m.build()).over(Span.of(0, 0)).run().get(0);

        assertThat(run.vector("x")[0]).containsExactly(1, 3, 4, 2, 5, 6, 7, 8, 9, 10, 3.25);
        assertThat(run.matrix("x.first")[0]).isDeepEqualTo(new double[][] {{1, 3}, {4, 2}});
        assertThat(RunLogs.of(m.build(), run).names())
                .containsExactly("x.first", "x.second.a", "x.second.bcd", "x.third");
    }

    private static void integrator(ModelBuilder scope, Vec x, Vec u) {
        scope.log("state", x);
        scope.rate(x, scope.log("input", u));
    }

    @ParameterizedTest
    @ValueSource(strings = {"linear.", ""})
    void aSubModelLogsUnderItsOwnNameOrMerged(String prefix) {
        Vec x = m.state("x", Vec.constants(1, 2, 3));
        m.log("time", m.time());
        Vec u = m.log("u", x.times(m.log("a", constant(1)).negate()));
        integrator(prefix.isEmpty() ? m : m.scope("linear"), x, u);

        Run run = Simulation.of(m.build())
                .over(Span.of(0, 0.1))
                .saving(Saving.every(0.01))
                .run()
                .get(0);

        assertThat(run.signal("time")).hasSize(11).containsExactly(run.times());
        assertThat(run.signal("a")).containsOnly(1);
        assertThat(run.vector(prefix + "state")).isDeepEqualTo(run.vector("x"));
        assertThat(run.vector(prefix + "input")).isDeepEqualTo(run.vector("u"));
        assertThat(run.vector("u")[10][2]).isCloseTo(-3 * Math.exp(-0.1), within(1e-7));
    }

    /** The manual gives no times, so each of its first rows is found by its value of a. */
    @Test
    void theLorenzSignalsPassThroughThePublishedValues() {
        Vec u = Vec.of(m.state("x", 1), m.state("y", 0), m.state("z", 0));
        m.log("a", "y - x");
        m.log("b", "z + a");
        m.rate(
                u,
                Vec.of(Stream.of("10*a", "x*(28 - z) - y", "x*y - 8/3*z")
                        .map(m::formula)
                        .toList()));
        Map<Double, Double> published = Map.of(
                -0.9986446507807255,
                -0.9986446329663776,
                -0.9851391500213387,
                -0.9851370030659728,
                -0.8795890363074045,
                -0.8794452356321748);
        published.keySet().forEach(a -> m.when(String.valueOf(a), m.formula("a").minus(a), Direction.UP));

        Run run = Simulation.of(m.build())
                .over(Span.of(0, 100))
                .solver(Solver.tsit5().tolerances(1e-11, 1e-13))
                .run()
                .get(0);

        assertThat(run.events().subList(0, 3))
                .allSatisfy(event -> assertThat(run.at(event.time(), "b"))
                        .isCloseTo(published.get(Double.valueOf(event.name())), within(1e-10)));
        assertThat(RunLogs.of(m.build(), run).scope("lorenz", "a", "b").html()).contains("\"scope\":true");
    }
}
