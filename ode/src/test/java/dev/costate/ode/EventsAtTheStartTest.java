package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Events whose guards start at zero or past it. The state is x = 1 + t. */
class EventsAtTheStartTest {
    private final ModelBuilder m = Model.builder("start");

    EventsAtTheStartTest() {
        m.parameter("lag", 0);
        m.rate(m.state("x", 1), 1);
    }

    private Simulation simulation() {
        return Simulation.of(m.build()).over(Span.of(0, 2));
    }

    @ParameterizedTest
    @CsvSource({"t - lag, BOTH", "t >= 0, UP", "t > lag, BOTH", "lag - 2*t, DOWN"})
    void anEventWhoseSetTimeIsTheStartFiresThere(String guard, Direction direction) {
        m.when("dose", guard, direction).set(m.formula("x"), "x + 10");

        Run run = simulation().saving(Saving.at(0, 2)).run().get(0);
        PreciseRun precise = PreciseSimulation.doubleDouble(simulation()).run().get(0);

        assertThat(run.events()).containsExactly(new Event("dose", 0));
        assertThat(run.signal("x")).containsExactly(new double[] {11, 13}, within(1e-12));
        assertThat(precise.finalValue("x").orElseThrow().doubleValue()).isEqualTo(13);
        assertThat(run.warnings()).isEmpty();
        assertThat(precise.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "x > 0.5, BOTH, already true at the start",
        "x >= 1, UP, starts exactly at zero",
        "x - 1 - lag, UP, starts exactly at zero",
        "t + 1, BOTH, lies before the start",
        "x - 0.5, UP, already past zero at the start"
    })
    void aStopThatIsPastAtTheStartIsNamed(String guard, Direction direction, String warning) {
        m.when("limit", guard, direction).stop();

        Run run = simulation().run().get(0);

        assertThat(run.endTime()).isEqualTo(2);
        assertThat(run.warnings()).singleElement().asString().contains("'limit'", warning);
        assertThat(PreciseSimulation.doubleDouble(simulation()).run().get(0).warnings())
                .isEqualTo(run.warnings());
    }

    @ParameterizedTest
    @CsvSource({"x - 1, BOTH", "x <= 1, UP", "x < 2, DOWN", "sin(5*x - 4), UP", "sin(t), UP", "t - lag, DOWN"})
    void anOrdinaryStartIsQuiet(String guard, Direction direction) {
        m.when("section", guard, direction).stop();

        Run run = simulation().run().get(0);

        assertThat(run.endTime()).isPositive();
        assertThat(run.warnings()).isEmpty();
    }

    @Test
    void theSummaryCountsTheScenariosThatHaveAWarning() {
        m.when("limit", m.formula("x").greaterThan(m.scenario("limit")), Direction.UP)
                .stop();
        Scenarios limits = Scenarios.grid("limit", 1.75, 0.25, 4);

        List<Run> runs = Simulation.of(m.build()).over(limits, Span.of(0, 2)).run();

        assertThat(limits.summarise(run -> runs.get(run).warnings()))
                .singleElement()
                .asString()
                .startsWith("in 2 of 4 scenarios, first in scenario 2 (limit = 0.75), the condition");
    }
}
