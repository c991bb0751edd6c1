package dev.costate.workbench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.Objective;
import dev.costate.formats.OutputFiles;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.training.Adam;
import dev.costate.training.Lbfgs;
import dev.costate.training.Stage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelFileTest {
    private static final String RAMP = "states.x = { initial = 0, rate = 1 }\nsolve.stop = 1\n";

    @TempDir
    Path folder;

    private ModelFile read(String text, String... overrides) {
        Path file = folder.resolve("my.model.toml");
        OutputFiles.write(file, text);
        return ModelFile.read(file, overrides);
    }

    private static Run firstRun(ModelFile file) {
        return file.simulation().run(file.parameters()).get(0);
    }

    @Test
    void aFileMayStateItsFormat() {
        assertThat(firstRun(read("format = 1\n" + RAMP)).finalValue("x")).isCloseTo(1, within(1e-14));
    }

    @Test
    void definitionsComeInAnyOrderAndSettingsMayBeFormulas() {
        ModelFile file = read("""
                [solve]
                stop = "2*half"
                rtol = 1e-10
                atol = 1e-12
                [states]
                x = { initial = "start", rate = "slope" }
                held = { initial = "-k" }
                [signals]
                slope = "-decay*x"
                start = "x0 + decay"
                decay = "k"
                [scenarios]
                x0 = "4*half"
                [parameters]
                k = { value = "3*half", lower = "-half", upper = inf }
                [constants]
                half = "one/2"
                one = 1
                """);
        Run run = firstRun(file);
        assertThat(run.finalValue("x")).isCloseTo(3.5 * Math.exp(-1.5), within(1e-9));
        assertThat(run.finalValue("held")).isEqualTo(-1.5);
        assertThat(file.model().signalNames()).containsExactly("slope", "start", "decay");
        assertThat(file.model().scalarParameters())
                .containsExactly(Parameter.of("k", 1.5).within(-0.5, Double.POSITIVE_INFINITY));
    }

    @Test
    void tenThousandSignalsMayBeChained() {
        var text = new StringBuilder(RAMP).append("[signals]\n");
        for (int i = 10_000; i > 0; i--) {
            text.append("s" + i + " = 's" + (i - 1) + " + x'\n");
        }
        ModelFile file = read(text + "s0 = 7", "solve.save_at=[1]");
        assertThat(firstRun(file).finalValue("s10000")).isCloseTo(10_007, within(1e-8));
    }

    @Test
    void namesMayHideDegAndFunctions() {
        Run run = firstRun(read(RAMP + "constants = { deg = 2, sin = 3 }\nsignals.y = 'deg*sin'"));
        assertThat(run.finalValue("y")).isEqualTo(6);
    }

    @Test
    void aNetworkWithoutHiddenLayersIsAffineThenBounded() {
        ModelFile file = read(RAMP + """
                signals.twice = "2*x"
                networks.n = { inputs = ["twice", 1], outputs = ["a", "b"], lower = -1, upper = [1, "1 + 2"] }
                """);
        Parameters parameters = file.parameters()
                .with("n.0.weight", new double[][] {{0.5, -1}, {1, 0}})
                .with("n.0.bias", new double[] {0, 1});
        Run run = file.simulation().run(parameters).get(0);
        assertThat(run.finalValue("a")).isCloseTo(0, within(1e-12));
        assertThat(run.finalValue("b")).isCloseTo(-1 + 4 / (1 + Math.exp(-3)), within(1e-12));
    }

    @Test
    void theCostAddsItsFourTerms() {
        ModelFile file = read("""
                parameters = { k = 2, c = { value = 5, fixed = true } }
                networks.n = { inputs = ["x"], hidden = [], outputs = ["unused"], fixed = true }
                states.x = { initial = 0, rate = "k" }
                cost = { running = "x", terminal = "x**2", regulariser = "c*k", l2 = "1/2" }
                solve.stop = 1
                """);
        Parameters parameters = file.parameters().with("n.0.weight", new double[][] {{3}});
        Gradient gradient = Objective.of(file.simulation(), file.cost()).gradient(parameters);
        assertThat(gradient.cost()).isCloseTo(1 + 4 + 10 + 4.5, within(1e-9));
        assertThat(gradient.parameters().get("k")).isCloseTo(0.5 + 4 + 5, within(1e-9));
        assertThat(parameters.names()).filteredOn(parameters::isFrozen).containsExactly("c", "n.0.weight", "n.0.bias");
    }

    @Test
    void scenarioKeysCombineWithATableAndTheLastVariesFastest() {
        OutputFiles.write(folder.resolve("cases/a.csv"), "Note;H0;spare\nlow;1,5;8\nhigh;2,5;9\n");
        Scenarios scenarios = read(RAMP + """
                        signals.y = "h0"
                        scenarios = { one = 7, file = "cases/a.csv", v = { from = -1, to = 1, count = 3 } }
                        """).simulation().scenarios();
        assertThat(scenarios.size()).isEqualTo(6);
        assertThat(scenarios.describe(1)).isEqualTo("scenario 1 (one = 7.0, h0 = 1.5, spare = 8.0, v = 0.0)");
        assertThat(scenarios.describe(3)).isEqualTo("scenario 3 (one = 7.0, h0 = 2.5, spare = 9.0, v = -1.0)");
    }

    @Test
    void savesEveryStepUnlessToldOtherwise() {
        assertThat(firstRun(read(RAMP, "solve.step=0.375")).times()).containsExactly(0, 0.375, 0.75, 1);
        assertThat(read(RAMP).simulation().saving().isDense()).isFalse();
        String everyHalf = RAMP + "solve.save_every = 0.5";
        assertThat(firstRun(read(everyHalf, "solve.start=2")).times()).containsExactly(2, 1.5, 1);
        assertThat(firstRun(read(everyHalf, "solve.save_at=['1/4']")).times()).containsExactly(0.25);
    }

    @Test
    void readsTheTrainingPlan() {
        assertThat(read(RAMP).stages()).extracting(Stage::name).containsExactly("adam", "lbfgs");
        ModelFile file = read(RAMP + """
                scenarios.a = [1, 2]
                networks.n = { inputs = ["x"], outputs = ["u"] }
                [train]
                seed = 5
                nominal = 1
                stages = [{ optimizer = "adam" }, { optimizer = "lbfgs", memory = 4, iterations = 7 }, { optimizer = "bfgs" }]
                """);
        assertThat(file.stages()).extracting(Stage::iterations).containsExactly(100, 7, 100);
        assertThat(((Adam) file.stages().get(0)).rate()).isEqualTo(0.01);
        assertThat(((Lbfgs) file.stages().get(1)).memory()).isEqualTo(4);
        assertThat(file.nominal()).isEqualTo(1);
        assertThat(file.parameters().toArray())
                .isEqualTo(file.model().parameters(5).toArray())
                .isNotEqualTo(file.model().parameters(0).toArray());
    }

    @Test
    void theDefaultFolderStaysInsideOut() {
        assertThat(read(RAMP).defaultFolder()).isEqualTo(Path.of("out", "my.model"));
        assertThat(read(RAMP, "name=../a b/c").defaultFolder()).isEqualTo(Path.of("out", "_._a_b_c"));
    }

    @Test
    void aStateNamedRunGetsItsOwnColumn() throws IOException {
        ModelFile file = read("states = { run = { initial = 5 }, run_ = { initial = 6 } }\nsolve.stop = 0");
        Path table = folder.resolve("trajectories.csv");
        ResultFiles.writeTrajectories(table, file.model(), file.simulation().run());
        assertThat(Files.readAllLines(table)).containsExactly("run,t,run__,run_", "0,0.0,5.0,6.0");
    }
}
