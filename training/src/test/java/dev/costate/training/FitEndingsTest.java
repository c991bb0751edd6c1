package dev.costate.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.ode.Direction;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Fits that meet the edge of a model's domain, a kink or a stop. */
class FitEndingsTest {
    private static final double[] TIMES = MeasuredCurve.times(0, 4, 21);
    /** A tank that drains as the root of its level, and is empty at t = 4. */
    private static final Experiment TANK = MeasuredCurve.sampled(
            "A", new double[] {0.5, 1, 2, 3, 3.5, 5, 6}, t -> Math.pow(Math.max(0, 1 - t / 4), 2));

    private final ModelBuilder m = Model.builder("endings");

    @Test
    void anOrderOfReactionIsFittedThoughTheReactantRunsOut() {
        m.parameter("k", 0.4);
        m.parameter("n", 1);
        m.rate(m.state("A", 1), "-k*A**n");

        assertSound(Fit.of(m.build(), TANK).run(), 0.5, 0.5);
    }

    @Test
    void aRunThatStopsKeepsItsLastValues() {
        m.parameter("k", 0.2);
        m.rate(m.state("A", 1), "-k*sqrt(abs(A))");
        m.when("empty", "A - 1e-9", Direction.DOWN).stop();

        assertSound(Fit.of(m.build(), TANK).run(), 0.5);
    }

    @Test
    void dataThatGoOnChangingAfterAStopAreNamed() {
        m.parameter("v", 1);
        m.rate(m.state("x", 0), "v");
        m.when("end", "t - 3.1", Direction.UP).stop();

        FitResult result =
                Fit.of(m.build(), MeasuredCurve.sampled("x", TIMES, t -> t)).run();

        assertThat(result.warnings()).singleElement().asString().contains("stops before its data end", "last 5 values");
    }

    /** With the slope held at zero, the best intercept is the mean of the data. */
    @Test
    void aFitThatEndsOnAnEdgeHasSlidAlongItAndIsNotConverged() {
        FitResult result = Fit.of(
                        MeasuredCurve.model("b1 + sqrt(b2)*t", 0, 1), MeasuredCurve.sampled("y", TIMES, t -> 3 - t))
                .run();

        assertThat(result.parameters().toArray()).containsExactly(new double[] {1, 0}, within(1e-6));
        assertThat(result.converged()).isFalse();
        assertThat(result.failure()).hasValue(result.reason());
        assertThat(result.reason()).contains("slope for 'b2' is not zero", "'y' or its derivative is not finite");
        assertThat(result.standardErrors().get("b1")).isNaN();
        assertThat(result.warnings()).isEmpty();
    }

    /** On b1 + b2 = 1 the residuals are b1 (1 - t) - 2, whose squares are least at b1 = 2 sum(1 - t) / sum((1 - t)^2) = -30/37. */
    @Test
    void anEdgeMayLieAcrossTheParameters() {
        Model model = MeasuredCurve.model("b1 + b2*t + 1e-30*log(1 - b1 - b2)", 0, 0);

        FitResult result =
                Fit.of(model, MeasuredCurve.sampled("y", TIMES, t -> 2 + t)).run();

        assertThat(result.parameters().toArray()).containsExactly(new double[] {-30.0 / 37, 67.0 / 37}, within(1e-4));
        assertThat(result.converged()).isFalse();
    }

    /** The low value at t = 2 holds the corner there. The rest is then a linear regression, solved by SciPy. */
    @Test
    void aMinimumOnAKinkIsAMinimum() {
        Experiment hinge = MeasuredCurve.sampled("y", TIMES, t -> t == 2 ? 0.7 : 1 + 2 * Math.max(0, t - 2));

        FitResult result = Fit.of(MeasuredCurve.model("b1 + b2*max(0, t - b3)", 0, 1, 1.3), hinge)
                .run();

        assertSound(result, 0.97717391, 2.01630435, 2);
        assertThat(result.reason()).contains("kink");
    }

    @Test
    void aParameterWhoseEffectVanishesAtTheMinimumHasConverged() {
        FitResult result = Fit.of(
                        MeasuredCurve.model("b1 + b2**2*t", 0, 1), MeasuredCurve.sampled("y", TIMES, t -> 3 - t))
                .run();

        assertThat(result.parameters().toArray()).containsExactly(new double[] {1, 0}, within(1e-5));
        assertThat(result.converged()).isTrue();
    }

    @Test
    void guessesFarTooSmallStillGrow() {
        assertSound(
                Fit.of(MeasuredCurve.model("b1 + b2*t", 1e-12, 1e-12), MeasuredCurve.sampled("y", TIMES, t -> 2e6 + t))
                        .run(),
                2e6,
                1);
    }

    @Test
    void aLagMovesOffItsBoundAtTheStart() {
        m.parameter("k", 1);
        m.parameter(Parameter.of("lag", 0).within(0, 10));
        m.rate(m.state("x", 1), "-k*x*(t >= lag)");
        Experiment delayed = MeasuredCurve.sampled("x", TIMES, t -> Math.exp(-1.5 * Math.max(0, t - 0.7)));

        assertSound(Fit.of(m.build(), delayed).run(), 1.5, 0.7);
    }

    @Test
    void runningOutOfIterationsIsSaidAndEachImprovementIsReported() {
        List<Double> sums = new ArrayList<>();
        List<Parameters> points = new ArrayList<>();

        FitResult result = Fit.of(
                        MeasuredCurve.model("exp(-b1*t)", 0.01),
                        MeasuredCurve.sampled("y", TIMES, t -> Math.exp(-2 * t)))
                .iterations(3)
                .onImprovement((parameters, rss) -> {
                    points.add(parameters);
                    sums.add(rss);
                })
                .run();

        assertThat(result.endings())
                .containsExactly(
                        new Ending("levenberg-marquardt", 3, false, "the fit did not converge in 3 iterations"));
        assertThat(sums).hasSize(4).isSortedAccordingTo((a, b) -> Double.compare(b, a));
        assertThat(sums.get(3)).isCloseTo(result.rss(), withinPercentage(1e-9));
        assertThat(points.get(3).toArray()).isEqualTo(result.parameters().toArray());
    }

    private static void assertSound(FitResult result, double... expected) {
        assertThat(result.parameters().toArray()).containsExactly(expected, within(1e-6));
        assertThat(result.converged()).as(result.reason()).isTrue();
        assertThat(result.warnings()).isEmpty();
    }
}
