package dev.costate.ode;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Traced;
import java.util.List;
import org.hipparchus.CalculusFieldElement;
import org.hipparchus.analysis.differentiation.UnivariateDerivative1;
import org.hipparchus.ode.FieldOrdinaryDifferentialEquation;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.hipparchus.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HipparchusOdesTest {
    private static final Solver TIGHT = Solver.tsit5().tolerances(1e-11, 1e-11);

    /** Written as a Hipparchus user would, for any field. */
    private static final class Kepler<T extends CalculusFieldElement<T>>
            implements FieldOrdinaryDifferentialEquation<T> {
        @Override
        public int getDimension() {
            return 4;
        }

        @Override
        public T[] computeDerivatives(T time, T[] y) {
            T[] rates = MathArrays.buildArray(time.getField(), 4);
            T pull = y[0].square().add(y[1].pow(2)).sqrt().pow(-3).negate();
            rates[0] = y[2];
            rates[1] = y[3];
            rates[2] = pull.multiply(y[0]);
            rates[3] = pull.multiply(y[1]);
            return rates;
        }
    }

    private static <T extends CalculusFieldElement<T>> List<T> everyFunction(T x) {
        T big = x.abs().add(2);
        return List.of(
                x.expm1(),
                x.log1p(),
                x.asinh(),
                x.atanh(),
                big.acosh(),
                x.cbrt(),
                big.rootN(4),
                x.multiply(5).rint(),
                x.ceil(),
                big.remainder(0.7),
                x.scalb(3),
                big.copySign(x),
                x.copySign(-1),
                x.atan2(big),
                // Hipparchus drops a tiny argument of hypot, and its slope with it.
                x.add(1).hypot(big),
                x.tan(),
                x.tanh(),
                x.sinCos().cos(),
                x.sinhCosh().sinh(),
                x.toDegrees(),
                big.pow(x),
                big.pow(1.5),
                x.linearCombination(2, x, 3, big),
                x.asin(),
                x.acos(),
                x.atan(),
                big.log10(),
                big.reciprocal());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, -0.3, 1e-9, -0.93})
    void tracedFunctionsAgreeWithHipparchussOwn(double point) {
        Expr x = variable("x");
        List<Expr> values =
                everyFunction(new Traced(x)).stream().map(Traced::expr).toList();
        var expected = everyFunction(new UnivariateDerivative1(point, 1));
        double[] slopes = Evaluator.of(List.of(x), Derivatives.forward(values, List.of(x), List.of(constant(1))))
                .apply(point);
        double[] actual = Evaluator.of(List.of(x), values).apply(point);

        for (int i = 0; i < actual.length; i++) {
            assertThat(actual[i]).as("value %d", i).isCloseTo(expected.get(i).getValue(), withinPercentage(1e-12));
            assertThat(slopes[i])
                    .as("slope %d", i)
                    .isCloseTo(expected.get(i).getFirstDerivative(), within(1e-13 * (1 + Math.abs(slopes[i]))));
        }
        assertThatThrownBy(() -> new Traced(x).getReal()).hasMessageContaining("where");
    }

    @Test
    void aCircularOrbitIsTheSameInEveryDirection() {
        Model traced = HipparchusOdes.traced("kepler", new Kepler<>(), 1, 0, 0, 1);
        OrdinaryDifferentialEquation plain = HipparchusOdes.equation(traced, traced.parameters());
        Simulation called =
                Simulation.of(HipparchusOdes.called("plain", plain, 1, 0, 0, 1)).over(Span.of(0, 2));
        double[] theirs = new DormandPrince853Integrator(1e-9, 1, 1e-11, 1e-11)
                .integrate(plain, HipparchusOdes.initialState(traced, traced.parameters(), Scenarios.single(), 0, 0), 2)
                .getPrimaryState();

        assertThat(Simulation.of(traced)
                        .over(Span.of(0, 2))
                        .solver(TIGHT)
                        .run()
                        .get(0)
                        .finalValue("y[1]"))
                .isCloseTo(Math.sin(2), within(1e-9));
        assertThat(called.solver(TIGHT).run().get(0).finalValue("y[1]")).isCloseTo(Math.sin(2), within(1e-9));
        assertThat(theirs[1]).isCloseTo(Math.sin(2), within(1e-9));
        assertThatThrownBy(() -> called.solver(Solver.of(Method.named("rodas"))).run())
                .hasMessageContaining("no derivatives");
    }
}
