package dev.costate.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.formats.DataTable;
import dev.costate.ode.Direction;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameter;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FitTest {
    private static final double[] TIMES =
            IntStream.rangeClosed(0, 20).mapToDouble(i -> i / 5.0).toArray();

    private final ModelBuilder m = Model.builder("fit");

    private static double[] sampled(DoubleUnaryOperator curve) {
        return Arrays.stream(TIMES).map(curve).toArray();
    }

    private Model line() {
        m.rate(m.state("y", m.parameter("intercept", 0)), m.parameter("slope", 0));
        return m.build();
    }

    /** For t = 0, 1, 2, 3 and y = 1, 3, 2, 6: the line is 0.9 + 1.4 t, with rss 4.2, a spread of t of 5 and a mean t^2 of 3.5. */
    @Test
    void aLineHasTheTextbookErrorsAndCorrelation() {
        Experiment points = Experiment.at(3, 0, 1, 2, 9);
        double[] y = {6, 1, 3, 2, Double.NaN};

        FitResult plain = Fit.of(line(), points.observed("y", y)).run();
        FitResult trusted = Fit.of(m.build(), points.observed("y", y, new double[] {2, 2, 2, 2, 0}))
                .run();

        assertThat(plain.parameters().toArray()).containsExactly(new double[] {0.9, 1.4}, within(1e-8));
        assertThat(plain.rss()).isCloseTo(4.2, within(1e-9));
        assertThat(plain.standardErrors().get("slope")).isCloseTo(Math.sqrt(2.1 / 5), within(1e-9));
        assertThat(plain.correlations().get("slope").get("intercept")).isCloseTo(-1.5 / Math.sqrt(3.5), within(1e-9));
        assertThat(trusted.rss()).isCloseTo(1.05, within(1e-9));
        assertThat(trusted.standardErrors().get("slope")).isCloseTo(2 / Math.sqrt(5), within(1e-9));
        assertThat(plain.report().html()).contains("Data and fit", "Residuals", "POINTS");
    }

    @Test
    void experimentsShareBadlyScaledParametersButNotTheirInitialStates() {
        m.parameter("k", 1e-9);
        m.parameter("gain", 1e7);
        m.scenario("dose");
        m.rate(m.state("c", 1), "-1e8*k*dose*c");
        m.log("reading", "gain*c");
        Experiment first = Experiment.at(TIMES)
                .given("dose", 1)
                .observed("c", sampled(t -> 2 * Math.exp(-0.7 * t)))
                .observed("reading", sampled(t -> 6e6 * Math.exp(-0.7 * t)));
        Experiment second =
                Experiment.at(TIMES).given("dose", 2).observed("reading", sampled(t -> 15e6 * Math.exp(-1.4 * t)));

        FitResult result = Fit.of(m.build(), first, second)
                .weight("reading", 1e-13)
                .unknownInitialStates("c")
                .run();

        Map.of("k", 7e-9, "gain", 3e6, "c(start of 0)", 2.0, "c(start of 1)", 5.0)
                .forEach((name, value) ->
                        assertThat(result.estimates().get(name)).as(name).isCloseTo(value, withinPercentage(1e-5)));
        assertThat(result.warnings()).isEmpty();
        assertThat(result.failure()).isEmpty();
    }

    @Test
    void parametersThatTheDataCannotDetermineAreNamed() {
        Stream.of("a", "b", "y0", "idle").forEach(name -> m.parameter(name, 1));
        m.rate(m.state("y", m.formula("y0")), "-a*b*y");

        FitResult result = Fit.of(
                        m.build(),
                        Experiment.at(TIMES)
                                .observed("y", sampled(t -> 3 * Math.exp(-2 * t) + 1e-3 * Math.sin(40 * t))))
                .run();

        assertThat(result.warnings()).singleElement().asString().contains("cannot determine 'a', 'b', 'idle':");
        assertThat(result.parameters().get("a") * result.parameters().get("b")).isCloseTo(2, within(1e-2));
        assertThat(result.standardErrors().get("y0")).isBetween(1e-4, 1e-2);
    }

    /** With the slope held at 1, the best intercept for y = 2t is the mean of t. */
    @Test
    void aBoundHoldsAndIsReported() {
        m.rate(
                m.state("y", m.parameter("intercept", 0)),
                m.parameter(Parameter.of("slope", 0.5).within(0, 1)));

        FitResult result = Fit.of(m.build(), Experiment.at(TIMES).observed("y", sampled(t -> 2 * t)))
                .run();

        assertThat(result.parameters().toArray()).containsExactly(new double[] {2, 1}, within(1e-8));
        assertThat(result.warnings()).singleElement().asString().contains("bound of 'slope'");
    }

    @ParameterizedTest
    @EnumSource(RobustLoss.class)
    void robustLossesShrugOffAnOutlier(RobustLoss loss) {
        FitResult result = Fit.of(line(), Experiment.at(TIMES).observed("y", sampled(t -> t == 4 ? 100 : 1 + 2 * t)))
                .loss(loss, 0.01)
                .run();

        assertThat(Math.abs(result.parameters().get("slope") - 2) < 2e-3).isEqualTo(loss != RobustLoss.SQUARES);
    }

    @Test
    void manyStartsFindAFrequencyThatOneMisses() {
        m.parameter(Parameter.of("w", 1).within(0.5, 10));
        m.rate(m.state("x", 1), m.state("v", 0));
        m.rate(m.formula("v"), "-w**2*x");
        Fit fit = Fit.of(m.build(), Experiment.at(TIMES).observed("x", sampled(t -> Math.cos(6 * t))));

        assertThat(fit.run().rss()).isGreaterThan(1);
        assertThat(fit.starts(32).run().parameters().get("w")).isCloseTo(6, within(1e-6));
    }

    @Test
    void aBounceIsFittedThroughItsEvent() {
        m.parameter("g", 9);
        m.parameter("e", 0.7);
        m.rate(m.state("y", 5), m.state("v", 0));
        m.rate(m.formula("v"), "-g");
        m.when("bounce", "y", Direction.DOWN).set(m.formula("v"), "-e*v");
        double[] times = {0.3, 0.6, 0.9, 1.2, 1.5, 1.8};

        FitResult result = Fit.of(
                        m.build(),
                        Experiment.at(times)
                                .observed(
                                        "y",
                                        Arrays.stream(times)
                                                .map(t -> t < 1 ? 5 - 5 * t * t : 5 * (t - 1) * (2 - t))
                                                .toArray()))
                .run();

        assertThat(result.parameters().toArray()).containsExactly(new double[] {10, 0.5}, within(1e-8));
    }

    private static Model lorenz(double sigma, double rho, double beta) {
        ModelBuilder lorenz = Model.builder("lorenz");
        Map.of("sigma", sigma, "rho", rho, "beta", beta).entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .forEach(entry -> lorenz.parameter(entry.getKey(), entry.getValue()));
        Vec state = Vec.of(lorenz.state("x", -8), lorenz.state("y", 7), lorenz.state("z", 27));
        lorenz.rate(
                state,
                Vec.of(Stream.of("sigma*(y - x)", "x*(rho - z) - y", "x*y - beta*z")
                        .map(lorenz::formula)
                        .toList()));
        return lorenz.build();
    }

    @ParameterizedTest
    @ValueSource(strings = {"x y z", "x z"})
    void multipleShootingRecoversLorenzWhereSingleShootingFails(String observed) {
        Run truth = Simulation.of(lorenz(10, 28, 8.0 / 3))
                .over(Span.of(0, 15))
                .solver(Solver.tsit5().tolerances(1e-12, 1e-12))
                .saving(Saving.every(0.05))
                .run()
                .get(0);
        var random = new Random(5);
        Experiment noisy = Experiment.at(truth.times());
        for (String name : observed.split(" ", -1)) {
            noisy = noisy.observed(
                    name,
                    Arrays.stream(truth.signal(name))
                            .map(value -> value + 0.5 * random.nextGaussian())
                            .toArray());
        }
        Fit fit = Fit.of(lorenz(6, 20, 4), noisy)
                .unknownInitialStates("x", "y", "z")
                .iterations(100);

        FitResult multiple = fit.segments(50).run();

        assertThat(fit.run().rss()).isGreaterThan(50 * multiple.rss());
        assertThat(multiple.failure()).isEmpty();
        assertThat(multiple.rss() / multiple.residuals().size()).isCloseTo(0.25, within(0.04));
        Map.of("sigma", 10.0, "rho", 28.0, "beta", 8.0 / 3)
                .forEach((name, value) -> assertThat(multiple.estimates().get(name))
                        .as(name)
                        .isCloseTo(value, withinPercentage(1))
                        .isCloseTo(value, within(4 * multiple.standardErrors().get(name))));
    }

    /** A linear layer can be exactly the missing term -x/2 + 1. */
    @Test
    void aNetworkLearnsAMissingTermFromRaggedExperiments() {
        Expr x = m.state("x", m.scenario("x0"));
        m.rate(x, m.network("term", Mlp.tanh(1, 1)).apply(x).get(0));
        double[] others = {0.1 + 0.2, 0.3, 0.6, 1.7};
        Experiment first = Experiment.at(TIMES)
                .given("x0", 0)
                .observed("x", sampled(t -> t == 1 ? Double.NaN : 2 - 2 * Math.exp(-t / 2)));
        Experiment second = Experiment.at(others)
                .given("x0", 5)
                .observed(
                        "x",
                        Arrays.stream(others).map(t -> 2 + 3 * Math.exp(-t / 2)).toArray());
        Fit fit = Fit.of(m.build(), first, second);
        List<Double> costs = new ArrayList<>();

        FitResult untouched = fit.stages(Lbfgs.iterations(0))
                .training(plan -> plan.listener(iteration -> costs.add(iteration.cost())))
                .run();
        FitResult result = fit.stages(Adam.rate(0.05).iterations(20).until(1), Lbfgs.iterations(60))
                .run();

        assertThat(costs.get(0)).isCloseTo(untouched.rss(), withinPercentage(1e-4));
        assertThat(result.parameters().toArray()).containsExactly(new double[] {-0.5, 1}, within(1e-5));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            when,y;0,1          | no time column
            t,why;0,1           | no column is named after a state
            t,y,y_sigma;0,1,0   | data.csv:2: 'y_sigma' must be a positive number
            t,y,Y;0,1,1         | both stand for 'y'
            t,y;-1,1            | before the start
            t,y;0,              | no measured value
            """)
    void badTablesAreRefused(String rows, String cause) {
        Model model = line();

        assertThatThrownBy(() -> Fit.of(
                                Simulation.of(model),
                                Experiment.read(
                                        DataTable.parse(rows.replace(';', '\n'), "data.csv"),
                                        model,
                                        null,
                                        column -> {}))
                        .run())
                .hasMessageContaining(cause);
    }
}
