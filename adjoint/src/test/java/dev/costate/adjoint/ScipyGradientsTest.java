package dev.costate.adjoint;

import static dev.costate.autodiff.Functions.sin;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.Direction;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every method against an outside code. The references are derivatives of solves by SciPy 1.17.1's DOP853 at rtol 1e-13, and
 * the test resource scipy-gradients.py prints them.
 */
@ParameterizedClass
@MethodSource("methods")
class ScipyGradientsTest {
    private static final Offset<Double> CLOSE = within(1e-7);

    private final Adjoint method;
    private final ModelBuilder m = Model.builder("test");

    ScipyGradientsTest(Adjoint method) {
        this.method = method;
    }

    static Stream<Adjoint> methods() {
        return HybridGradientsTest.methods();
    }

    private Gradient gradient(String running, Cost other, double stop, double... parameters) {
        Cost cost = Cost.running(m.formula(running)).plus(other);
        Model model = m.build();
        Simulation simulation = Simulation.of(model)
                .over(Scenarios.single(), Span.of(0, stop))
                .solver(Solver.tsit5().tolerances(1e-12, 1e-13));
        Gradient gradient = Objective.of(simulation, cost).adjoint(method).gradient(Parameters.of(model, parameters));
        assertThat(gradient.warnings()).isEmpty();
        return gradient;
    }

    private void declare(String... parameters) {
        for (String name : parameters) {
            m.parameter(name, 1);
        }
    }

    @Test
    void predatorsAndPrey() {
        declare("a", "b", "c", "d");
        Expr x = m.state("x", 1);
        Expr y = m.state("y", 1);
        m.rate(x, "a*x - b*x*y");
        m.rate(y, "d*x*y - c*y");

        Gradient gradient = gradient("(x - 1)**2 + sin(t)*y", Cost.terminal(x.times(y)), 4, 1.5, 1, 3, 1);

        assertThat(gradient.cost()).isCloseTo(29.8640426024, CLOSE);
        assertThat(gradient.parameters().toArray())
                .containsExactly(new double[] {1.44990816644, -9.64393510954, 25.2314020288, -85.9150986152}, CLOSE);
        assertThat(gradient.initialState(0, "x")).isCloseTo(-18.3320115463, CLOSE);
    }

    @Test
    void aPendulumDrivenByANetwork() {
        Expr x = m.state("x", 1);
        Expr v = m.state("v", 0);
        m.rate(x, v);
        m.rate(v, m.network("net", Mlp.tanh(2, 2, 1)).apply(x, v).get(0).minus(sin(x)));
        double[] weights = {0.4, -0.7, 0.9, 0.2, 0.1, -0.3, -0.6, 0.5, 0.05};

        Gradient gradient = gradient("x**2", Cost.terminal(v.times(v)), 3, weights);

        double[] expected = {
            -0.765297033909,
            -5.2997442818,
            -1.95952197961,
            4.29693162489,
            5.19586665051,
            -4.88114747706,
            -10.2107592841,
            4.6247606515,
            -15.6147107849
        };
        assertThat(gradient.cost()).isCloseTo(4.91422285656, CLOSE);
        assertThat(gradient.parameters().toArray()).containsExactly(expected, CLOSE);
        assertThat(gradient.initialState(0, "x")).isCloseTo(6.69297365689, CLOSE);
    }

    @Test
    void aBouncingBallWithDrag() {
        declare("g", "k", "e");
        Expr y = m.state("y", 2);
        Expr v = m.state("v", 0);
        m.rate(y, v);
        m.rate(v, "-g - k*v");
        m.when("bounce", "y", Direction.DOWN).set(v, "-e*v");

        Gradient gradient =
                gradient("y**2", Cost.terminal(v).plus(Cost.atEvent("bounce", m.time())), 2.5, 9.81, 0.3, 0.8);

        assertThat(gradient.cost()).isCloseTo(6.54743214026, CLOSE);
        assertThat(gradient.parameters().toArray())
                .containsExactly(new double[] {-1.4138693917, -10.139491286, 42.450158054}, CLOSE);
        assertThat(gradient.initialState(0, "y")).isCloseTo(8.9813746741, CLOSE);
    }
}
