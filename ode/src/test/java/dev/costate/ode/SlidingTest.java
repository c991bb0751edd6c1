package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Motion along switches, against closed forms of Filippov's solutions. */
class SlidingTest {
    private final ModelBuilder m = Model.builder("sliding");

    private Run run(double stop) {
        return Models.tight(m.build(), 0, stop).run().get(0);
    }

    private void body(double position, String acceleration) {
        m.rate(m.state("x", position), m.state("v", 0));
        m.rate(m.formula("v"), acceleration);
    }

    /** Each half swing is 0.4 shorter than the last: from 1.1 to -0.7, 0.3 and 0.1, where the spring is too weak. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.2*sign(v)",
                "where(v > 0, 0.2, -0.2)",
                "where(v > 0, 0.2, where(v < 0, -0.2, 0))",
                "0.1*sign(v) - 0.1*sign(-3*v)",
                "0.2*v/abs(v)",
                "0.4*(v >= 0) - 0.2"
            })
    void dryFrictionBringsASpringToRest(String friction) {
        m.rate(m.state("x", 1.1), m.state("v", -1e-12));
        m.rate(m.formula("v"), "-x - (" + friction + ")");

        Run run = run(20);

        assertThat(run.message()).isEmpty();
        assertThat(run.finalValue("x")).isCloseTo(0.1, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(strings = {"tsit5", "bosh3", "vern9", "rodas", "rk4"})
    void aBodyAtRestBreaksAwayWhenThePushExceedsTheFriction(String name) {
        body(0, "t - sign(v)");
        Method method = Method.named(name);
        Solver solver =
                method.isAdaptive() ? Solver.of(method) : Solver.of(method).fixedStep(0.4);

        Run run = Simulation.of(m.build())
                .over(Span.of(0, 3))
                .solver(solver)
                .run()
                .get(0);

        assertThat(run.finalValue("x")).isCloseTo(4.0 / 3, within(1e-6));
    }

    /** The push exceeds the friction for 2 sqrt(ln 2) widths, and is over long before one step of a body at rest would be. */
    @Test
    void aBriefPushIsNotMissed() {
        body(0, "2*exp(-((t - 50)/0.01)**2) - sign(v)");
        m.when("moves", "v - 1e-4", Direction.UP);

        Run run = run(100);

        assertThat(run.events()).hasSize(1);
        assertThat(run.events().get(0).time()).isBetween(50 - 0.01 * Math.sqrt(Math.log(2)), 50.0);
        assertThat(run.finalValue("v")).isCloseTo(0, within(1e-12));
    }

    /** The floor holds both blocks until t = 3. They then move as one, until the upper one needs more than its friction of 1 at t = 5. */
    @Test
    void twoContactsHoldAtOnceAndGiveWayInTurn() {
        Expr lower = m.state("lower", 0);
        Expr upper = m.state("upper", 0);
        m.rate(lower, "t - 3*sign(lower) - sign(lower - upper)");
        m.rate(upper, "sign(lower - upper)");

        Run run = run(7);

        assertThat(new double[] {
                    run.at(2.9, "lower"), run.at(4, "upper"), run.finalValue("lower"), run.finalValue("upper")
                })
                .containsExactly(new double[] {0, 0.25, 5, 3}, within(1e-9));
    }

    @Test
    void aStateFollowsACurvedSurface() {
        Expr x = m.state("x", 2);
        Expr y = m.state("y", 0);
        m.rate(x, "-y - x*sign(x**2 + y**2 - 1)");
        m.rate(y, "x - y*sign(x**2 + y**2 - 1)");

        Run run = run(50);

        assertThat(new double[] {run.finalValue("x"), run.finalValue("y")})
                .containsExactly(new double[] {Math.cos(50), Math.sin(50)}, within(1e-8));
    }

    /** The limit leaves the relay 1 of its 5, so the state holds until the push reaches that. */
    @Test
    void aLimitAfterTheRelayActsOnEachSide() {
        assertThat(Models.tight(Models.scalar(0, "t - clamp(5*sign(x), -4, 1)"), 0, 3)
                        .run()
                        .get(0)
                        .finalValue("x"))
                .isCloseTo(2, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({"0.5 - floor(x), 3.2, 5, 1", "sign(x), 1, -2, 0", "'-noevent(where(x > 0.5, 1, -1))', 1, 2, 0.5"})
    void anyJumpCanHoldAState(String rate, double initial, double stop, double expected) {
        assertThat(Models.tight(Models.scalar(initial, rate), 0, stop)
                        .run()
                        .get(0)
                        .finalValue("x"))
                .isCloseTo(expected, within(1e-12));
    }

    @Test
    void anUpdateTakesAStateOffItsSurfaceOrWeakensTheHold() {
        Expr x = m.state("x", 0);
        Expr push = m.discreteState("push", 0.5);
        m.rate(x, "push - sign(x)");
        m.at(1).set(x, 1);
        m.at(4).set(push, -3);

        Run run = run(5);

        assertThat(new double[] {run.at(2, "x"), run.at(3.5, "x"), run.finalValue("x")})
                .containsExactly(new double[] {0.5, 0, -2}, within(1e-12));
    }

    @ParameterizedTest
    @EnumSource(names = {"SCALAR", "VECTOR"})
    void eachLaneSlidesAsItDoesAlone(KernelMode mode) {
        Scenarios cases = Scenarios.grid("x0", -2, 2, 9);
        Simulation simulation = Simulation.of(Models.ensemble("1.5*sin(t) - sign(x)"))
                .over(cases, Span.of(0, 12))
                .kernelMode(mode);

        List<Run> together = simulation.run();

        for (int i = 0; i < cases.size(); i++) {
            Run alone = simulation.over(cases.select(i), Span.of(0, 12)).run().get(0);
            assertThat(together.get(i).status()).isEqualTo(Status.OK);
            assertThat(together.get(i).signal("x")).containsExactly(alone.signal("x"));
        }
    }

    /** The twisting controller reaches the origin in a finite time, by ever faster turns around it. */
    @Test
    void chatterThatCannotSlideNamesTheSwitchAsItWasWritten() {
        m.rate(m.state("x", 1), m.state("v", 0));
        m.log("error", "x - 0.25*x");
        m.rate(m.formula("v"), "-where(error > 0, 2, -2) - sign(v)");

        assertThat(run(20).message())
                .contains("chattering", "'error > 0' in the rate of 'v'")
                .doesNotContain("noevent");
    }

    @Test
    void switchesWhoseEffectsMultiplyDoNotSlideTogether() {
        Expr a = m.state("a", 1);
        Expr b = m.state("b", 5);
        m.rate(a, "-sign(a)");
        m.rate(b, "-sign(b)*(2 + sign(a))");

        assertThat(run(10).message()).contains("'sign(b)'", "already slides along another switch");
    }

    /** A tank that drains as the n-th power of its level, from 1, is empty at t = 1/(1 - n). */
    @ParameterizedTest
    @ValueSource(strings = {"-sqrt(x)", "-x**0.2", "-x**0.8", "-sqrt(max(x, 0))", "-sign(x)*sqrt(abs(x))"})
    void aLevelThatDrainsAsItsRootStaysEmpty(String rate) {
        Run run =
                Simulation.of(Models.scalar(1, rate)).over(Span.of(0, 20)).run().get(0);

        assertThat(run.message()).isEmpty();
        assertThat(run.finalValue("x")).isCloseTo(0, within(1e-12));
    }
}
