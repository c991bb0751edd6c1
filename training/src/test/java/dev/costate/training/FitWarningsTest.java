package dev.costate.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Data and solvers that would mislead a fit are handled or named. */
class FitWarningsTest {
    private static final double[] TIMES = MeasuredCurve.times(1, 10, 10);
    /** SciPy's fit of the closed form gives k = 0.299557 and A0 = 10.0524. */
    private static final double[] AMOUNTS = {7.443, 5.57, 4.099, 2.882, 2.322, 1.698, 1.171, 0.965, 0.709, 0.527};

    private static final Model DECAY = decay();

    private static Model decay() {
        ModelBuilder m = Model.builder("decay");
        m.parameter("k", 0.2);
        m.rate(m.state("A", m.parameter("A0", 8)), "-k*A");
        m.rate(m.state("B", 0), "k*A");
        return m.build();
    }

    /** At a model file's default tolerances. */
    private static Fit fit(Model model, Experiment data) {
        return Fit.of(Simulation.of(model), List.of(data));
    }

    private static double[] constant(double value, int count) {
        double[] values = new double[count];
        Arrays.fill(values, value);
        return values;
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1e-9, 1e-12, 1e-30})
    void theUnitsOfTheDataDoNotMatter(double unit) {
        Experiment data = Experiment.at(TIMES)
                .observed("A", Arrays.stream(AMOUNTS).map(a -> a * unit).toArray());

        FitResult result = fit(DECAY, data)
                .from(Parameters.of(DECAY, new double[] {0.2, 8 * unit}))
                .run();

        assertThat(result.parameters().get("k")).isCloseTo(0.299557, within(1e-6));
        assertThat(result.converged()).isTrue();
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void aTinyStateBehindASignalIsFollowedBesideALargeOne() {
        ModelBuilder m = Model.builder("picomolar");
        m.parameter("k", 2);
        m.rate(m.state("temperature", 300), "0");
        m.rate(m.state("c", 1e-14), "-k*c");
        m.log("reading", "1e14*c");

        FitResult result = fit(m.build(), MeasuredCurve.sampled("reading", TIMES, t -> Math.exp(-0.9 * t)))
                .run();

        assertThat(result.parameters().get("k")).isCloseTo(0.9, within(1e-5));
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void aTailWithRelativeSigmasIsFollowedBelowAtol() {
        double[] times = MeasuredCurve.times(1, 40, 20);
        double[] values = Arrays.stream(times).map(t -> 3 * Math.exp(-t)).toArray();
        double[] sigmas = Arrays.stream(values).map(value -> value / 100).toArray();

        FitResult result = fit(DECAY, Experiment.at(times).observed("A", values, sigmas))
                .from(Parameters.of(DECAY, new double[] {0.95, 2}))
                .run();

        assertThat(result.parameters().toArray()).containsExactly(new double[] {1, 3}, within(1e-4));
        assertThat(result.warnings()).isEmpty();
    }

    /** The pulse has the area 0.05 sqrt(pi) times its height, and adaptive steps pass over it. */
    @Test
    void aPulseThatTheSolverMissesIsFoundByTheCheck() {
        ModelBuilder m = Model.builder("pulse");
        m.parameter("height", 1);
        m.rate(m.state("x", 1), "height*exp(-((t - 53)/0.05)**2)");
        Experiment data = MeasuredCurve.sampled(
                "x", MeasuredCurve.times(5, 100, 20), t -> t < 53 ? 1 : 1 + 0.5 * Math.sqrt(Math.PI));

        FitResult result = fit(m.build(), data).run();

        assertThat(result.parameters().get("height")).isCloseTo(10, withinPercentage(1e-3));
        assertThat(result.warnings()).singleElement().asString().contains("stricter solve", "max_step");
    }

    /** Euler's method at h = 0.5 decays by 1 - k h in a step, so it fits exp(-t) with k = 2 (1 - exp(-1/2)). */
    @Test
    void aFixedStepIsKeptButItsErrorIsNamed() {
        Simulation coarse =
                Simulation.of(DECAY).solver(Solver.of(Method.euler()).fixedStep(0.5));

        FitResult result = Fit.of(coarse, List.of(MeasuredCurve.sampled("A", TIMES, t -> Math.exp(-t))))
                .run();

        assertThat(result.parameters().get("k")).isCloseTo(2 * (1 - Math.exp(-0.5)), within(1e-8));
        assertThat(result.warnings()).singleElement().asString().contains("stricter solve", "solve.step");
    }

    @Test
    void anOutputWithoutSigmasBesideOneWithThemIsNamedUnlessItHasAWeight() {
        Experiment data = Experiment.at(TIMES)
                .observed("A", AMOUNTS, constant(0.07, 10))
                .observed("B", Arrays.stream(AMOUNTS).map(a -> 10 - a).toArray());

        assertThat(fit(DECAY, data).run().warnings()).singleElement().asString().contains("'B'", "B_sigma");
        assertThat(fit(DECAY, data).weight("B", 200).run().warnings()).isEmpty();
    }

    /** The noise has a standard deviation of 0.1. */
    @ParameterizedTest
    @CsvSource({"0.001, times too small", "10, times too large", "0.1,", "0.08,"})
    void aChiSquareFarFromItsDegreesOfFreedomIsNamed(double sigma, String complaint) {
        var random = new Random(1);
        double[] times = MeasuredCurve.times(0, 10, 40);
        double[] values = Arrays.stream(times)
                .map(t -> 100 * Math.exp(-0.3 * t) + 0.1 * random.nextGaussian())
                .toArray();

        FitResult result = fit(DECAY, Experiment.at(times).observed("A", values, constant(sigma, 40)))
                .run();

        assertThat(result.warnings())
                .hasSize(complaint == null ? 0 : 1)
                .allSatisfy(warning -> assertThat(warning).contains("chi-square", complaint));
    }

    @Test
    void yearsAreNamedUntilTheStartIsSet() {
        Fit fit = fit(DECAY, Experiment.at(MeasuredCurve.times(2001, 2010, 10)).observed("A", AMOUNTS));

        FitResult started = fit.start(2000).run();

        assertThat(fit.run().warnings()).first().asString().contains("2001.0", "solve.start");
        assertThat(started.parameters().toArray()).containsExactly(new double[] {0.299557, 10.0524}, within(1e-4));
        assertThat(started.warnings()).isEmpty();
    }

    @Test
    void aStartWithoutEffectIsNotBlamedOnTheData() {
        Experiment peak = MeasuredCurve.sampled("y", TIMES, t -> Math.exp(-Math.pow(t - 5, 2)));

        FitResult result =
                fit(MeasuredCurve.model("exp(-(t - b1)**2)", 100), peak).run();

        assertThat(result.warnings()).singleElement().asString().contains("start from other values", "their mean");
    }
}
