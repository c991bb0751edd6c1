package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Switches within rates, and tables. */
class SwitchesTest {
    private static Run run(Model model, double start, double stop) {
        return Models.tight(model, start, stop).run().get(0);
    }

    @Test
    void aPulseIsNotSteppedOver() {
        Model pulse = Models.scalar(1, "-x + where(1 < t and t < 1.05, 20, 0)");
        double exact = Math.exp(-2) + 20 * (Math.exp(-0.95) - Math.exp(-1));

        assertThat(Simulation.of(pulse).over(Span.of(0, 2)).run().get(0).finalValue("x"))
                .isCloseTo(exact, within(1e-6));
        assertThat(run(Models.scalar(exact, "-x + where(1 < t and t < 1.05, 20, 0)"), 2, 0)
                        .finalValue("x"))
                .isCloseTo(1, within(1e-9));
    }

    @Test
    void aTableDeclaresItsBreakpoints() {
        ModelBuilder m = Model.builder("pulse");
        Expr y = m.state("y", 1);
        m.rate(
                y,
                Lookup.of(Interpolation.HOLD, new double[] {0, 1, 1.05}, new double[] {0, 20, 0})
                        .apply(m.time())
                        .minus(y));

        Run run = run(m.build(), 0, 2);

        assertThat(run.finalValue("y")).isCloseTo(0.512566929, within(1e-9));
        assertThat(run.times()).contains(1, 1.05);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1000})
    void breakpointsAtBothEndsLeaveFiniteOutputs(double stop) {
        ModelBuilder m = Model.builder("ends");
        Expr y = m.state("y", 1);
        m.rate(
                y,
                y.times(Lookup.of(Interpolation.LINEAR, new double[] {0, stop}, new double[] {-1, -1})
                        .apply(m.time())));
        m.at(0, stop).set(y, y);

        Run run = Models.tight(m.build(), 0, stop)
                .saving(Saving.at(0, stop))
                .run()
                .get(0);

        assertThat(run.times()).containsExactly(0, stop);
        assertThat(run.signal("y")).containsExactly(new double[] {1, Math.exp(-stop)}, within(1e-10));
    }

    @ParameterizedTest
    @CsvSource({
        "floor(t), 0, 3.5, 4.5",
        "floor(t), 0, -1.5, 2",
        "sign(sin(pi*t)), 0, 4.25, 0.25",
        "1 + floor(x), 0, 2, 3.6666666666666667",
        "'where(x > 0, -sqrt(x) - 1, 0)', 1, 3, 0",
        "'where(x < 1, 1, 3)', 0, 2, 4"
    })
    void piecewiseRatesAreExact(String rate, double initial, double stop, double expected) {
        Run run = run(Models.scalar(initial, rate), 0, stop);

        assertThat(run.message()).isEmpty();
        assertThat(run.finalValue("x")).isCloseTo(expected, within(1e-9));
    }

    @Test
    void aRelaySlidesUnlessFixedStepsAreToldToStepOverIt() {
        Run located = run(Models.scalar(1, "-sign(x)"), 0, 2);
        Run allowed = Simulation.of(Models.scalar(1.0004, "-noevent(sign(x))"))
                .over(Span.of(0, 2))
                .solver(Solver.of(Method.euler()).fixedStep(1e-3))
                .run()
                .get(0);

        assertThat(located.status()).isEqualTo(Status.OK);
        assertThat(located.finalValue("x")).isCloseTo(0, within(1e-14));
        // Euler's steps alternate between 0.0004 and -0.0006 from t = 1 on.
        assertThat(allowed.finalValue("x")).isCloseTo(0.0004, within(1e-12));
    }

    @Test
    void aRealNanNamesTheOperationTheSignalAndTheTime() {
        ModelBuilder m = Model.builder("tank");
        m.rate(m.state("level", 1), -1);
        m.log("speed", "sqrt(level)");
        m.log("flow", "2*speed");
        m.rate(m.state("drained", 0), "flow + where(level > 5, log(-1 - t), 0)");

        assertThat(run(m.build(), 0, 2).message())
                .contains("sqrt(-", "is NaN in signal 'speed'")
                .containsPattern("t = (0\\.99999|1\\.0)");
        assertThat(run(Models.scalar(0, "1/x"), 0, 1).message()).contains("1.00000 / 0.00000 is Infinity", "t = 0.0");
    }
}
