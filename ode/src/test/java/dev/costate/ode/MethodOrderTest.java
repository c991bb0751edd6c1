package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Measures orders as slopes of log error against log step, on a nonlinear, time-dependent problem with a closed form. */
class MethodOrderTest {
    /** Errors below this are mostly rounding. */
    private static final double FLOOR = 1e-13;

    private static final Model MODEL = oscillator();

    /** Its solution is x = sin(5 t), from any start. */
    private static Model oscillator() {
        var m = Model.builder("oscillator");
        Expr x = m.state("x", m.formula("sin(5*t)"));
        Expr v = m.state("v", m.formula("5*cos(5*t)"));
        m.rate(x, v);
        m.rate(v, "-25*x + 0.1*cos(t)*(x**2 - sin(5*t)**2)");
        m.log("x_error", "x - sin(5*t)");
        m.log("v_error", "v - 5*cos(5*t)");
        return m.build();
    }

    @ParameterizedTest
    @MethodSource("dev.costate.ode.MethodContractTest#methods")
    void aStepHasItsOrder(Method method) {
        assertThat(measuredOrder(method, 1)).isCloseTo(method.order(), within(0.2));
    }

    @ParameterizedTest
    @MethodSource("dev.costate.ode.MethodContractTest#methods")
    void theInterpolantHasItsOrder(Method method) {
        double[] inside = {0.15, 0.3, 0.55, 0.7, 0.9};
        // The leading error of Verner's ninth-order interpolant stays below rounding, so it measures one order too
        // high.
        // Its order conditions are checked directly.
        int shown = method.interpolantOrder() + (method.name().equals("vern9") ? 1 : 0);
        assertThat(measuredOrder(method, inside)).isCloseTo(shown, within(0.2));
    }

    /** The slope between the two shortest steps whose errors stand clear of rounding, less 1. */
    private static double measuredOrder(Method method, double... fractions) {
        double ratio = Math.pow(2, 0.25);
        double slope = Double.NaN;
        double longer = Double.NaN;
        for (double step = 0.5; step > 1e-3; step /= ratio) {
            double shorter = worstError(method, step, fractions);
            if (shorter < FLOOR) {
                break;
            }
            slope = Math.log(longer / shorter) / Math.log(ratio);
            longer = shorter;
        }
        return slope - 1;
    }

    /**
     * Optimised methods have leading error terms so small that the next term hides them. That term changes its relative
     * sign with the direction of time, so it drops out of the geometric mean of a step forward and a step back.
     */
    private static double worstError(Method method, double step, double[] fractions) {
        double worst = 0;
        for (int i = 0; i < 20; i++) {
            double start = i / 16.0;
            Simulation simulation =
                    Simulation.of(MODEL).solver(Solver.of(method).fixedStep(step));
            Run forward = simulation.over(Span.of(start, start + step)).run().get(0);
            Run back = simulation.over(Span.of(start, start - step)).run().get(0);
            for (double fraction : fractions) {
                for (String error : List.of("x_error", "v_error")) {
                    double product =
                            forward.at(start + fraction * step, error) * back.at(start - fraction * step, error);
                    worst = Math.max(worst, Math.sqrt(Math.abs(product)));
                }
            }
        }
        return worst;
    }
}
