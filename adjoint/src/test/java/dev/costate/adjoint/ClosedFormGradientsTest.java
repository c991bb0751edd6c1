package dev.costate.adjoint;

import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Span;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Gradients with known answers. */
@ParameterizedClass
@EnumSource(Setting.class)
class ClosedFormGradientsTest {
    private static final Offset<Double> CLOSE = within(1e-8);

    private final Setting setting;
    private final ModelBuilder m = Model.builder("test");

    ClosedFormGradientsTest(Setting setting) {
        this.setting = setting;
    }

    @Test
    void anUnselectedBranchStaysOutOfTheGradient() {
        Expr x = m.discreteState("x", m.scenario("x0"));
        Expr f = m.formula("where(x < 1, x, sqrt(x))");
        Model model = m.build();
        Gradient gradient = Objective.of(
                        setting.simulation(model, Scenarios.of("x0", 0, -1, 4), Span.of(0, 1)),
                        Cost.running(f).plus(Cost.terminal(f.plus(x))))
                .gradient(model.parameters());
        assertThat(IntStream.range(0, 3)
                        .mapToDouble(run -> gradient.initialState(run, "x"))
                        .toArray())
                .containsExactly(new double[] {3, 3, 1.5}, CLOSE);
    }

    @Test
    void aNormAtZeroHasAFiniteSlope() {
        Vec v = Vec.of(m.state("v1", m.scenario("speed")), m.state("v2", 0), m.state("v3", 0));
        Expr c = m.parameter("c", 1);
        v.forEach(component -> m.rate(component, c.negate().times(v.norm()).times(component)));
        Model model = m.build();
        for (int i = 0; i < 3; i++) {
            Gradient atRest = Objective.of(
                            setting.simulation(model, Scenarios.of("speed", 0), Span.of(0, 1)), Cost.terminal(v.get(i)))
                    .gradient(model.parameters());
            for (int j = 0; j < 3; j++) {
                assertThat(atRest.initialState(0, "v" + (j + 1))).isEqualTo(i == j ? 1 : 0);
            }
            assertThat(atRest.parameters().get("c")).isZero();
        }
        Gradient moving = Objective.of(
                        setting.simulation(model, Scenarios.of("speed", 1), Span.of(0, 1)), Cost.terminal(v.get(0)))
                .gradient(model.parameters());
        assertThat(moving.cost()).isCloseTo(0.5, CLOSE);
        assertThat(moving.parameters().get("c")).isCloseTo(-0.25, CLOSE);
    }

    @Test
    void aFastDecayKeepsItsGradientAccurate() {
        m.parameter("k", 20);
        m.rate(m.state("x", 0), "-k*(x - 1)");
        Gradient gradient = setting.gradient(m, Cost.running(m.formula("(x - 1)**2")), 0, 5);
        assertThat(gradient.cost()).isCloseTo(0.025, within(1e-10));
        assertThat(gradient.parameters().get("k")).isCloseTo(-0.00125, within(1e-11));
    }

    @Test
    void aFeedbackGainWithACostOnItsControl() {
        m.parameter("k", 2);
        m.rate(m.state("x", 1), m.log("u", "-k*x"));
        Gradient gradient = setting.gradient(m, Cost.running(m.formula("x**2 + u**2")), 0, 25);
        assertThat(gradient.cost()).isCloseTo(1.25, CLOSE);
        assertThat(gradient.parameters().get("k")).isCloseTo(0.375, CLOSE);
    }

    @Test
    void aSpanThatRunsBackwardInTime() {
        m.parameter("p", 1);
        Expr u = m.state("u", 0.1);
        m.rate(u, "p*u");
        Gradient terminal = setting.gradient(m, Cost.terminal(u), 1, 0);
        assertThat(terminal.cost()).isCloseTo(0.1 / Math.E, CLOSE);
        assertThat(terminal.parameters().get("p")).isCloseTo(-0.1 / Math.E, CLOSE);
        // The integral from 1 to 0 is 0.1 (exp(-p) - 1) / p.
        assertThat(setting.gradient(m, Cost.running(u), 1, 0).parameters().get("p"))
                .isCloseTo(0.1 * (1 - 2 / Math.E), CLOSE);
    }

    @Test
    void droppingAMemberIsExplicitAndCounted() {
        Expr x = m.state("x", m.scenario("x0"));
        m.rate(x, square(x));
        Model model = m.build();
        Objective objective = Objective.of(
                setting.simulation(model, Scenarios.of("x0", 0.25, 0.5, 2), Span.of(0, 1)), Cost.terminal(x));
        assertThatThrownBy(() -> objective.gradient(model.parameters()))
                .isInstanceOf(SolveException.class)
                .hasMessageContainingAll("forward pass", "scenario 2", "x0 = 2.0", "blow-up");
        Gradient gradient = objective.droppingFailedRuns().gradient(model.parameters());
        assertThat(gradient.dropped())
                .containsKey(2)
                .hasSize(objective.simulation().scenarios().size() / 3);
        assertThat(gradient.cost()).isCloseTo(2.0 / 3, CLOSE);
        assertThat(gradient.initialState(0, "x")).isCloseTo(16.0 / 9, CLOSE);
        assertThat(gradient.initialState(1, "x")).isCloseTo(4, CLOSE);
    }

    @Test
    void finishedLanesStayOutOfTheGradient() {
        m.parameter("p", 1);
        m.scenario("c");
        Expr x = m.state("x", 0);
        m.rate(x, "p*sqrt(c - t)");
        Model model = m.build();
        Simulation simulation = setting.simulation(
                model, Scenarios.table(List.of("c", "T"), new double[][] {{1, 0.5}, {3, 2}}), Span.of(0, "T"));
        Map.of("c == 1", 0.430964406, "c == 3", 2.797434948).forEach((member, slope) -> {
            Gradient mean = Objective.of(simulation, Cost.terminal(x.times(model.formula(member))))
                    .gradient(model.parameters());
            assertThat(2 * mean.parameters().get("p")).isCloseTo(slope, CLOSE);
        });
    }

    @Test
    void everyTermAndTheInitialValueContribute() {
        Expr k = m.parameter("k", 0.7);
        Expr a = m.parameter("a", 2);
        Expr x = m.state("x", square(a));
        m.rate(x, "-k*x");
        Gradient gradient = setting.gradient(
                m,
                Cost.running(x).plus(Cost.terminal(k.times(x).times(m.time()))).plus(Cost.regulariser(k.pow(3))),
                0,
                2);
        double decay = Math.exp(-1.4);
        double perUnitStart = (1 - decay) / 0.7 + 1.4 * decay;
        assertThat(gradient.cost()).isCloseTo(4 * perUnitStart + 0.343, CLOSE);
        assertThat(gradient.runCost(0)).isCloseTo(4 * perUnitStart, CLOSE);
        assertThat(gradient.initialState(0, "x")).isCloseTo(perUnitStart, CLOSE);
        assertThat(gradient.parameters().get("a")).isCloseTo(4 * perUnitStart, CLOSE);
        assertThat(gradient.parameters().get("k"))
                .isCloseTo(4 * (2 * decay / 0.7 - (1 - decay) / 0.49 + 2 * decay - 2.8 * decay) + 1.47, CLOSE);
    }

    /** Neither the state nor the costate has any error here, so only the gradient's own error control sets the steps. */
    @Test
    void theGradientIsUnderErrorControlWhenTheStateIsAtRest() {
        Expr wave = sin(m.time().times(40));
        Expr x = m.state("x", 0);
        m.rate(x, m.network("net", Mlp.tanh(1, 1)).apply(wave).get(0));
        Model model = m.build();
        Objective objective =
                Objective.of(setting.simulation(model, Scenarios.single(), Span.of(0, 3)), Cost.terminal(x));
        Parameters slopes =
                objective.gradient(Parameters.of(model, new double[2])).parameters();
        assertThat(slopes.toArray()).containsExactly(new double[] {(1 - Math.cos(120)) / 40, 3}, CLOSE);
    }

    @Test
    void aTinyCostLosesNoRelativeAccuracy() {
        Expr x = m.state("x", 0);
        m.rate(x, "x");
        assertThat(setting.gradient(m, Cost.terminal(x.times(1e-20)), 0, 5).initialState(0, "x") * 1e20)
                .isCloseTo(Math.exp(5), withinPercentage(1e-6));
    }

    @Test
    void aBriefStretchOfCostIsNotSteppedOver() {
        Expr x = m.state("x", 0);
        Expr fast = m.state("fast", 0);
        m.rate(x, m.parameter("v", 1));
        m.rate(fast, "cos(20*t)");
        // The cost is 1 / v times the integral of the bump over x, which is 32/35 of its half-width.
        Gradient gradient = setting.gradient(m, Cost.running(m.formula("max(0, 1 - ((x - 3)/0.05)**2)**3")), 0, 10);
        assertThat(gradient.parameters().get("v")).isCloseTo(-0.05 * 32 / 35, within(1e-7));
    }

    @Test
    void anEmptySpanLeavesTheTerminalCost() {
        Expr x = m.state("x", 3);
        m.rate(x, x.times(m.parameter("p", 1)));
        Gradient gradient = setting.gradient(m, Cost.terminal(square(x)).plus(Cost.running(x)), 0, 0);
        assertThat(new double[] {
                    gradient.cost(),
                    gradient.initialState(0, "x"),
                    gradient.parameters().get("p")
                })
                .containsExactly(9, 6, 0);
    }
}
