package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.KernelMode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnsembleTest {
    /** The members are solved both as single runs and in lanes. */
    @ParameterizedTest
    @CsvSource({"1, SCALAR", "7, SCALAR", "7, VECTOR"})
    void oneMemberNeverHarmsTheRest(int copies, KernelMode mode) {
        Model model = Models.ensemble("x**2");
        Scenarios starts = Scenarios.grid("copy", 0, 1, copies).times("x0", 0.25, 0.5, 2);
        Simulation simulation = Simulation.of(model)
                .solver(Solver.tsit5().tolerances(1e-9, 1e-11))
                .kernelMode(mode);
        List<Run> runs = simulation.over(starts, Span.of(0, 1)).run();
        for (int i = 0; i < runs.size(); i += 3) {
            assertThat(runs.get(i).finalValue("x")).isCloseTo(1.0 / 3, within(1e-8));
            assertThat(runs.get(i + 1).finalValue("x")).isCloseTo(1, within(1e-8));
            assertThat(runs.get(i + 2).status()).isEqualTo(Status.FAILED);
            assertThat(runs.get(i + 2).endTime()).isCloseTo(0.5, within(1e-7));
        }
        for (int i = 0; i < 3; i++) {
            Run alone = simulation.over(starts.select(i), Span.of(0, 1)).run().get(0);
            assertThat(runs.get(i).times()).containsExactly(alone.times());
            assertThat(runs.get(i).signal("x")).containsExactly(alone.signal("x"));
        }
    }

    @Test
    void theLastScenarioValueVariesFastest() {
        Scenarios grid = Scenarios.of("a", 1, 2).times(Scenarios.grid("b", -1, 1, 3));
        assertThat(IntStream.range(0, 6).mapToDouble(i -> 10 * grid.value(i, "a") + grid.value(i, "b")))
                .containsExactly(9.0, 10.0, 11.0, 19.0, 20.0, 21.0);
    }

    /** The compiler refuses to make a method over the JVM's limit. */
    @Test
    void tenThousandSeparatelyWrittenEquations() {
        ModelBuilder m = Model.builder("decays");
        for (int i = 1; i <= 10_000; i++) {
            m.rate(m.state("x" + i, 1), "-(" + i + "/10000)*x" + i);
        }
        Run run = Models.tight(m.build(), 0, 1).saving(Saving.ends()).run().get(0);
        for (int i = 1; i <= 10_000; i++) {
            assertThat(run.finalValue("x" + i)).isCloseTo(Math.exp(-i / 10_000.0), within(1e-10));
        }
    }

    @Test
    void aDeepModelSurvivesSerialisation() throws Exception {
        Simulation simulation = Simulation.of(Models.ensemble("-x" + " + x/1e5".repeat(20_000)))
                .over(Scenarios.of("x0", 2), Span.of(0, 1));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(simulation);
        }
        Simulation copy =
                (Simulation) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        assertThat(copy.run().get(0).finalValue("x")).isCloseTo(2 * Math.exp(-0.8), within(1e-6));
    }

    @Test
    void eachRunCanHaveItsOwnSaveTimes() {
        ModelBuilder builder = Model.builder("clock");
        builder.rate(builder.state("x", 0), 2);
        Model model = builder.build();
        Simulation simulation = Simulation.of(model).over(Scenarios.of("stop", 1, 3), Span.of(0, "stop"));

        List<Run> runs = simulation.runAt(model.parameters(), List.of(new double[] {0.5}, new double[] {3, 1}));

        assertThat(runs.get(0).times()).containsExactly(0.5);
        assertThat(runs.get(1).times()).containsExactly(1, 3);
        assertThat(runs.get(1).signal("x")).containsExactly(new double[] {2, 6}, within(1e-12));
        assertThat(simulation.saving(Saving.ends()).saveTimes().get(1)).containsExactly(0, 3);
        assertThatThrownBy(() -> simulation.runAt(model.parameters(), List.of(new double[] {2}, new double[] {2})))
                .hasMessageContaining("the save time 2.0 lies outside the span 0.0 to 1.0");
        assertThatThrownBy(() -> simulation.runAt(model.parameters(), List.of()))
                .hasMessageContaining("0 lists of save times for 2 scenarios");
    }

    @Test
    void aPermutationHoldsEachRunOnceAndDependsOnlyOnTheSeed() {
        Scenarios scenarios = Scenarios.runs(8);
        assertThat(scenarios.permutation(1))
                .containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6, 7)
                .isEqualTo(scenarios.permutation(1))
                .isNotEqualTo(scenarios.permutation(2));
    }
}
