package dev.costate.benchmarks;

import dev.costate.physics.spin.Configuration;
import dev.costate.physics.spin.Inspiral;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.SpinEvolution;
import dev.costate.physics.spin.Spins;
import dev.costate.physics.surrogate.Request;
import dev.costate.physics.surrogate.WaveformModel;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Times one kind of black-hole work, and prints JSON whose result is the number of samples. The arguments are the shared folder, the kind and the seconds to spend. */
public final class BlackHoleBatches {
    private static final double FREQUENCY = 50;

    private BlackHoleBatches() {}

    public static void main(String[] args) {
        Path data = Path.of(args[0], "data");
        List<Sample> posterior =
                Posterior.read(data.resolve("posteriors/GW190412.dat")).samples();
        List<Sample> many = Collections.nCopies(40, posterior).stream()
                .flatMap(List::stream)
                .toList();
        Supplier<Object> job = switch (args[1]) {
            case "infinity" ->
                () -> SpinEvolution.toInfinity().run(many, FREQUENCY).size();
            case "hybrid" ->
                () -> SpinEvolution.toInfinityHybrid().run(posterior, FREQUENCY).size();
            case "isco" -> () -> SpinEvolution.toIsco().run(many, FREQUENCY).size();
            case "inspiral" -> inspirals(many);
            default -> waveform(WaveformModel.load(data.resolve("surrogates/NRSur7dq2.h5")));
        };
        Stopwatch.print(Map.of(args[1], job), args[2]);
    }

    private static Supplier<Object> inspirals(List<Sample> samples) {
        List<Configuration> binaries = samples.stream()
                .map(sample -> new Spins(sample.mass2() / sample.mass1(), sample.a1(), sample.a2())
                        .at(sample.tilt1(), sample.tilt2(), Math.IEEEremainder(sample.phi12(), 2 * Math.PI), 10))
                .toList();
        return () -> Inspiral.precessionAveraged()
                .run(binaries, Double.POSITIVE_INFINITY)
                .size();
    }

    private static Supplier<Object> waveform(WaveformModel model) {
        Request request = Request.of(1.7, new double[] {0.4, -0.3, 0.5}, new double[] {-0.2, 0.5, -0.3})
                .physical(70, 400)
                .observer(1, 0.7)
                .step(1.0 / 4096);
        return () -> List.of(model.evaluate(request)).size();
    }
}
