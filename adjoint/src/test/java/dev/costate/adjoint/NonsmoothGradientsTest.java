package dev.costate.adjoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.costate.autodiff.Expr;
import dev.costate.ode.Direction;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Scenarios;
import dev.costate.ode.SolveException;
import dev.costate.ode.Span;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Gradients through kinks, sliding motion, roots and switches at the start, by every method that suits them. */
@ParameterizedClass
@MethodSource("methods")
class NonsmoothGradientsTest {
    private final Adjoint method;
    private final ModelBuilder m = Model.builder("test");

    NonsmoothGradientsTest(Adjoint method) {
        this.method = method;
    }

    static Stream<Adjoint> methods() {
        return HybridGradientsTest.methods();
    }

    private Gradient gradient(Cost cost, double stop) {
        Model model = m.build();
        Setting setting = method.name().equals("interpolating") ? Setting.SCALAR_LANES : Setting.ALONE;
        return Objective.of(setting.simulation(model, Scenarios.single(), Span.of(0, stop)), cost)
                .adjoint(method)
                .gradient(model.parameters());
    }

    /** The cost, and then its slope in each parameter. */
    private void expect(Cost cost, double stop, double... expected) {
        Gradient gradient = gradient(cost, stop);
        assertThat(DoubleStream.concat(
                                DoubleStream.of(gradient.cost()),
                                Arrays.stream(gradient.parameters().toArray()))
                        .toArray())
                .containsExactly(expected, within(1e-6));
        assertThat(gradient.warnings()).isEmpty();
    }

    private void assumeReversible() {
        assumeTrue(!method.name().equals("backsolve"), "a state that has come to rest on a root cannot be reversed");
    }

    /** With the half chord a = sqrt(1 - y^2), the cost is 16/15 a^5. */
    @Test
    void aPenaltyThatOneStepWouldSpan() {
        m.parameter("y", 0.6);
        m.rate(m.state("x", 0), 1);

        expect(Cost.running(m.formula("max(0, 1 - (x - 50)**2 - y**2)**2")), 100, 16 * Math.pow(0.8, 5) / 15, -1.6384);
    }

    /** The bounce lasts pi/100 from any height. */
    @Test
    void aStiffImpact() {
        m.rate(m.state("z", m.parameter("h", 1)), m.state("v", -2));
        m.rate(m.formula("v"), "1e4*max(0, 0.1 - z)");

        expect(Cost.terminal(m.formula("z")), 1, 1.2 - Math.PI / 50, -1);
    }

    @Test
    void theJumpOfAnAngle() {
        m.rate(m.state("angle", m.parameter("start", 0)), 1);
        double last = 4 - 2 * Math.PI;

        expect(Cost.running(m.formula("atan2(sin(angle), cos(angle)) + wrap(angle)")), 4, last * last, 2 * last);
    }

    /** After three half swings the spring rests at 6 mu - x0. */
    @Test
    void dryFrictionComingToRest() {
        m.parameter("mu", 0.2);
        m.rate(m.state("x", m.parameter("x0", 1.1)), m.state("v", 0));
        m.rate(m.formula("v"), "-x - mu*sign(v)");

        expect(Cost.terminal(m.formula("x")), 20, 0.1, 6, -1);
    }

    /** The body starts to move at t = mu, and forgets any small speed that it had at the start. */
    @Test
    void dryFrictionBreakingAway() {
        m.parameter("mu", 1);
        m.rate(m.state("x", 0), m.state("v", m.parameter("v0", 0)));
        m.rate(m.formula("v"), "t - mu*sign(v)");

        expect(Cost.terminal(m.formula("x")), 3, 4.0 / 3, -2, 0);
    }

    /** From t = held on, v = (t^2 - held^2)/2 - moving (t - held). */
    @Test
    void staticFrictionAsItIsWritten() {
        m.parameter("moving", 1);
        m.parameter("held", 1.5);
        m.rate(m.state("v", 0), "t + where(v > 0, -moving, where(v < 0, moving, clamp(-t, -held, held)))");

        expect(Cost.terminal(m.formula("v")), 3, 1.875, -1.5, -0.5);
    }

    /** The blocks move as one from t = a, and apart from t = a + 2b. The upper one then has the speed b^2 + b (t - a - 2b). */
    @Test
    void twoContactsAtOnce() {
        m.parameter("a", 3);
        m.parameter("b", 1);
        Expr lower = m.state("lower", 0);
        Expr upper = m.state("upper", 0);
        m.rate(lower, "t - a*sign(lower) - b*sign(lower - upper)");
        m.rate(upper, "b*sign(lower - upper)");

        expect(Cost.terminal(upper), 7, 3, -1, 2);
    }

    @ParameterizedTest
    @CsvSource({"'where(t < tau, 1, 0)', 0, 1", "t >= tau, 2, -1", "clock > tau, 2, -1", "'max(0, t - tau) > 0', 2, -1"
    })
    void aSwitchAtTheStartHasTheSlopeOfTheSideWithinTheRun(String rate, double cost, double slope) {
        m.parameter("tau", 0);
        m.rate(m.state("clock", 0), 1);

        expect(Cost.running(m.formula(rate)), 2, cost, slope);
    }

    /** What is left at t = 2 is exp(lag - 2). */
    @Test
    void aDoseAtTheStart() {
        m.parameter("lag", 0);
        Expr amount = m.state("amount", 0);
        m.rate(amount, "-amount");
        m.when("dose", "t - lag", Direction.BOTH).set(amount, "amount + 1");

        expect(Cost.terminal(amount), 2, Math.exp(-2), Math.exp(-2));
    }

    @Test
    void aSwitchThatAnEventSetsInMotion() {
        m.parameter("lag", 1);
        Expr dose = m.discreteState("dose", 0);
        m.rate(m.state("gut", 0), dose);
        m.rate(m.state("blood", 0), "gut");
        m.when("dose", "t - lag", Direction.BOTH).set(dose, 1);

        expect(Cost.running(m.formula("blood > 0")), 3, 2, -1);
    }

    @Test
    void aRootThatStartsAtZero() {
        m.parameter("a", 2);
        m.rate(m.state("x", 0), 1);

        expect(Cost.running(m.formula("a*sqrt(x)")), 1, 4.0 / 3, 2.0 / 3);
    }

    /** The level is (1 - kt/2)^2 until it is gone, so its integral is 2/(3k). */
    @ParameterizedTest
    @ValueSource(strings = {"sqrt(level)", "sqrt(max(level, 0))", "sign(level)*abs(level)**0.5"})
    void aTankThatRunsDry(String outflow) {
        assumeReversible();
        m.parameter("k", 0.5);
        Expr level = m.state("level", 1);
        m.rate(level, "-k*" + outflow);

        expect(Cost.running(level), 30, 4.0 / 3, -8.0 / 3);
    }

    @Test
    void aStateThatNoParameterMovesOffARoot() {
        m.parameter("k", 1);
        m.rate(m.state("c", 0), "-k*c");

        expect(Cost.running(m.formula("k + c**0.8")), 1, 1, 1);
        assertThatThrownBy(() -> gradient(Cost.running(m.formula("c**0.8")), 1).initialState(0, "c"))
                .isInstanceOf(SolveException.class)
                .hasMessageContaining("infinite");
    }

    @Test
    void aParameterThatMovesAStateOffARootHasNoFiniteSlope() {
        m.rate(m.state("x", 0), m.parameter("p", 0));

        assertThatThrownBy(() -> gradient(Cost.running(m.formula("sqrt(x)")), 1))
                .isInstanceOf(SolveException.class)
                .hasMessageContaining("Infinity");
    }

    @Test
    void timingThatNoeventLeavesOutIsNamed() {
        m.parameter("tau", 0.5);
        m.rate(m.state("x", 0), "noevent(where(t < tau, 1, 0)) + noevent(t < 0.25) + noevent(abs(t - tau))");

        assertThat(gradient(Cost.terminal(m.formula("x")), 1).warnings())
                .filteredOn(warning -> warning.contains("timing"))
                .singleElement()
                .asString()
                .contains("'t < tau'", "noevent");
    }
}
