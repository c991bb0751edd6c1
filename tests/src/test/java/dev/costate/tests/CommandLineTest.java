package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.DataTable;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The keys, files and exit statuses that scripts rely on. */
class CommandLineTest {
    /** x = x0 exp(-k t), so the cost is (exp(-k) - 1/2)^2 times the mean of x0^2, which is 2.5. */
    private static final String DECAY = """
            parameters = { k = 1, half = { value = 0.5, fixed = true } }
            scenarios.x0 = [1, 2]
            signals.miss = "x - half*x0"
            states.x = { initial = "x0", rate = "-k*x" }
            cost.terminal = "miss**2"
            solve = { stop = 1, rtol = 1e-10, atol = 1e-12, save_every = 0.5 }
            """;

    @TempDir
    Path folder;

    private Path model;
    private Path out;

    @BeforeEach
    void writeModel() throws IOException {
        model = Files.writeString(folder.resolve("decay.toml"), DECAY);
        out = folder.resolve("results/new");
    }

    private Outcome costate(String command, String... options) {
        return Outcome.of(Stream.concat(Stream.of(command, model, "--out", out), Stream.of(options))
                .toArray());
    }

    /** x = x0/(1 - x0 t), which is infinite at t = 1 in the second scenario. */
    private Outcome blowUp(String command) {
        return costate(
                command, "--set=states.x.rate=k*x**2", "--set=scenarios.x0=[0.1, 1]", "--set=solve.stop=2", "--json");
    }

    @Test
    void simulateGivesEveryRun() {
        List<Node> runs =
                costate("simulate", "--json").expect(0).json().get("runs").asList();
        Node second = runs.get(1);
        assertThat(runs).hasSize(2);
        assertThat(second.asTable()).containsOnlyKeys("status", "message", "t", "final", "events", "steps");
        assertThat(second.get("status").asText()).isEqualTo("ok");
        assertThat(second.get("t").asDouble()).isEqualTo(1);
        assertThat(second.get("events").asList()).isEmpty();
        assertThat(second.get("final").get("miss").asDouble()).isCloseTo(2 / Math.E - 1, within(1e-9));

        DataTable table = DataTable.read(out.resolve("trajectories.csv"));
        assertThat(table.columns()).containsExactly("run", "t", "x", "miss");
        assertThat(table.numbers("run")).containsExactly(0, 0, 0, 1, 1, 1);
        assertThat(table.numbers("x")[4]).isCloseTo(2 * Math.exp(-0.5), within(1e-9));
        assertThat(out.resolve("report.html")).isNotEmptyFile();
    }

    @Test
    void gradientLeavesOutFrozenParametersAndTimesEachRepeat() {
        Node result = costate("gradient", "--json", "--repeat", "3").expect(0).json();
        double miss = 1 / Math.E - 0.5;
        assertThat(result.asTable()).containsOnlyKeys("cost", "gradient", "kernel", "seconds", "adjoint", "warnings");
        assertThat(result.get("cost").asDouble()).isCloseTo(2.5 * miss * miss, within(1e-9));
        assertThat(result.get("gradient").asTable()).containsOnlyKeys("k");
        assertThat(result.get("gradient").get("k").asDouble()).isCloseTo(-5 * miss / Math.E, within(1e-8));
        assertThat(result.get("seconds").asDoubles()).hasSize(3);
        assertThat(Json.read(out.resolve("gradient.json")).asTable())
                .containsOnlyKeys("format", "parameters", "cost", "gradient");
    }

    @Test
    void trainWritesParametersThatGiveItsCostAgain() {
        Node result = costate("train", "--json").expect(0).json();
        assertThat(result.asTable())
                .containsOnlyKeys(
                        "initial_cost",
                        "cost",
                        "iterations",
                        "evaluations",
                        "kernel",
                        "seconds",
                        "diverged",
                        "checked_cost",
                        "converged",
                        "reason",
                        "stages",
                        "warnings");
        assertThat(out.toFile().list())
                .containsExactlyInAnyOrder(
                        "parameters.json", "loss.csv", "trajectories.csv", "report.html", "checkpoint.bin");
        assertThat(DataTable.read(out.resolve("loss.csv")).numbers("cost"))
                .hasSize((int) result.get("iterations").asLong() + 1)
                .startsWith(result.get("initial_cost").asDouble());

        Path trained = out.resolve("parameters.json");
        assertThat(Json.read(trained).get("parameters").get("k").asDouble()).isCloseTo(Math.log(2), within(1e-6));
        Node again = costate("gradient", "--json", "--parameters", trained.toString())
                .json();
        assertThat(again.get("cost").asDouble()).isEqualTo(result.get("cost").asDouble());
    }

    @Test
    void theSeedOptionIsTheFilesSeed() {
        Path spiral = Checkout.example("spiral.toml");
        Node seeded = Outcome.of("train", spiral, "--out", out, "--json", "--set", "train.stages=[]", "--seed", 4)
                .json();
        Node set = Outcome.of("gradient", spiral, "--json", "--set", "train.seed=4")
                .json();
        assertThat(seeded.get("initial_cost").asDouble())
                .isEqualTo(set.get("cost").asDouble());
    }

    @Test
    void textIsTheSameInAnyLocale() {
        Locale usual = Locale.getDefault();
        Locale.setDefault(Locale.forLanguageTag("tr-TR"));
        try {
            assertThat(costate("simulate").expect(0).out()).contains("ok at t = 1 ", "x = 0.36787944");
            assertThat(costate("gradient").expect(0).out()).contains("cost = 0.043639605", "k = 0.243022");
            assertThat(costate("train").expect(0).out()).contains("k = 0.693147");
        } finally {
            Locale.setDefault(usual);
        }
    }

    @Test
    void aFailedRunKeepsTheOthersAndTheJson() {
        List<Node> runs = blowUp("simulate").expect(3).json().get("runs").asList();
        assertThat(runs.get(0).get("final").get("x").asDouble()).isCloseTo(0.125, within(1e-9));
        assertThat(runs.get(1).get("status").asText()).isEqualTo("failed");
        assertThat(runs.get(1).get("message").asText()).isNotBlank();
        assertThat(runs.get(1).get("t").asDouble()).isCloseTo(1, within(1e-6));
        assertThat(out.resolve("trajectories.csv")).isNotEmptyFile();
    }

    @Test
    void trainingCountsADivergingScenarioAndGoesOn() {
        Node result = costate("train", "--json", "--set=states.x.rate=(1 + k**2)*x**2", "--set=scenarios.x0=[0.1, 2]")
                .expect(3)
                .json();

        assertThat(result.get("iterations").asLong()).isPositive();
        assertThat(result.get("diverged").asLong()).isEqualTo(1);
        assertThat(blowUp("train").expect(0).err()).contains("none does at the best parameters");
    }

    @Test
    void aFailedSolveGivesNoNumber() {
        Node result = blowUp("gradient").expect(3).json();
        assertThat(result.get("cost").isNull()).isTrue();
        assertThat(result.get("message").asText()).contains("scenario 1");
    }

    @Test
    void trainingThatGivesUpKeepsItsResults() {
        String wall = "states.x.rate=-k*x + where(k < 1, log(k - 1), 0)";
        Node result = costate("train", "--json", "--set", wall).expect(3).json();
        assertThat(result.get("message").asText()).contains("gave up");
        assertThat(result.get("cost").asDouble())
                .isEqualTo(result.get("initial_cost").asDouble());
        assertThat(out.resolve("parameters.json")).isNotEmptyFile();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            simulat  | --json                | did you mean "simulate"?
            simulate | --jsn                 | did you mean "--json"?
            simulate | --set=solve.rtl=1     | --set solve.rtl: unknown key solve.rtl; did you mean "rtol"?
            simulate | --threads=0           | --threads: must be at least 1
            simulate | --kernel=vectr        | did you mean "vector"?
            simulate | --parameters=no.json  | no.json: cannot read the file
            gradient | --repeat=many         | --repeat
            gradient | --set=cost={}         | need a [cost]
            train    | --set=cost={}         | need a [cost]
            train    | --set=parameters.k={value=1,fixed=true} | nothing to train
            """)
    void badInputGetsOneLineAndLeavesNothing(String command, String option, String message) {
        Outcome outcome = costate(command, "--json", option).expect(2);
        assertThat(outcome.out()).isEmpty();
        assertThat(outcome.err()).hasLineCount(1).contains(message);
        assertThat(out.getParent()).doesNotExist();
    }

    @Test
    void anUnwritableFolderIsRefusedBeforeTraining() throws IOException {
        Files.createFile(out.getParent());
        assertThat(costate("train").expect(2).err()).hasLineCount(1).contains("cannot write results here");
    }

    @Test
    void runningOutOfMemoryGivesAdviceAndNoTrace() throws Exception {
        Outcome outcome = Outcome.ofJvm(folder, "-Xmx32m", "simulate", model, "--set", "solve.save_every=2e-8");
        assertThat(outcome.expect(2).err()).hasLineCount(1).contains("out of memory", "-Xmx");
    }

    @ParameterizedTest
    @ValueSource(strings = {"simulate", "gradient", "train", "fit", "robot", "run", "shell"})
    void everyCommandHasHelp(String command) {
        assertThat(Outcome.of("--help").expect(0).out()).contains("  " + command + " ");
        assertThat(Outcome.of(command, "--help").expect(0).out()).startsWith("Usage: costate " + command);
    }

    @Test
    void everyCommandHasAnExampleAndIsCompleted() {
        List<String> commands = Outcome.of("--help")
                .out()
                .lines()
                .filter(line -> line.startsWith("  "))
                .map(line -> line.strip().split(" ", 2)[0])
                .toList();

        assertThat(commands)
                .contains("train", "export")
                .allSatisfy(name ->
                        assertThat(Outcome.of(name, "--help").expect(0).out()).contains("Example:", "costate " + name));
        assertThat(Outcome.of("completion").expect(0).out()).contains(commands).contains("--resume");
        assertThat(Outcome.of("--version").expect(0).out()).matches("costate \\d+\\.\\d+\\.\\d+.*\\n");
    }
}
