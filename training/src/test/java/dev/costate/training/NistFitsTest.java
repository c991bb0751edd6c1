package dev.costate.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import org.junit.jupiter.api.Test;

/** The hardest of NIST's Statistical Reference Datasets for nonlinear regression, from both starts, against the certified values. */
class NistFitsTest {
    @Test
    void boxBod() {
        assertCertified(
                "b1*(1 - exp(-b2*t))",
                Experiment.at(1, 2, 3, 5, 7, 10).observed("y", 109, 149, 149, 191, 213, 224),
                new double[][] {{1, 1}, {100, 0.75}},
                213.80940889,
                0.54723748542);
    }

    @Test
    void mgh10() {
        double[] y = {
            34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427, 3820, 3307, 2872
        };
        assertCertified(
                "b1*exp(b2/(t + b3))",
                Experiment.at(MeasuredCurve.times(50, 125, 16)).observed("y", y),
                new double[][] {{2, 400_000, 25_000}, {0.02, 4000, 250}},
                5.6096364710e-3,
                6181.3463463,
                345.22363462);
    }

    @Test
    void mgh17() {
        double[] y = {
            0.844, 0.908, 0.932, 0.936, 0.925, 0.908, 0.881, 0.85, 0.818, 0.784, 0.751, 0.718, 0.685, 0.658, 0.628,
            0.603, 0.58, 0.558, 0.538, 0.522, 0.506, 0.49, 0.478, 0.467, 0.457, 0.448, 0.438, 0.431, 0.424, 0.42, 0.414,
            0.411, 0.406
        };
        assertCertified(
                "b1 + b2*exp(-t*b4) + b3*exp(-t*b5)",
                Experiment.at(MeasuredCurve.times(0, 320, 33)).observed("y", y),
                new double[][] {{50, 150, -100, 1, 2}, {0.5, 1.5, -1, 0.01, 0.02}},
                0.37541005211,
                1.9358469127,
                -1.4646871366,
                0.01286753464,
                0.022122699662);
    }

    /** The certified curve stands in for the 154 measurements. It has the same long, bent valley. */
    @Test
    void bennett5() {
        double[] b = {-2523.5058043, 46.736564644, 0.93218483193};
        assertCertified(
                "b1*(b2 + t)**(-1/b3)",
                MeasuredCurve.sampled(
                        "y", MeasuredCurve.times(7.447168, 12.27224, 154), t -> b[0] * Math.pow(b[1] + t, -1 / b[2])),
                new double[][] {{-2000, 50, 0.8}, {-1500, 45, 0.85}},
                b);
    }

    private static void assertCertified(String formula, Experiment data, double[][] starts, double... certified) {
        Model model = MeasuredCurve.model(formula, starts[0]);
        for (double[] start : starts) {
            FitResult result =
                    Fit.of(model, data).from(Parameters.of(model, start)).run();

            assertThat(result.converged()).as(result.reason()).isTrue();
            assertThat(result.warnings()).isEmpty();
            for (int i = 0; i < certified.length; i++) {
                assertThat(result.parameters().toArray()[i]).isCloseTo(certified[i], withinPercentage(1e-4));
            }
        }
    }
}
