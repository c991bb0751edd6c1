package dev.costate.tests;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.formats.Json;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No command loses an input, or a result that was trained or fitted. */
class OutputsTest {
    private static final String MODEL = """
            parameters.k = 0.5
            networks.policy = { inputs = ["x"], hidden = [2], outputs = ["u"] }
            states.x = { initial = 1, rate = "u - k*x" }
            cost.running = "x**2 + u**2 + k**2"
            solve = { stop = 1, save_every = 0.5 }
            train.stages = [{ optimizer = "adam", iterations = 3 }]
            """;
    private static final String DECAY = """
            parameters.k = 0.5
            states.x = { initial = 1, rate = "-k*x" }
            """;
    private static final String DATA = "t,x\n1,0.37\n2,0.13\n3,0.05\n";

    @TempDir
    Path folder;

    private Path model;
    private Path out;

    @BeforeEach
    void writeModel() throws IOException {
        model = Files.writeString(folder.resolve("model.toml"), MODEL);
        out = folder.resolve("r");
    }

    private Outcome costate(String command, Object... options) {
        return Outcome.of(Stream.concat(Stream.of(command, model, "--out", out), Stream.of(options))
                .toArray());
    }

    /** The files directly in a folder, with one character for each byte. */
    private static Map<String, String> contents(Path place) throws IOException {
        Map<String, String> contents = new TreeMap<>();
        try (Stream<Path> files = Files.list(place)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                contents.put(String.valueOf(file.getFileName()), Files.readString(file, ISO_8859_1));
            }
        }
        return contents;
    }

    @Test
    void anInputIsRefusedAsAnOutputUnderAnyName() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("policy.c"), model);
        Path hardLink = Files.createLink(folder.resolve("hard.c"), model);
        Path alias = Files.createSymbolicLink(folder.resolve("alias"), folder);
        for (Path output :
                new Path[] {model, link, hardLink, alias.resolve("model.toml"), folder.resolve("./model.toml"), folder
                }) {
            assertThat(Outcome.of("export", model, "--out", output).expect(2).err())
                    .contains("input", "which it would replace");
        }
        Outcome.of("export", model, "--out", folder.resolve("new/../model.toml"))
                .expect(2);
        assertThat(model).hasContent(MODEL);
    }

    @Test
    void theDataOfAFitAndTheTablesOfAModelAreInputs() throws IOException {
        Path decay = Files.writeString(folder.resolve("decay.toml"), DECAY);
        Path data = Files.writeString(folder.resolve("residuals.csv"), DATA);
        assertThat(Outcome.of("fit", decay, data, "--out", folder).expect(2).err())
                .contains("residuals.csv: this output is also an input");

        Path table = Files.writeString(folder.resolve("trajectories.csv"), DATA);
        for (String command : new String[] {"simulate", "train"}) {
            Outcome.of(command, model, "--set", "inputs.x0={file='trajectories.csv',column='x'}", "--out", folder)
                    .expect(2);
        }
        assertThat(data).hasContent(DATA);
        assertThat(table).hasContent(DATA);
        assertThat(contents(folder)).containsOnlyKeys("model.toml", "decay.toml", "residuals.csv", "trajectories.csv");
    }

    @Test
    void aParameterFileBehindALinkIsAnInput() throws IOException {
        Path start = Files.writeString(folder.resolve("start.json"), "{\"format\": 1, \"parameters\": {\"k\": 2}}");
        Files.createSymbolicLink(Files.createDirectory(out).resolve("parameters.json"), start);
        costate("train", "--parameters", start).expect(2);
        assertThat(Json.read(start).get("parameters").get("k").asDouble()).isEqualTo(2);
    }

    @Test
    void eachTrainingKeepsTheOneBeforeItWhole() throws IOException {
        assertThat(costate("train").expect(0).out()).doesNotContain("earlier");
        Map<String, String> first = contents(out);
        assertThat(costate("train", "--seed", 5).expect(0).out())
                .contains("Kept the earlier result in " + out.resolve("earlier-1"));
        Map<String, String> second = contents(out);
        costate("train", "--parameters", out.resolve("parameters.json")).expect(0);

        assertThat(contents(out.resolve("earlier-1"))).isEqualTo(first).isNotEqualTo(second);
        assertThat(contents(out.resolve("earlier-2"))).isEqualTo(second);
    }

    @Test
    void simulatingKeepsATrainedResultOnce() throws IOException {
        costate("simulate").expect(0);
        costate("train").expect(0);
        Map<String, String> trained = contents(out);
        costate("simulate").expect(0);
        costate("simulate", "--parameters", out.resolve("parameters.json")).expect(0);

        assertThat(contents(out.resolve("earlier-1"))).isEqualTo(trained);
        assertThat(out.resolve("earlier-2")).doesNotExist();
        assertThat(contents(out).get("parameters.json")).isEqualTo(trained.get("parameters.json"));
    }

    @Test
    void aFitKeepsATrainedResultAndAFailureChangesNothing() throws IOException {
        costate("train").expect(0);
        Map<String, String> trained = contents(out);
        costate("train", "--set", "states.x.rate=1e9*x**2").expect(3);
        assertThat(contents(out)).isEqualTo(trained);
        assertThat(out.resolve("earlier-1")).doesNotExist();

        Path decay = Files.writeString(folder.resolve("decay.toml"), DECAY);
        Outcome.of("fit", decay, Files.writeString(folder.resolve("data.csv"), DATA), "--out", out)
                .expect(0);
        assertThat(contents(out.resolve("earlier-1"))).isEqualTo(trained);
    }

    @Test
    void aSecondJobInTheFolderWritesBesideTheFirst() throws Exception {
        Process first = start("train", "train.stages.0.iterations=100000000");
        try {
            while (first.isAlive() && !Files.exists(out.resolve("checkpoint.bin"))) {
                Thread.sleep(10);
            }
            assertThat(costate("train", "--json")
                            .expect(0)
                            .json()
                            .get("warnings")
                            .asList())
                    .anyMatch(warning -> warning.asText().contains("another job"));
            assertThat(costate("simulate").expect(0).err()).contains("parallel-2");
            assertThat(costate("train", "--resume").expect(2).err()).contains("another job");
        } finally {
            interrupt(first);
        }
        assertThat(out.resolve("parallel-1/parameters.json")).exists();
        assertThat(contents(out).keySet()).isSubsetOf("checkpoint.bin", "report.html");
        assertThat(costate("train").expect(0).err()).doesNotContain("another job");
        assertThat(out.resolve("earlier-1/checkpoint.bin")).exists();
    }

    @Test
    void anInterruptWhileWritingLeavesNoLitter() throws Exception {
        Process simulation = start("simulate", "solve.save_every=1e-6");
        try {
            while (simulation.isAlive() && !isWritingALargeFile()) {
                Thread.sleep(5);
            }
        } finally {
            interrupt(simulation);
        }
        assertThat(simulation.exitValue()).isNotZero();
        assertThat(folder.toFile().list()).containsExactly("model.toml");
    }

    private boolean isWritingALargeFile() {
        File[] files = out.toFile().listFiles();
        return files != null && Stream.of(files).anyMatch(file -> file.length() > 100_000);
    }

    private Process start(String command, String override) throws IOException {
        return Outcome.inBackground(command, model, "--set", override, "--out", out);
    }

    /** The JVM ends on this signal as it does on Ctrl-C. */
    private static void interrupt(Process process) throws InterruptedException {
        process.destroy();
        process.waitFor();
    }
}
