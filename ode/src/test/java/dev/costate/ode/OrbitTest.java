package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The second-order methods on Kepler's problem, with a period of 2 pi and an energy of -1/2. */
class OrbitTest {
    private static Model kepler(String drag) {
        var m = Model.builder("kepler");
        m.constant("e", 0.5);
        Expr x = m.state("x", m.formula("1 - e"));
        Expr y = m.state("y", 0);
        Expr vx = m.state("vx", 0);
        Expr vy = m.state("vy", m.formula("sqrt((1 + e)/(1 - e))"));
        m.rate(x, vx);
        m.rate(y, vy);
        m.rate(vx, "-x/norm(x, y)**3");
        m.rate(vy, "-y/norm(x, y)**3" + drag);
        m.log("energy_error", "abs((vx**2 + vy**2)/2 - 1/norm(x, y) + 0.5)");
        return m.build();
    }

    @Test
    void theNystromPairClosesAnOrbitInFewStepsAndInterpolatesAsWell() {
        Run run = Simulation.of(kepler(""))
                .over(Span.of(0, 2 * Math.PI))
                .solver(Solver.of(Method.rkn12()).tolerances(1e-13, 1e-13))
                .saving(Saving.every(0.01))
                .run()
                .get(0);
        assertThat(run.finalValue("x")).isCloseTo(0.5, within(1e-13));
        assertThat(run.finalValue("y")).isCloseTo(0, within(1e-12));
        assertThat(run.steps()).isLessThan(40);
        assertThat(Arrays.stream(run.signal("energy_error")).max().orElseThrow())
                .isLessThan(1e-12);
    }

    @ParameterizedTest
    @CsvSource({"leapfrog, 1e-2", "mcate5, 1e-6", "yoshida6, 1e-6"})
    void symplecticEnergyErrorStaysBoundedOverAHundredThousandOrbits(String method, double bound) {
        double[] errors = Simulation.of(kepler(""))
                .over(Span.of(0, 2e5 * Math.PI))
                .solver(Solver.of(Method.named(method)).fixedStep(0.0625))
                .saving(Saving.every(10))
                .run()
                .get(0)
                .signal("energy_error");
        double early = Arrays.stream(errors, 0, errors.length / 20).max().orElseThrow();
        double late = Arrays.stream(errors, errors.length * 19 / 20, errors.length)
                .max()
                .orElseThrow();
        assertThat(early).isLessThan(bound);
        assertThat(late).isLessThan(1.1 * early);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rkn12", "leapfrog", "mcate5", "yoshida6"})
    void aVelocityDependentForceIsRefusedByName(String method) {
        Simulation simulation = Simulation.of(kepler(" - 0.1*vx"))
                .over(Span.of(0, 1))
                .solver(Solver.of(Method.named(method)).fixedStep(0.1));
        assertThatThrownBy(simulation::run)
                .hasMessageContainingAll(method, "velocity-dependent", "the rate of 'vy' depends on 'vx'");
    }
}
