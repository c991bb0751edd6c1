package dev.costate.ode;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** State events. */
class EventsTest {
    private final ModelBuilder m = Model.builder("events");

    private static double[] times(Run run) {
        return run.events().stream().mapToDouble(Event::time).toArray();
    }

    private Run run(double start, double stop) {
        return Models.tight(m.build(), start, stop).run().get(0);
    }

    /** A ball that is dropped from 5 under gravity 10. */
    private Trigger ball(Expr restitution) {
        Expr y = m.state("y", 5);
        Expr v = m.state("v", 0);
        m.rate(y, v);
        m.rate(v, -10);
        return m.when("bounce", y, Direction.DOWN).set(v, v.times(restitution).negate());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void findsEveryRootOfAPolynomialInOneStep(int sign) {
        m.rate(m.state("y", -120 * sign), "3*t**2 + 12*t - 4");
        m.when("root", "y", Direction.BOTH);

        assertThat(times(sign > 0 ? run(-8, 4) : run(4, -8)))
                .containsExactly(sign > 0 ? new double[] {-6, -2, 2} : new double[] {2, -2, -6}, within(1e-9));
    }

    @Test
    void findsTwoCrossingsThatAreAMillionthOfAStepApart() {
        m.rate(m.state("x", 0), 1);
        m.when("dip", "(x - 0.7)**2 - 1e-12", Direction.BOTH);

        assertThat(times(Simulation.of(m.build())
                        .over(Span.of(0, 2))
                        .solver(Solver.of(Method.rk4()).fixedStep(2))
                        .run()
                        .get(0)))
                .containsExactly(new double[] {0.7 - 1e-6, 0.7 + 1e-6}, within(1e-12));
    }

    static Stream<Arguments> methodsBothWays() {
        return Stream.of(
                        "tsit5",
                        "bosh3",
                        "dopri5",
                        "vern7",
                        "vern9",
                        "rodas",
                        "rkn12",
                        "heun",
                        "rk4",
                        "rk38",
                        "leapfrog",
                        "mcate5",
                        "yoshida6")
                .flatMap(name -> Stream.of(Arguments.of(name, 1), Arguments.of(name, -1)));
    }

    @ParameterizedTest
    @MethodSource("methodsBothWays")
    void anElasticBallHitsOnceEachTime(String name, int sign) {
        ball(constant(1));
        Method method = Method.named(name);
        Solver solver =
                method.isAdaptive() ? Solver.of(method) : Solver.of(method).fixedStep(0.3);

        Run run = Simulation.of(m.build())
                .over(Span.of(0, 50 * sign))
                .solver(solver)
                .run()
                .get(0);

        assertThat(times(run))
                .containsExactly(
                        IntStream.range(0, 25)
                                .mapToDouble(i -> sign * (2 * i + 1))
                                .toArray(),
                        within(1e-8));
        assertThat(run.finalValue("y")).isCloseTo(5, within(1e-8));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void anEventFiresAgainJustAfterItsReset(int sign) {
        Expr y = m.state("y", 0);
        m.rate(y, sign);
        m.when("level", "y - 1", Direction.BOTH)
                .set(m.discreteState("done", 0), 1)
                .set(y, "where(done, y, 0.999)");

        assertThat(times(run(0, 2 * sign))).containsExactly(new double[] {sign, sign * 1.001}, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({"2, -1", "2, 1", "4, -1", "4, 1"})
    void simultaneousEventsEachFireOnceInOrder(int guards, int sign) {
        Expr y = m.state("y", 0);
        m.rate(y, 0);
        IntStream.range(0, guards)
                .forEach(i -> m.when("guard" + i, m.time().minus(2.95 * sign), Direction.BOTH)
                        .set(y, "y + 2"));

        Run run = run(0, 10 * sign);

        assertThat(run.finalValue("y")).isEqualTo(2 * guards);
        assertThat(run.events()).extracting(Event::name).isSorted().hasSize(guards);
    }

    @ParameterizedTest
    @CsvSource({"0.5, 3", "0.9, 19", "0.01, 1.020202020202", "0, 1"})
    void zenoIsDiagnosedWhereTheBouncesPileUp(double restitution, double pileUp) {
        ball(constant(restitution));

        Run run = run(0, 30);

        assertThat(run.status()).isEqualTo(Status.FAILED);
        assertThat(run.message()).contains("Zeno", "bounce");
        assertThat(run.endTime()).isCloseTo(pileUp, within(1e-4));
        assertThat(Arrays.stream(run.signal("y")).min().orElseThrow()).isGreaterThan(-1e-10);
    }

    @Test
    void aDeclaredRestingModeEndsTheBounces() {
        Expr y = m.state("y", 5);
        Expr v = m.state("v", 0);
        Expr flying = m.discreteState("flying", 1);
        m.rate(y, v);
        m.rate(v, "-10*flying");
        m.when("bounce", y, Direction.DOWN)
                .set(v, "where(v < -1e-3, -v/2, 0)")
                .set(flying, "v < -1e-3")
                .set(y, 0);

        Run run = run(0, 4);

        assertThat(run.status()).isEqualTo(Status.OK);
        assertThat(run.finalValue("y")).isZero();
    }

    @Test
    void directionSelectsTheCrossings() {
        m.rate(m.state("x", 0), "cos(t)");
        for (Direction direction : Direction.values()) {
            m.when(direction.name(), "x", direction);
        }

        Run run = run(0, 7);

        assertThat(run.events()).extracting(Event::name).containsExactly("DOWN", "BOTH", "UP", "BOTH");
        assertThat(times(run)).containsExactly(new double[] {Math.PI, Math.PI, 2 * Math.PI, 2 * Math.PI}, within(1e-9));
    }

    @Test
    void aStopKeepsBothSidesOfItsReset() {
        ball(constant(0.5)).stop();

        Run run = run(0, 4);

        assertThat(run.status()).isEqualTo(Status.STOPPED);
        assertThat(run.message()).contains("bounce");
        assertThat(new double[] {run.endTime(), run.before(run.endTime(), "v"), run.finalValue("v")})
                .containsExactly(new double[] {1, -10, 5}, within(1e-12));
    }

    @Test
    void anOutputAtAnEventSeesTheValuesAfterIt() {
        Expr v = m.discreteState("v", 2);
        m.rate(m.state("x", 0), v);
        m.when("wall", "x - 10", Direction.UP).set(v, "-v");

        assertThat(Models.tight(m.build(), 0, 8)
                        .saving(Saving.at(5))
                        .run()
                        .get(0)
                        .signal("v"))
                .containsExactly(-2);
        assertThat(run(0, 5).finalValue("v")).isEqualTo(-2);
    }

    @ParameterizedTest
    @EnumSource(names = {"SCALAR", "VECTOR"})
    void eachLaneHasTheEventsThatItHasAlone(KernelMode mode) {
        ball(m.scenario("e"));
        Scenarios cases = Scenarios.grid("e", 0.3, 1, 21);
        Simulation simulation =
                Simulation.of(m.build()).over(cases, Span.of(0, 6)).kernelMode(mode);

        List<Run> together = simulation.run();

        assertThat(together).extracting(Run::status).contains(Status.OK, Status.FAILED);
        for (int i = 0; i < cases.size(); i++) {
            Run alone = simulation.over(cases.select(i), Span.of(0, 6)).run().get(0);
            assertThat(together.get(i).events()).isEqualTo(alone.events());
            assertThat(together.get(i).signal("y")).containsExactly(alone.signal("y"));
        }
    }

    @Test
    void aClockThatCarriesAGuardAcrossZeroFiresItsEvent() {
        Expr count = m.discreteState("count", 0);
        m.every(1).set(count, "count + 1");
        m.when("full", "count >= 4", Direction.UP).stop();

        assertThat(run(0, 10).events()).containsExactly(new Event("full", 3));
    }

    @Test
    void anUndefinedGuardIsAFailure() {
        m.rate(m.state("x", 1), -1);
        m.when("odd", "sqrt(x) + 1", Direction.BOTH);

        assertThat(run(0, 2).message()).contains("guard of event 'odd' is NaN");
    }
}
