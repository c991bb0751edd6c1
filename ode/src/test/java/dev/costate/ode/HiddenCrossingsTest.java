package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random guards, switches and kinks on a state so easy that one step spans them all. The state is x = t, and each scenario
 * draws a frequency w, a phase, a level c, a place and a width.
 */
class HiddenCrossingsTest {
    private static final int RUNS = 48;
    private static final double STOP = 100;
    private static final List<String> NAMES = List.of("w", "phase", "c", "place", "width");

    private final ModelBuilder m = Model.builder("easy");
    private final double[][] rows = new double[RUNS][];

    HiddenCrossingsTest() {
        var random = new SplittableRandom(7);
        Arrays.setAll(rows, run -> new double[] {
            Math.pow(10, random.nextDouble(-1, 1.5)),
            random.nextDouble(0, 2 * Math.PI),
            random.nextBoolean() ? random.nextDouble(-0.9, 0.9) : 1 - Math.pow(10, random.nextDouble(-6, -1)),
            random.nextDouble(5, 95),
            Math.pow(10, random.nextDouble(-6, 0))
        });
        NAMES.forEach(m::scenario);
        m.rate(m.state("x", m.time()), 1);
    }

    static Stream<Arguments> solversBothWays() {
        return Stream.of(
                        Solver.tsit5(),
                        Solver.of(Method.vern9()),
                        Solver.of(Method.rodas()),
                        Solver.of(Method.rk4()).fixedStep(STOP))
                .flatMap(solver -> Stream.of(Arguments.of(solver, true), Arguments.of(solver, false)));
    }

    private List<Run> run(Solver solver, boolean forward) {
        List<Run> runs = Simulation.of(m.build())
                .over(Scenarios.table(NAMES, rows), forward ? Span.of(0, STOP) : Span.of(STOP, 0))
                .solver(solver)
                .saving(Saving.ends())
                .run();
        runs.forEach(run -> assertThat(run.message()).isEmpty());
        assertThat(runs).flatExtracting(Run::warnings).isEmpty();
        return runs;
    }

    private static double[] times(Run run, String event) {
        return run.events().stream()
                .filter(firing -> firing.name().equals(event))
                .mapToDouble(Event::time)
                .sorted()
                .toArray();
    }

    /** The times at which sin(w t + phase) = c. */
    private static double[] roots(double[] row) {
        return IntStream.range(-2, (int) (row[0] * STOP / Math.PI))
                .mapToObj(turn -> DoubleStream.of(Math.asin(row[2]), Math.PI - Math.asin(row[2]))
                        .map(angle -> (angle + 2 * Math.PI * turn - row[1]) / row[0]))
                .flatMapToDouble(pair -> pair)
                .filter(time -> time > 0 && time < STOP)
                .sorted()
                .toArray();
    }

    @ParameterizedTest
    @MethodSource("solversBothWays")
    void everyRootOfAPeriodicGuardIsFound(Solver solver, boolean forward) {
        m.when("noted", "sin(w*x + phase) - c", Direction.BOTH);
        m.when("expanded", "sin(w*t)*cos(phase) + cos(w*t)*sin(phase) > c", Direction.DOWN);
        m.when("expanded", "sin(w*t)*cos(phase) + cos(w*t)*sin(phase) - c", Direction.UP)
                .set(m.discreteState("count", 0), "count + 1");

        List<Run> runs = run(solver, forward);

        for (int i = 0; i < RUNS; i++) {
            assertThat(times(runs.get(i), "noted")).containsExactly(roots(rows[i]), within(1e-8));
            assertThat(times(runs.get(i), "expanded")).containsExactly(roots(rows[i]), within(1e-8));
        }
    }

    @ParameterizedTest
    @MethodSource("solversBothWays")
    void bothRootsOfANarrowGuardAreFound(Solver solver, boolean forward) {
        m.log("u", "(x - place)/width");
        m.when("bell", "exp(-u**2) - exp(-1)", Direction.BOTH);
        m.when("quotient", "1/(1 + u**2) - 0.5", Direction.BOTH);
        m.when("spike", "max(0, 2 - abs(u)) - 1", Direction.BOTH);
        m.when("dome", "where(sqrt(4 - u**2) > sqrt(3), 1, -1)", Direction.BOTH);

        List<Run> runs = run(solver, forward);

        for (int i = 0; i < RUNS; i++) {
            double[] expected = {rows[i][3] - rows[i][4], rows[i][3] + rows[i][4]};
            for (String event : List.of("bell", "quotient", "spike", "dome")) {
                assertThat(times(runs.get(i), event)).as(event).containsExactly(expected, within(1e-10));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("solversBothWays")
    void nothingHidesBehindAKinkOrASwitch(Solver solver, boolean forward) {
        Expr u = m.log("u", "(x - place)/width");
        m.rate(m.state("hinge", 0), "max(0, 1 - u**2)/width");
        m.rate(m.state("tent", 0), "(1 - min(abs(u), 1))/width");
        m.rate(m.state("ramp", 0), "clamp(2 - abs(u), 0, 1)/width");
        m.rate(m.state("window", 0), "(abs(u) < 1)/width");
        m.rate(
                m.state("table", 0),
                Lookup.of(Interpolation.LINEAR, new double[] {-1, 0, 3}, new double[] {0, 2, 0})
                        .apply(u)
                        .over(m.formula("width")));

        for (Run run : run(solver, forward)) {
            double[] areas = Stream.of("hinge", "tent", "ramp", "window", "table")
                    .mapToDouble(name -> (forward ? 1 : -1) * run.finalValue(name))
                    .toArray();
            assertThat(areas).containsExactly(new double[] {4.0 / 3, 1, 3, 2, 4}, within(2e-5));
        }
    }

    /** Whole turns add nothing, so the integral of a wrapped angle is half its square. */
    @Test
    void theJumpsOfAnglesAreLocated() {
        m.rate(m.state("wrapped", 0), "w*wrap(w*x)");
        m.rate(m.state("angle", 0), "w*atan2(sin(w*x), cos(w*x))");
        m.rate(m.state("slope", 0), "w*atan(sin(w*x)/cos(w*x))");

        List<Run> runs = run(Solver.tsit5(), true);

        for (int i = 0; i < RUNS; i++) {
            double turn = Math.pow(Math.IEEEremainder(rows[i][0] * STOP, 2 * Math.PI), 2) / 2;
            double halfTurn = Math.pow(Math.IEEEremainder(rows[i][0] * STOP, Math.PI), 2) / 2;
            assertThat(Stream.of("wrapped", "angle", "slope")
                            .mapToDouble(runs.get(i)::finalValue)
                            .toArray())
                    .containsExactly(new double[] {turn, turn, halfTurn}, within(1e-6));
        }
    }

    @Test
    void aSampledGuardFindsTheRootsThatTheStepsResolve() {
        m.when("sampled", "sin(w*x + phase) - c", Direction.BOTH).sampled();

        List<Run> runs = run(Solver.tsit5().maxStep(0.05), true);

        for (int i = 0; i < RUNS; i++) {
            assertThat(times(runs.get(i), "sampled")).containsExactly(roots(rows[i]), within(1e-8));
        }
    }

    @Test
    void aGuardWhoseTermsCancelDoesNotStallTheRun() {
        m.when("never", "sin(x)**2 + cos(x)**2 - 1 + 1e-9", Direction.BOTH);

        Run run = Simulation.of(m.build())
                .over(Scenarios.table(NAMES, rows).select(0), Span.of(0, STOP))
                .run()
                .get(0);

        assertThat(run.status()).isEqualTo(Status.OK);
        assertThat(run.events()).isEmpty();
    }

    /** Kepler's equation gives the time at which the eccentric anomaly is 2. */
    @Test
    void aGuardThatIteratesIsSampledWithAWarning() {
        Expr mean = m.formula("x");
        Expr anomaly = mean;
        for (int round = 0; round < 40; round++) {
            Expr error = anomaly.minus(Functions.sin(anomaly).times(0.6)).minus(mean);
            anomaly =
                    anomaly.minus(error.over(Functions.cos(anomaly).times(-0.6).plus(1)));
        }
        m.when("transit", anomaly.minus(2), Direction.UP);

        Run run = Simulation.of(m.build())
                .over(Scenarios.table(NAMES, rows).select(0), Span.of(0, STOP))
                .run()
                .get(0);

        assertThat(times(run, "transit")).containsExactly(new double[] {2 - 0.6 * Math.sin(2)}, within(1e-9));
        assertThat(run.warnings()).singleElement().asString().contains("'transit'", "only sampled");
    }

    /** With round numbers, a flight can fill a window exactly, so that the ball is on the floor at both its ends. */
    @Test
    void aFlightThatFillsAWindowIsNoPileup() {
        for (int stop = 3; stop <= 20; stop++) {
            ModelBuilder ball = Model.builder("ball");
            Expr height = ball.state("y", 5);
            Expr speed = ball.state("v", 0);
            ball.rate(height, speed);
            ball.rate(speed, "-10");
            ball.when("bounce", height, Direction.DOWN).set(speed, "-v/2").stopIf("v > -1");

            Run run = Simulation.of(ball.build()).over(Span.of(0, stop)).run().get(0);

            assertThat(times(run, "bounce")).containsExactly(new double[] {1, 2, 2.5, 2.75, 2.875}, within(1e-9));
        }
    }

    @Test
    void aKinkIsSavedOnce() {
        Run run = Simulation.of(Models.scalar(0, "abs(t - 1)"))
                .over(Span.of(0, 3))
                .run()
                .get(0);

        assertThat(run.times()).contains(1).doesNotHaveDuplicates();
        assertThat(run.finalValue("x")).isCloseTo(2.5, within(1e-12));
    }
}
