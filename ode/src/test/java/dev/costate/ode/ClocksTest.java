package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clocks, callbacks and actions. */
class ClocksTest {
    private final ModelBuilder m = Model.builder("clocks");

    private Simulation over(double start, double stop) {
        return Simulation.of(m.build()).over(Span.of(start, stop));
    }

    private void heldFeedback() {
        Expr u = m.discreteState("u", 0);
        m.rate(m.state("x", 1), u);
        m.every(0.1).set(u, "-x");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void ticksNeitherDriftNorMissEachOther(int sign) {
        m.discreteState("unused", 0);
        m.every(0.01).run(now -> now.log("fine", 0));
        m.every(0.1).run(now -> now.log("order", 1));
        m.every(0.3).run(now -> now.log("order", 3));

        double[] fine =
                over(0, 4.995 * sign).run().get(0).recorded().get("fine").times();
        Recording order = over(0, 2.95 * sign).run().get(0).recorded().get("order");

        assertThat(fine)
                .containsExactly(
                        IntStream.range(0, 500)
                                .mapToDouble(n -> sign * n / 100.0)
                                .toArray(),
                        within(0.0));
        assertThat(order.times()).hasSize(40);
        assertThat(IntStream.range(1, 40)
                        .filter(i -> order.times()[i] == order.times()[i - 1])
                        .mapToObj(i -> order.rows()[i][0]))
                .hasSize(10)
                .containsOnly(3.0);
    }

    @Test
    void periodsThatAreNoDecimalsCoincideToo() {
        Expr thirds = m.discreteState("thirds", 0);
        Expr worst = m.discreteState("worst", 0);
        m.every(1.0 / 3).set(thirds, "thirds + 1");
        m.every(1).set(worst, "max(worst, abs(thirds - 1 - 3*t))");

        Run run = over(0, 3000).saving(Saving.ends()).run().get(0);

        assertThat(run.finalValue("thirds")).isEqualTo(9001);
        assertThat(run.finalValue("worst")).isLessThan(1e-9);
    }

    @ParameterizedTest
    @ValueSource(strings = {"tsit5", "bosh3", "dopri5", "vern7", "vern9", "rodas", "euler", "rk4"})
    void aHeldInputIsSampledOnTime(String name) {
        heldFeedback();
        Method method = Method.named(name);
        Simulation simulation = over(0, 1)
                .solver(
                        method.isAdaptive()
                                ? Solver.of(method)
                                : Solver.of(method).fixedStep(0.03));

        for (int solve = 0; solve < 2; solve++) {
            assertThat(simulation.run().get(0).finalValue("x")).isCloseTo(0.3486784401, within(1e-13));
        }
    }

    @Test
    void signalsHoldPastValuesAndBothSidesOfAJump() {
        heldFeedback();
        m.log("power", "u**2");

        Run run = over(0, 1).run().get(0);

        for (int n = 0; n < 10; n++) {
            assertThat(run.at(0.05 + 0.1 * n, "u")).isCloseTo(-Math.pow(0.9, n), within(1e-14));
            assertThat(run.at(0.1 * n, "power")).isCloseTo(Math.pow(0.81, n), within(1e-14));
            assertThat(run.before(0.1 * (n + 1), "power")).isCloseTo(Math.pow(0.81, n), within(1e-14));
        }
        assertThat(Arrays.stream(run.times()).filter(time -> time == 0.3)).hasSize(2);
    }

    @Test
    void logsHoldNoRejectedStep() {
        m.rate(m.state("x", 1), m.log("u", "-2*x"));

        Run run = over(0, 1)
                .solver(Solver.tsit5().tolerances(1e-11, 1e-13).initialStep(1))
                .saving(Saving.at(0, 0.5, 1))
                .run()
                .get(0);

        assertThat(run.rejectedSteps()).isPositive();
        assertThat(run.signal("u")).containsExactly(new double[] {-2, -0.735758882, -0.270670566}, within(1e-9));
    }

    @Test
    void noiseDependsOnlyOnTheSeedAndTheMember() {
        m.rate(m.state("x", 0), m.discreteState("noise", 0).minus(m.formula("x")));
        m.every(0.1).run(now -> now.set("noise", now.random().nextGaussian()));
        Simulation many = Simulation.of(m.build())
                .over(Scenarios.grid("member", 0, 1, 40), Span.of(0, 1))
                .seed(7);
        Function<Simulation, List<Double>> ends = simulation ->
                simulation.run().stream().map(run -> run.finalValue("x")).toList();

        List<Double> expected = ends.apply(many.threads(1));

        assertThat(expected)
                .doesNotHaveDuplicates()
                .isEqualTo(ends.apply(many.threads(7).saving(Saving.ends())));
        assertThat(ends.apply(many.over(Scenarios.of("member", 0, 0), Span.of(0, 1))))
                .isEqualTo(expected.subList(0, 2));
        assertThat(ends.apply(many.seed(8))).doesNotContainAnyElementsOf(expected);
    }

    @Test
    void eventsComeBeforeUpdatesAndEachSetReadsTheValuesFromBeforeIt() {
        Expr a = m.discreteState("a", 1);
        Expr b = m.discreteState("b", 2);
        m.at(1).set(a, b).set(b, a);
        m.at(1).set(a, "a + 1");
        m.when("noon", "t - 1", Direction.UP).set(a, "10*a");

        Run run = over(0, 2).run().get(0);

        assertThat(new double[] {run.finalValue("a"), run.finalValue("b")}).containsExactly(3, 10);
    }

    @Test
    void aMillionTicksKeepOnlyWhatIsSaved() {
        Expr count = m.discreteState("count", 0);
        m.rate(m.state("x", 0), count);
        m.every(1e-3).set(count, "count + 1");

        Run run = over(0, 1000).saving(Saving.every(100)).run().get(0);

        assertThat(run.times()).hasSize(11);
        assertThat(run.finalValue("count")).isEqualTo(1_000_001);
        assertThat(run.finalValue("x")).isCloseTo(1e-3 * 1e6 * (1e6 + 1) / 2, withinPercentage(1e-7));
    }

    @Test
    void stepCallbacksCountStopAndProject() {
        Vec q = m.state("q", Vec.constants(1, 0));
        m.rate(q, Vec.of(q.get(1), q.get(0).negate()));
        m.log("length", q.norm());
        m.everySteps(1).project(q, q.dot(q).minus(1));
        m.everySteps(10).set(m.discreteState("tens", 0), "tens + 1").stopIf("t > 4.5");

        Run run = over(0, 10)
                .solver(Solver.of(Method.euler()).fixedStep(0.1))
                .run()
                .get(0);

        // Each Euler step turns by atan(h), and the projection takes back its growth.
        assertThat(run.status()).isEqualTo(Status.STOPPED);
        assertThat(run.finalValue("tens")).isEqualTo(5);
        assertThat(run.finalValue("length")).isCloseTo(1, within(1e-14));
        assertThat(run.finalValue("q[0]")).isCloseTo(Math.cos(50 * Math.atan(0.1)), within(1e-13));
    }

    @Test
    void anotherThreadPausesAndStopsARun() throws Exception {
        var control = new RemoteControl();
        var reached = new CountDownLatch(1);
        m.rate(m.state("x", 0), 1);
        m.at(3).run(now -> {
            control.pause();
            reached.countDown();
        });
        m.every(1).run(now -> now.log("ticks", 0));

        CompletableFuture<List<Run>> runs =
                CompletableFuture.supplyAsync(over(0, 1e9).control(control)::run);
        reached.await();
        control.stop();

        Run run = runs.get().get(0);
        assertThat(run.status()).isEqualTo(Status.STOPPED);
        assertThat(run.finalValue("x")).isBetween(3 - 1e-9, 4 + 1e-9);
    }

    @Test
    void realTimeNeverRunsAheadOfTheWallClock() {
        m.rate(m.state("x", 0), 1);
        long start = System.nanoTime();
        m.every(0.5).run(now -> now.log("lead", now.time() / 10 - 1e-9 * (System.nanoTime() - start)));

        assertThat(over(0, 2).realTime(10).run().get(0).recorded().get("lead").rows())
                .hasNumberOfRows(5)
                .satisfies(rows -> assertThat(Arrays.stream(rows)
                                .mapToDouble(row -> row[0])
                                .max()
                                .orElseThrow())
                        .isNegative());
    }
}
