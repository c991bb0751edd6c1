package dev.costate.ode.internal.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.internal.tableau.OrderConditions;
import dev.costate.ode.internal.tableau.Tableau;
import dev.costate.ode.internal.tableau.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks coefficients against the Runge-Kutta order conditions, and what a user's tableau is made into. */
class TableauTest {
    private static final double[][] MIDPOINT = {{0, 0}, {0.5, 0}};

    private static Tableau tableau(String method) {
        return ((RungeKuttaMethod) Method.named(method)).tableau;
    }

    @ParameterizedTest
    @CsvSource({"tsit5, 5, 4", "dopri5, 5, 4", "bosh3, 3, 2", "vern7, 7, 6", "vern9, 9, 8"})
    void aPairHasThePublishedOrders(String name, int order, int embeddedOrder) {
        Tableau tableau = tableau(name);
        var conditions = new OrderConditions(tableau.stages());
        double[] embedded = IntStream.range(0, tableau.mainStages())
                .mapToDouble(stage ->
                        tableau.solution().slope(stage) - tableau.error().slope(stage))
                .toArray();
        assertThat(conditions.orderOf(tableau.solution().slopes())).isEqualTo(order);
        assertThat(conditions.orderOf(embedded)).isEqualTo(embeddedOrder);
        assertThat(Method.named(name).order()).isEqualTo(order);
    }

    @ParameterizedTest
    @CsvSource({"tsit5, 4", "dopri5, 4", "bosh3, 3", "rk4, 3", "vern7, 6", "vern9, 9"})
    void anInterpolantIsAMethodOfItsOrderForAShorterStep(String name, int order) {
        Tableau tableau = tableau(name);
        double fraction = 0.6;
        List<Weights> rescaled = tableau.stages().stream()
                .map(stage -> Weights.of(Arrays.stream(stage.slopes())
                        .map(weight -> weight / fraction)
                        .toArray()))
                .toList();
        double[] weights = new double[rescaled.size()];
        for (int power = 0; power <= tableau.degree(); power++) {
            for (int stage = 0; stage < weights.length; stage++) {
                weights[stage] += tableau.powers().get(power).slope(stage)
                        * Math.pow(fraction - tableau.centre(), power)
                        / fraction;
            }
        }
        assertThat(new OrderConditions(rescaled).orderOf(weights)).isEqualTo(order);
    }

    @Test
    void aLastStageThatIsTheSolutionIsUsedAgain() {
        assertThat(tableau("bosh3").mainStages()).isEqualTo(4);
        assertThat(tableau("rk4").mainStages()).isEqualTo(5);
    }

    @Test
    void aUsersHighOrderTableauGetsAnInterpolantToMatch() {
        Tableau verner = tableau("vern9");
        double[][] a = verner.stages().stream().limit(16).map(Weights::slopes).toArray(double[][]::new);
        Method method = Method.rungeKutta(
                "mine", a, Arrays.copyOf(verner.solution().slopes(), 16), Arrays.copyOf(verner.nodes(), 16));
        assertThat(method.order()).isEqualTo(9);
        var m = Model.builder("riccati");
        m.rate(m.state("x", 0.5), "x**2*cos(t)");
        Run run = Simulation.of(m.build())
                .over(Span.of(0, 3))
                .solver(Solver.of(method).fixedStep(0.1))
                .run()
                .get(0);
        for (double t = 0.013; t < 3; t += 0.17) {
            assertThat(run.at(t, "x")).isCloseTo(1 / (2 - Math.sin(t)), within(1e-12));
        }
    }

    @Test
    void aFaultyTableauIsRefusedByItsFault() {
        double[] weights = {0, 1};
        double[] nodes = {0, 0.5};
        assertThat(Method.rungeKutta("midpoint", MIDPOINT, weights, nodes).order())
                .isEqualTo(2);
        assertThatThrownBy(() -> Method.rungeKutta("m", MIDPOINT, new double[] {1}, nodes))
                .hasMessageContaining("each of the 2 nodes");
        assertThatThrownBy(() -> Method.rungeKutta("m", MIDPOINT, new double[] {0.5, 1}, nodes))
                .hasMessageContaining("add up to 1.5");
        assertThatThrownBy(() -> Method.rungeKutta("m", MIDPOINT, weights, new double[] {0, 1}))
                .hasMessageContaining("its node is 1.0");
        assertThatThrownBy(() -> Method.rungeKutta("m", new double[][] {{0, 0}, {0, 0.5}}, weights, nodes))
                .hasMessageContaining("explicit");
        assertThatThrownBy(() -> Method.rungeKutta("m", MIDPOINT, weights, weights, nodes))
                .hasMessageContaining("estimate no error");
    }
}
