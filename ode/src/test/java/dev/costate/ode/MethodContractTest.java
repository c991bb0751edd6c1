package dev.costate.ode;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.ode.internal.method.BuiltInMethod;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every method must do. The problem is Kepler's, with a time-dependent force where a test needs one. */
class MethodContractTest {
    /** Fehlberg's pair of order 4(5), whose last stage is not the solution. */
    static final Method FEHLBERG = Method.rungeKutta(
            "fehlberg",
            new double[][] {
                {},
                {0.25},
                {3.0 / 32, 9.0 / 32},
                {1932.0 / 2197, -7200.0 / 2197, 7296.0 / 2197},
                {439.0 / 216, -8, 3680.0 / 513, -845.0 / 4104},
                {-8.0 / 27, 2, -3544.0 / 2565, 1859.0 / 4104, -11.0 / 40}
            },
            new double[] {16.0 / 135, 0, 6656.0 / 12825, 28561.0 / 56430, -9.0 / 50, 2.0 / 55},
            new double[] {25.0 / 216, 0, 1408.0 / 2565, 2197.0 / 4104, -0.2, 0},
            new double[] {0, 0.25, 0.375, 12.0 / 13, 1, 0.5});

    static Stream<Method> methods() {
        return Stream.concat(BuiltInMethod.names().stream().map(Method::named), Stream.of(FEHLBERG));
    }

    /** Accurate to about 1e-6 on a problem whose time scale is 1. */
    static Solver accurate(Method method) {
        return method.isAdaptive()
                ? Solver.of(method).tolerances(1e-10, 1e-12)
                : Solver.of(method)
                        .fixedStep(
                                Math.min(0.02, Math.pow(1e-7, 1.0 / method.order()) * (method.order() == 1 ? 3 : 1)));
    }

    /** x'' = -x^3 plus the force that makes x = a cos(t) + 1/2 a solution. */
    static Model forced() {
        var m = Model.builder("forced");
        Expr x = m.state("x", m.scenario("a").plus(0.5));
        Expr v = m.state("v", 0);
        m.discreteState("kept", constant(0.1));
        m.rate(x, v);
        m.rate(v, "(a*cos(t) + 0.5)**3 - x**3 - a*cos(t)");
        return m.build();
    }

    @ParameterizedTest
    @MethodSource("methods")
    void solvesInBothDirectionsAndBetweenSteps(Method method) {
        for (double stop : new double[] {0.8, -0.8}) {
            Run run = Simulation.of(forced())
                    .over(Scenarios.of("a", 1), Span.of(0, stop))
                    .solver(accurate(method))
                    .saving(Saving.every(0.037))
                    .run()
                    .get(0);
            assertThat(run.status()).isEqualTo(Status.OK);
            assertThat(run.endTime()).isEqualTo(stop);
            double[] times = run.times();
            double bound = method.isAdaptive() ? 1e-8 : 1e-6;
            for (int i = 0; i < times.length; i++) {
                assertThat(run.signal("x")[i]).isCloseTo(Math.cos(times[i]) + 0.5, within(bound));
                assertThat(run.signal("v")[i]).isCloseTo(-Math.sin(times[i]), within(bound));
            }
            assertThat(run.signal("kept")).containsOnly(0.1);
        }
    }

    @ParameterizedTest
    @MethodSource("methods")
    void aLaneHasTheBitsOfASingleRun(Method method) {
        Scenarios amplitudes = Scenarios.grid("a", 0.1, 2, 19);
        Simulation simulation = Simulation.of(forced())
                .saving(Saving.every(0.3))
                .solver(
                        method.isAdaptive()
                                ? Solver.of(method)
                                : Solver.of(method).fixedStep(0.07));
        List<Run> together = simulation
                .over(amplitudes, Span.of(0, 1))
                .kernelMode(KernelMode.VECTOR)
                .run();
        for (int run : new int[] {0, 7, 18}) {
            Run alone =
                    simulation.over(amplitudes.select(run), Span.of(0, 1)).run().get(0);
            assertThat(together.get(run).signal("v")).isEqualTo(alone.signal("v"));
            assertThat(together.get(run).steps()).isEqualTo(alone.steps());
        }
    }

    @ParameterizedTest
    @MethodSource("methods")
    void anEmptySpanTakesNoSteps(Method method) {
        Run run = Simulation.of(forced())
                .over(Scenarios.of("a", 1), Span.of(0, 0))
                .solver(accurate(method))
                .saving(Saving.at(0, 0))
                .run()
                .get(0);
        assertThat(run.signal("x")).containsExactly(1.5, 1.5);
        assertThat(run.steps()).isZero();
    }

    @ParameterizedTest
    @MethodSource("methods")
    void aBlowUpFailsAndKeepsWhatCameBefore(Method method) {
        // x = 1/(1 - t)^2
        var m = Model.builder("blow-up");
        Expr x = m.state("x", 1);
        Expr v = m.state("v", 2);
        m.rate(x, v);
        m.rate(v, "6*x**2");
        Solver solver =
                method.isAdaptive() ? Solver.of(method) : Solver.of(method).fixedStep(1e-3);
        Run run = Simulation.of(m.build())
                .over(Span.of(0, 2))
                .solver(solver)
                .run()
                .get(0);
        assertThat(run.status()).isEqualTo(Status.FAILED);
        assertThat(run.endTime()).isCloseTo(1, within(0.05));
        assertThat(run.at(0.5, "x")).isCloseTo(4, within(0.05));
    }

    @ParameterizedTest
    @MethodSource("methods")
    void keepsToItsStepBudget(Method method) {
        Run run = Simulation.of(forced())
                .over(Scenarios.of("a", 1), Span.of(0, 100))
                .solver(accurate(method).maxSteps(5))
                .run()
                .get(0);
        assertThat(run.message()).contains("budget of 5 steps");
        assertThat(run.steps() + run.rejectedSteps()).isEqualTo(5);
    }
}
