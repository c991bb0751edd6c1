package dev.costate.workbench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.adjoint.Objective;
import dev.costate.formats.OutputFiles;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.training.TrainingResult;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HybridModelFileTest {
    private static final String BALL = """
            parameters = { g = 10, e = 0.5 }
            states.y = { initial = 5, rate = "v" }
            states.v = { initial = 0, rate = "-g" }
            states.count.initial = 0
            solve = { stop = 1.25, rtol = 1e-10 }
            [[events]]
            name = "bounce"
            when = "y"
            direction = "down"
            set = { v = "-e*v", count = "count + 1" }
            """;

    @TempDir
    Path folder;

    private ModelFile read(String text, String... overrides) {
        OutputFiles.write(folder.resolve("m.toml"), text);
        return ModelFile.read(folder.resolve("m.toml"), overrides);
    }

    private Run run(String text, String... overrides) {
        return read(text, overrides).simulation().run().get(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"interpolating", "checkpointed", "discrete", "backsolve", "forward"})
    void costsAtEventsAndTimesAreDifferentiated(String adjoint) {
        ModelFile file = read(
                BALL,
                "cost.events.bounce=t",
                "cost.at=[{times=[1.25], value='y'}]",
                "solve.stored_steps=4",
                "solve.adjoint=" + adjoint);

        assertThat(file.adjoint().name()).isEqualTo(adjoint);
        assertThat(Objective.of(file.simulation(), file.cost())
                        .adjoint(file.adjoint())
                        .gradient(file.parameters())
                        .parameters()
                        .toArray())
                .containsExactly(new double[] {0.15625 - 0.05, 2.5}, within(1e-8));
    }

    @Test
    void anEventStopsAlwaysOrOnACondition() {
        assertThat(run(BALL, "events.0.stop=true").endTime()).isCloseTo(1, within(1e-12));
        assertThat(run(BALL, "events.0.stop=count == 2", "solve.stop=9").endTime())
                .isCloseTo(2.5, within(1e-12));
    }

    @Test
    void updatesRunInFileOrderAtBothEndsOfTheSpan() {
        Run run = run("""
                states.n.initial = 0
                solve = { start = 1, stop = 2 }
                updates = [{ every = 0.5, set.n = "n + 1" }, { every = 1, offset = 0.5, set.n = "10*n" }, { at = [2, 7], set.n = "-n" }]
                """);

        assertThat(run.finalValue("n")).isEqualTo(-21);
    }

    @ParameterizedTest
    @CsvSource({"linear, 6.5", "hold, 2", "cubic, 6"})
    void anInputIsReadFromItsFileAndSkipsEmptyCells(String interpolation, double integral) {
        OutputFiles.write(folder.resolve("wind.csv"), "Time;speed;T\n0;0;9\n1;1,0;9\n1,5;;9\n2;4;9\n3;9;9\n");
        ModelFile file = read(
                "inputs.wind = { file = 'wind.csv', column = 'speed' }\nstates.x = { initial = 'wind - 3', rate = 'wind' }\nsolve.stop = 3",
                "inputs.wind.interpolation=" + interpolation);

        assertThat(file.simulation().run().get(0).finalValue("x")).isCloseTo(integral, within(1e-9));
        assertThat(file.warnings()).isEmpty();
        assertThat(ModelFile.read(folder.resolve("m.toml"), "solve.stop=4").warnings())
                .singleElement()
                .asString()
                .contains("'wind' has no data after t = 3.0");
    }

    @Test
    void tablesOfOneAndTwoArgumentsAreCalledLikeFunctions() {
        OutputFiles.write(folder.resolve("map.csv"), "mach,alpha,lift\n1,0,0\n2,10,40\n2,0,0\n1,10,20\n");

        Run run = run("""
                tables.drag = { x = [0, 2], values = [1, 5] }
                tables.lift = { file = "map.csv", x = "mach", y = "alpha", values = "lift" }
                tables.same = { x = [1, 2], y = [0, 10], values = [[0, 20], [0, 40]] }
                constants.half = "drag(1)/6"
                signals = { drag = "drag(x)", lift = "lift(1 + half, 5*x)", same = "same(1.5, 5*x)" }
                states.x = { initial = 0, rate = 1 }
                solve.stop = 1
                """);

        assertThat(Stream.of("drag", "lift", "same")
                        .mapToDouble(run::finalValue)
                        .toArray())
                .containsExactly(new double[] {3, 15, 15}, within(1e-12));
    }

    @Test
    void randomScenariosTailsAndValidationReachTheTraining() {
        String targets = """
                parameters.a = 0
                scenarios.random = { count = 40, seed = 3, target = { from = 1, to = 3 }, noise = { mean = 0, deviation = 1 } }
                states.x.initial = "target"
                cost.terminal = "(a - x)**2"
                solve.stop = 1
                train.stages = [{ optimizer = "adam", rate = 0.1, batch = 8, clip = 5, schedule = "linear", warm_up = 2, stop = 0.5 }, { optimizer = "lbfgs" }]
                """;
        double[] drawn = IntStream.range(0, 40)
                .mapToDouble(
                        run -> Scenarios.runs(40).uniform("target", 1, 3, 3).value(run, "target"))
                .sorted()
                .toArray();

        TrainingResult mean =
                read(targets, "validation={target=5, noise=0}").training().run();

        assertThat(mean.parameters().get("a"))
                .isCloseTo(Arrays.stream(drawn).average().orElseThrow(), within(1e-7));
        assertThat(mean.validationCost().orElseThrow())
                .isCloseTo(Math.pow(5 - mean.parameters().get("a"), 2), within(1e-12));
        assertThat(read(targets, "train.tail=0.02")
                        .training()
                        .run()
                        .parameters()
                        .get("a"))
                .isCloseTo((drawn[0] + drawn[39]) / 2, within(1e-3));
        assertThat(read(targets, "train.hold_out=0.25").training().run().runs()).hasSize(30);
    }
}
