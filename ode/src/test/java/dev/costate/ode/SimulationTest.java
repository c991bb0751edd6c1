package dev.costate.ode;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SimulationTest {
    /** x' = x^2 cos t from x(0) = 1/2. */
    private static final Model RICCATI = Models.scalar(0.5, "x**2*cos(t)");

    private static double riccati(double t) {
        return 1 / (2 - Math.sin(t));
    }

    @Test
    void theMeasuredOrderIsFive() {
        assertThat(Math.log(worstError(1.0 / 64) / worstError(1.0 / 128)) / Math.log(2))
                .isCloseTo(5, within(0.2));
    }

    /** Tsit5's leading error terms are so small that its order shows only at short steps. */
    private static double worstError(double step) {
        Run run = Simulation.of(Models.scalar(1, "-2*t*x**2"))
                .over(Span.of(0, 5))
                .solver(Solver.tsit5().fixedStep(step))
                .run()
                .get(0);
        double[] x = run.signal("x");
        double[] t = run.times();
        return IntStream.range(0, t.length)
                .mapToDouble(i -> Math.abs(x[i] - 1 / (1 + t[i] * t[i])))
                .max()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"1e-4, 7", "1e-7, 7", "1e-10, 7", "1e-7, -7"})
    void savedAndDenseValuesFollowTheTolerance(double rtol, double stop) {
        Run run = Simulation.of(RICCATI)
                .over(Span.of(0, stop))
                .solver(Solver.tsit5().tolerances(rtol, rtol))
                .saving(Saving.every(0.1).dense())
                .run()
                .get(0);
        assertThat(run.times()).hasSize(71);
        assertThat(run.signal("x"))
                .containsExactly(
                        Arrays.stream(run.times()).map(SimulationTest::riccati).toArray(), within(30 * rtol));
        assertThat(run.at(stop / 3, "x")).isCloseTo(riccati(stop / 3), within(30 * rtol));
        assertThatThrownBy(() -> run.at(2 * stop, "x")).hasMessageContaining("outside the run");
    }

    @Test
    void saveTimesAreDecimalAndKeepTheStop() {
        assertThat(Saving.every(2.3).times(0, 10)).containsExactly(0, 2.3, 4.6, 6.9, 9.2, 10);
        assertThat(Saving.every(0.1).times(0.4, 0)).containsExactly(0.4, 0.3, 0.2, 0.1, 0);
        assertThat(Saving.every(1.0 / 3).times(0, 1)).hasSize(4);
    }

    @Test
    void listedTimesMayRepeatAndComeInAnyOrder() {
        Run run = Models.tight(Models.scalar(1, "-x"), 0, 2)
                .saving(Saving.at(1, 0, 0.5, 0, 1))
                .run()
                .get(0);
        assertThat(run.times()).containsExactly(0, 0, 0.5, 1, 1);
        assertThat(run.signal("x"))
                .containsExactly(new double[] {1, 1, Math.exp(-0.5), Math.exp(-1), Math.exp(-1)}, within(1e-10));
        assertThat(run.finalValue("x")).isCloseTo(Math.exp(-2), within(1e-10));
        assertThatThrownBy(
                        () -> Models.tight(RICCATI, 0, 2).saving(Saving.at(3)).run())
                .hasMessageContaining("3.0 lies outside the span");
    }

    @Test
    void anEmptySpanTakesNoStep() {
        Run run = Models.tight(RICCATI, 0, 0).saving(Saving.at(0, 0)).run().get(0);
        assertThat(run.signal("x")).containsExactly(0.5, 0.5);
        assertThat(run.steps()).isZero();
        assertThat(run.status()).isEqualTo(Status.OK);
    }

    @Test
    void signalsComeFromStoredStatesAndLeaveTheStepsAlone() {
        ModelBuilder m = Model.builder("regulator");
        Expr x = m.state("x", 1);
        m.rate(x, m.log("u", "-2*x"));
        m.log("tenth", "t/10");
        Run run =
                Models.tight(m.build(), 0, 3).saving(Saving.at(0, 0.5, 3)).run().get(0);
        assertThat(run.signal("u"))
                .containsExactly(new double[] {-2, -2 * Math.exp(-1), -2 * Math.exp(-6)}, within(1e-10));
        assertThat(run.finalValue("tenth")).isEqualTo(0.3);
        assertThat(run.steps())
                .isEqualTo(Models.tight(Models.scalar(1, "-2*x"), 0, 3)
                        .run()
                        .get(0)
                        .steps());
        assertThatThrownBy(() -> run.signal("tenht")).hasMessageContaining("did you mean 'tenth'?");
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-4, -1e-4, 0.3})
    void theModelIsNeverCalledOutsideTheSpan(double stop) {
        Operation two = new Operation() {
            @Override
            public int outputs() {
                return 1;
            }

            @Override
            public void evaluate(double[][] inputs, double[][] outputs, int count) {
                assertThat(inputs[0][0] / stop + 0.0).isBetween(0.0, 1.0);
                outputs[0][0] = 2;
            }

            @Override
            public Expr pullback(Expr input, Expr output, Expr cotangent) {
                return constant(0);
            }
        };
        ModelBuilder m = Model.builder("guarded");
        Expr y = m.state("y", 1);
        m.rate(y, y.times(two.apply(m.time())));
        assertThat(Models.tight(m.build(), 0, stop).run().get(0).finalValue("y"))
                .isCloseTo(Math.exp(2 * stop), within(1e-11));
    }

    @Test
    void aLateStartAndTinyScalesNeedNoCare() {
        assertThat(Models.tight(Models.scalar(1, "-x"), 1e9, 1e9 + 1)
                        .run()
                        .get(0)
                        .finalValue("x"))
                .isCloseTo(Math.exp(-1), within(1e-10));
        assertThat(Models.tight(Models.scalar(1, "-1e20*x"), 0, 1e-20)
                        .run()
                        .get(0)
                        .finalValue("x"))
                .isCloseTo(Math.exp(-1), within(1e-10));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            x**2 | 1 | blow-up
            log(x - 2) | 0 | the rate of 'x' is NaN at the start
            sqrt(0.5 - t) | 0.5 | 'x' or its rate stops being finite
            1e306 | 179.769313 | stops being finite
            """)
    void aFailureSaysWhatWentWrongAndKeepsThePartialSolution(String rate, double time, String cause) {
        Run run = Models.tight(Models.scalar(1, rate), 0, 200).run().get(0);
        assertThat(run.status()).isEqualTo(Status.FAILED);
        assertThat(run.message()).contains(cause);
        assertThat(run.endTime()).isCloseTo(time, within(1e-6));
        assertThat(run.signal("x")).startsWith(1).endsWith(run.finalValue("x"));
    }

    @Test
    void anExhaustedBudgetIsAFailure() {
        Run run = Models.tight(RICCATI, 0, 1e4)
                .solver(Solver.tsit5().maxSteps(50))
                .run()
                .get(0);
        assertThat(run.message()).contains("budget of 50 steps", "'x'");
        assertThat(run.steps() + run.rejectedSteps()).isEqualTo(50);
    }
}
