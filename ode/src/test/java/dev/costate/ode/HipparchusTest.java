package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every method against an independent solver, on a forced Duffing oscillator. */
class HipparchusTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "tsit5",
                "bosh3",
                "dopri5",
                "vern7",
                "vern9",
                "rodas",
                "rkn12",
                "rk4",
                "rk38",
                "mcate5",
                "yoshida6"
            })
    void agreesWithDormandPrince853(String name) {
        var duffing = new OrdinaryDifferentialEquation() {
            @Override
            public int getDimension() {
                return 2;
            }

            @Override
            public double[] computeDerivatives(double t, double[] y) {
                return new double[] {y[1], Math.cos(1.3 * t) - y[0] - Math.pow(y[0], 3)};
            }
        };
        double[] expected = new DormandPrince853Integrator(0, 1, 1e-14, 1e-14)
                .integrate(duffing, new ODEState(0, new double[] {1, 0}), 10)
                .getPrimaryState();
        ModelBuilder m = Model.builder("duffing");
        m.rate(m.state("x", 1), m.state("v", 0));
        m.rate(m.formula("v"), "cos(1.3*t) - x - x**3");
        Method method = Method.named(name);

        Run run = Simulation.of(m.build())
                .over(Span.of(0, 10))
                .solver(
                        method.isAdaptive()
                                ? Solver.of(method).tolerances(1e-12, 1e-13)
                                : Solver.of(method).fixedStep(1e-3))
                .run()
                .get(0);

        assertThat(new double[] {run.finalValue("x"), run.finalValue("v")}).containsExactly(expected, within(1e-9));
    }
}
