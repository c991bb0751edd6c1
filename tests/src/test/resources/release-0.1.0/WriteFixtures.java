import dev.costate.physics.spin.Configuration;
import dev.costate.physics.spin.Inspiral;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.SpinEvolution;
import dev.costate.physics.spin.Spins;
import dev.costate.training.Training;
import dev.costate.training.TrainingResult;
import dev.costate.workbench.ModelFile;
import dev.costate.workbench.ParameterFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.zip.GZIPOutputStream;

/** Writes a release's fixtures into the working folder. README.md says how to run it. */
class WriteFixtures {
    /** The iteration at which each stage is interrupted. The stages end at iterations 8, 14 and 20. */
    private static final Map<String, Integer> INTERRUPTIONS = Map.of("adam", 3, "lbfgs", 11, "bfgs", 17);

    private static final Map<String, SpinEvolution> EVOLUTIONS = Map.of(
            "infinity", SpinEvolution.toInfinity(),
            "hybrid", SpinEvolution.toInfinityHybrid(),
            "isco", SpinEvolution.toIsco());

    /** The 16 samples, repeated so often, fill one chunk of 4,096 rows and begin another. */
    private static final int REPEATS = 257;

    public static void main(String[] arguments) throws IOException {
        Training training = ModelFile.read(Path.of("every-section.toml")).training();
        TrainingResult unbroken = training.run();
        ParameterFile.write(Path.of("parameters.json"), unbroken.parameters(), Map.of("cost", unbroken.cost()));
        INTERRUPTIONS.forEach((optimizer, last) -> training.checkpoint(Path.of(optimizer + ".checkpoint"))
                .stopWhen(iteration -> iteration.index() == last)
                .run());

        List<Sample> samples = new ArrayList<>();
        List<Sample> distinct = Posterior.read(Path.of("samples.csv"), "").samples();
        for (int repeat = 0; repeat < REPEATS; repeat++) {
            samples.addAll(distinct);
        }
        for (var named : EVOLUTIONS.entrySet()) {
            SpinEvolution evolution = named.getValue();
            interrupt(
                    named.getKey(),
                    (file, progress) -> evolution.checkpoint(file).progress(progress).run(samples, 20));
        }

        List<Configuration> binaries = samples.stream()
                .map(s -> new Spins(s.mass2() / s.mass1(), s.a1(), s.a2()).at(s.tilt1(), s.tilt2(), s.phi12(), 100))
                .toList();
        Inspiral inspiral = Inspiral.precessionAveraged();
        interrupt(
                "inspiral",
                (file, progress) -> inspiral.checkpoint(file).progress(progress).run(binaries, 50));
    }

    /** Stops the work when it first reports progress, and compresses the resume file that it leaves. */
    private static void interrupt(String name, BiConsumer<Path, DoubleConsumer> work) throws IOException {
        Path partial = Path.of(name + ".partial");
        try {
            work.accept(partial, share -> {
                throw new CancellationException();
            });
        } catch (CancellationException afterTheFirstChunk) {
            try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(Path.of(partial + ".gz")))) {
                Files.copy(partial, out);
            }
            Files.delete(partial);
        }
    }
}
