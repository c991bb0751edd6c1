package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Expr;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How long a stable step is, on the damped oscillator whose poles have the size 1. */
class StabilityTest {
    @ParameterizedTest
    @ValueSource(doubles = {0.42, 0.5, 0.7, 0.9, 1})
    void stable4DampsUpToStepsTwoAndAHalfTimesThoseOfTsit5(double damping) {
        for (double step = 0.5; step <= 8.8; step += 0.415) {
            assertThat(amplitudeAfterManySteps(Method.stable4(), damping, step))
                    .as("at the step %s", step)
                    .isLessThan(10);
        }
        assertThat(amplitudeAfterManySteps(Method.tsit5(), damping, 3.7)).isGreaterThan(1e6);
    }

    private static double amplitudeAfterManySteps(Method method, double damping, double step) {
        ModelBuilder m = Model.builder("oscillator");
        Expr x = m.state("x", 1);
        Expr v = m.state("v", 0);
        m.rate(x, v);
        m.rate(v, x.plus(v.times(2 * damping)).negate());
        Run run = Simulation.of(m.build())
                .solver(Solver.of(method).fixedStep(step))
                .over(Span.of(0, 300 * step))
                .run()
                .get(0);
        return Math.hypot(run.finalValue("x"), run.finalValue("v"));
    }
}
