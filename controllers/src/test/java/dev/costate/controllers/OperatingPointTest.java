package dev.costate.controllers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.SolveException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OperatingPointTest {
    private static Model pendulum() {
        ModelBuilder m = Model.builder("pendulum");
        m.parameter("torque", 0);
        m.rate(m.state("theta", 0.3), m.state("omega", 1));
        m.rate(m.formula("omega"), "torque - 10*sin(theta) - omega/2");
        return m.build();
    }

    @Test
    void trimsAndLinearisesAPendulum() {
        OperatingPoint point =
                OperatingPoint.of(pendulum(), Map.of("torque", 5.0)).trim("theta", "omega");

        LinearModel linear =
                point.linearise(List.of("theta", "omega"), List.of("torque"), List.of("cos(theta) + 2*torque"));

        assertThat(point.get("theta")).isCloseTo(Math.PI / 6, within(1e-14));
        assertThat(linear.a()[1]).containsExactly(new double[] {-5 * Math.sqrt(3), -0.5}, within(1e-13));
        assertThat(linear.b()).isDeepEqualTo(new double[][] {{0}, {1}});
        assertThat(linear.c()[0]).containsExactly(new double[] {-0.5, 0}, within(1e-14));
        assertThat(linear.d()[0]).containsExactly(2);
    }

    @Test
    void trimsToConditionsAndSaysWhenThereIsNoTrim() {
        Model model = pendulum();
        OperatingPoint start = OperatingPoint.of(model, Map.of());

        assertThat(start.trim(List.of("torque", "theta"), List.of(start.rateOf("omega"), model.formula("theta - pi/2")))
                        .get("torque"))
                .isCloseTo(10.5, within(1e-12));
        assertThatThrownBy(() -> start.with("torque", 11).trim("theta", "omega"))
                .isInstanceOf(SolveException.class)
                .hasMessageContaining("no trim was found: the rate of");
    }

    /** For a double integrator, K = (sqrt(q1), sqrt(q2 + 2 sqrt(q1))). With q = (1, 2) both poles are at -1. */
    @ParameterizedTest
    @CsvSource({"1, 1", "1, 2", "1e8, 0", "1e-8, 3"})
    void theRegulatorOfADoubleIntegrator(double q1, double q2) {
        Lqr lqr = Lqr.of(
                new double[][] {{0, 1}, {0, 0}},
                new double[][] {{0}, {1}},
                new double[][] {{q1, 0}, {0, q2}},
                new double[][] {{1}});

        assertThat(lqr.gain()[0][0]).isCloseTo(Math.sqrt(q1), withinPercentage(1e-8));
        assertThat(lqr.gain()[0][1]).isCloseTo(Math.sqrt(q2 + 2 * Math.sqrt(q1)), withinPercentage(1e-8));
    }

    @Test
    void anUnreachableUnstableModeIsRefused() {
        double[][] identity = {{1, 0}, {0, 1}};

        assertThatThrownBy(() -> Lqr.of(identity, new double[][] {{0}, {1}}, identity, new double[][] {{1}}))
                .hasMessageContaining("no regulator");
    }
}
