package dev.costate.training;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameters;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A fit from a random start to random data must end with a zero slope, by differences of the closed form, or say that it did not. */
class RandomFitsTest {
    private static final int FITS = 25;
    private static final double[] TIMES = MeasuredCurve.times(0, 6, 16);

    private interface ClosedForm {
        double at(double t, double a, double b);
    }

    private record Family(String name, Consumer<ModelBuilder> equations, ClosedForm solution) {
        @Override
        public String toString() {
            return name;
        }
    }

    /** Each has powers of zero, an edge to its domain, or several minima. */
    static Stream<Family> families() {
        return Stream.of(
                new Family(
                        "power", m -> m.rate(m.state("y", 0), "a*t**b"), (t, a, b) -> a * Math.pow(t, b + 1) / (b + 1)),
                new Family(
                        "weibull",
                        m -> {
                            m.rate(m.state("x", 0), "1");
                            m.log("y", "1 - exp(-(x/a)**b)");
                        },
                        (t, a, b) -> 1 - Math.exp(-Math.pow(t / a, b))),
                new Family(
                        "root",
                        m -> m.rate(m.state("y", m.formula("b")), "-sqrt(a - 0.1)*y"),
                        (t, a, b) -> b * Math.exp(-Math.sqrt(a - 0.1) * t)),
                new Family(
                        "logistic",
                        m -> m.rate(m.state("y", 0.1), "a*y*(1 - y/b)"),
                        (t, a, b) -> b / (1 + (10 * b - 1) * Math.exp(-a * t))),
                new Family("wave", m -> m.rate(m.state("y", 0), "b*cos(a*t)"), (t, a, b) -> b * Math.sin(a * t) / a));
    }

    @ParameterizedTest
    @MethodSource("families")
    void aFitEndsWithAZeroSlopeOrSaysThatItDidNot(Family family) {
        ModelBuilder m = Model.builder(family.name());
        m.parameter("a", 1);
        m.parameter("b", 1);
        family.equations().accept(m);
        Model model = m.build();
        var random = new Random(family.name().hashCode());
        int converged = 0;
        for (int fit = 0; fit < FITS; fit++) {
            double[] truth = drawn(random);
            double[] y = Arrays.stream(TIMES)
                    .map(t -> family.solution().at(t, truth[0], truth[1]) + 0.05 * random.nextGaussian())
                    .toArray();

            FitResult result = Fit.of(model, Experiment.at(TIMES).observed("y", y))
                    .from(Parameters.of(model, drawn(random)))
                    .run();

            assertThat(result.failure().isEmpty()).isEqualTo(result.converged());
            if (result.converged()) {
                converged++;
                double[] end = result.parameters().toArray();
                for (int i = 0; i < end.length; i++) {
                    assertThat(cosine(family.solution(), y, end, i))
                            .as("the slope of fit %d at %s", fit, result.parameters())
                            .isLessThan(1e-3);
                }
            }
        }
        assertThat(converged).as("giving up must be the exception").isGreaterThanOrEqualTo(FITS * 4 / 5);
    }

    private static double[] drawn(Random random) {
        return random.doubles(2, -1, 1).map(Math::exp).toArray();
    }

    /** Between the residuals and their change with one parameter. It is zero for a parameter that has no effect. */
    private static double cosine(ClosedForm solution, double[] y, double[] p, int parameter) {
        double da = parameter == 0 ? 1e-6 * p[0] : 0;
        double db = parameter == 1 ? 1e-6 * p[1] : 0;
        double product = 0;
        double residuals = 0;
        double changes = 0;
        for (int i = 0; i < y.length; i++) {
            double residual = solution.at(TIMES[i], p[0], p[1]) - y[i];
            double change = solution.at(TIMES[i], p[0] + da, p[1] + db) - solution.at(TIMES[i], p[0] - da, p[1] - db);
            product += residual * change;
            residuals += residual * residual;
            changes += change * change;
        }
        return Math.abs(product) / Math.sqrt(residuals * Math.max(changes, 1e-18 * residuals));
    }
}
