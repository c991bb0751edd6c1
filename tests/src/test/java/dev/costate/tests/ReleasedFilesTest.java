package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.physics.spin.Configuration;
import dev.costate.physics.spin.Inspiral;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.SpinEvolution;
import dev.costate.physics.spin.Spins;
import dev.costate.training.TrainingResult;
import dev.costate.workbench.ModelFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The files that release 0.1.0 wrote still open, and mean the same. The README beside them says how they were made. */
class ReleasedFilesTest {
    private static final Path FILES = Checkout.fixture("release-0.1.0");
    private static final Path MODEL = FILES.resolve("every-section.toml");
    private static final Path PARAMETERS = FILES.resolve("parameters.json");

    /** The resume files are of the samples repeated so often. They hold all but the last repeat. */
    private static final int REPEATS = 257;

    private static final double REFERENCE_FREQUENCY = 20;

    @TempDir
    Path folder;

    @Test
    void theModelAndParameterFilesGiveTheSameCostAndGradient() {
        Node released = Json.read(FILES.resolve("gradient.json"));

        Node present = Outcome.of("gradient", MODEL, "--parameters", PARAMETERS, "--json")
                .expect(0)
                .json();

        assertThat(present.asTable().keySet()).containsAll(released.asTable().keySet());
        assertThat(present.get("cost").asDouble())
                .isCloseTo(released.get("cost").asDouble(), within(1e-9));
        assertThat(JsonNumbers.errorInNorm(present.get("gradient"), released.get("gradient")))
                .isLessThan(1e-7);
    }

    @ParameterizedTest
    @CsvSource({"adam, 3", "lbfgs, 11", "bfgs, 17"})
    void aCheckpointResumesToTheEndOfTheUnbrokenRun(String optimizer, int iterationsDone) throws IOException {
        Path checkpoint = Files.copy(FILES.resolve(optimizer + ".checkpoint"), folder.resolve("checkpoint.bin"));
        ModelFile file = ModelFile.read(MODEL);
        List<String> optimizers = new ArrayList<>();

        TrainingResult resumed = file.training()
                .resume(checkpoint)
                .listener(iteration -> optimizers.add(iteration.optimizer()))
                .run();

        assertThat(resumed.iterations()).isEqualTo(20);
        assertThat(optimizers).hasSize(20 - iterationsDone).startsWith(optimizer);
        assertThat(resumed.cost()).isCloseTo(Json.read(PARAMETERS).get("cost").asDouble(), within(1e-9));
        assertThat(resumed.parameters().toArray())
                .containsExactly(file.parameters(PARAMETERS).toArray(), within(1e-7));
    }

    static Stream<Arguments> evolutions() {
        return Stream.of(
                Arguments.of("infinity", SpinEvolution.toInfinity()),
                Arguments.of("hybrid", SpinEvolution.toInfinityHybrid()),
                Arguments.of("isco", SpinEvolution.toIsco()));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("evolutions")
    void aSpinEvolutionResumesAfterItsFinishedRows(String name, SpinEvolution evolution) throws IOException {
        List<Double> progress = new ArrayList<>();

        List<SpinEvolution.Result> resumed = evolution
                .checkpoint(resumeFile(name))
                .progress(progress::add)
                .run(repeated(samples()), REFERENCE_FREQUENCY);

        assertOnlyTheLastChunkWasComputed(progress);
        assertThat(tilts(resumed))
                .containsExactly(tilts(repeated(evolution.run(samples(), REFERENCE_FREQUENCY))), within(1e-6));
    }

    @Test
    void anInspiralResumesAfterItsFinishedRows() throws IOException {
        List<Configuration> binaries =
                samples().stream().map(ReleasedFilesTest::atSeparation100).toList();
        Inspiral inspiral = Inspiral.precessionAveraged();
        List<Double> progress = new ArrayList<>();

        List<List<Inspiral.Point>> resumed = inspiral.checkpoint(resumeFile("inspiral"))
                .progress(progress::add)
                .run(repeated(binaries), 50);

        assertOnlyTheLastChunkWasComputed(progress);
        assertThat(firstTilts(resumed)).containsExactly(firstTilts(repeated(inspiral.run(binaries, 50))), within(1e-6));
    }

    /** A resume file that is not recognised is started afresh without a word. Then the first chunk is reported too. */
    private static void assertOnlyTheLastChunkWasComputed(List<Double> progress) {
        assertThat(progress).as("the share that was done after each chunk").containsExactly(1.0);
    }

    private Path resumeFile(String name) throws IOException {
        Path file = folder.resolve(name + ".partial");
        try (InputStream in = new GZIPInputStream(Files.newInputStream(FILES.resolve(name + ".partial.gz")))) {
            Files.copy(in, file);
        }
        return file;
    }

    private static List<Sample> samples() {
        return Posterior.read(FILES.resolve("samples.csv"), "").samples();
    }

    private static Configuration atSeparation100(Sample sample) {
        return new Spins(sample.mass2() / sample.mass1(), sample.a1(), sample.a2())
                .at(sample.tilt1(), sample.tilt2(), sample.phi12(), 100);
    }

    private static <T> List<T> repeated(List<T> items) {
        List<T> all = new ArrayList<>();
        for (int repeat = 0; repeat < REPEATS; repeat++) {
            all.addAll(items);
        }
        return all;
    }

    private static double[] tilts(List<SpinEvolution.Result> results) {
        double[] tilts = new double[2 * results.size()];
        for (int row = 0; row < results.size(); row++) {
            tilts[2 * row] = results.get(row).sample().tilt1();
            tilts[2 * row + 1] = results.get(row).sample().tilt2();
        }
        return tilts;
    }

    private static double[] firstTilts(List<List<Inspiral.Point>> inspirals) {
        return inspirals.stream()
                .mapToDouble(points -> points.get(0).binary().theta1())
                .toArray();
    }
}
