package dev.costate.physics.surrogate;

import dev.costate.ode.ModelException;
import dev.costate.ode.SolveException;
import dev.costate.physics.spin.BlackHoles;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.SampleResults;
import dev.costate.physics.surrogate.internal.fits.ValidRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A remnant surrogate's predictions for a posterior's samples. */
public final class SampleRemnants {
    private static final double LIGHT_SPEED_KM = 299_792.458;

    private SampleRemnants() {}

    /**
     * For each sample the final mass, the magnitude of the spin, and that of the kick in km/s. They are NaN for a
     * sample that fails, which the results are told of. Spins are the Cartesian columns if there are any, and else come
     * from the tilts with phi_12, phi_jl, theta_jn and the phase.
     *
     * @param frequencies each sample's reference frequency. It is asked for only if it is needed.
     * @param evolved whether the spins hold at that frequency, and not at t = -100 M
     */
    public static List<double[]> predict(
            RemnantModel model,
            Posterior posterior,
            Supplier<double[]> frequencies,
            boolean evolved,
            SampleResults results) {
        Optional<PrecessingModel> dynamics =
                evolved && model.isPrecessing() ? Optional.of(model.findDynamics()) : Optional.empty();
        double[] reference = dynamics.isPresent() ? frequencies.get() : new double[0];
        List<Sample> samples = model.isPrecessing() ? posterior.samples() : posterior.samplesForAlignedFits();
        List<double[]> spins = spins(model, posterior, samples, frequencies);
        List<double[]> predictions = new ArrayList<>(samples.size());
        for (int row = 0; row < samples.size(); row++) {
            Sample sample = samples.get(row);
            double q = sample.mass1() / sample.mass2();
            double mass = sample.mass1() + sample.mass2();
            double[] first = Arrays.copyOfRange(spins.get(row), 0, 3);
            double[] second = Arrays.copyOfRange(spins.get(row), 3, 6);
            results.note(row, sample.flaw(), true);
            try {
                Remnant remnant = dynamics.isPresent()
                        ? model.predict(q, first, second, mass, reference[row], dynamics.get())
                        : model.predict(q, first, second);
                for (String warning : remnant.warnings()) {
                    results.note(row, warning, false);
                }
                predictions.add(new double[] {
                    remnant.mass() * mass,
                    ValidRange.length(remnant.spin(), 0),
                    ValidRange.length(remnant.kick(), 0) * LIGHT_SPEED_KM
                });
            } catch (ModelException | SolveException failure) {
                results.note(row, String.valueOf(failure.getMessage()), true);
                predictions.add(new double[] {Double.NaN, Double.NaN, Double.NaN});
            }
        }
        return Collections.unmodifiableList(predictions);
    }

    private static boolean precesses(Sample sample) {
        return sample.a1() * Math.sin(sample.tilt1()) + sample.a2() * Math.sin(sample.tilt2()) > 1e-12;
    }

    /** For each sample, the Cartesian components of both spins in LALSuite's frame. */
    private static List<double[]> spins(
            RemnantModel model, Posterior posterior, List<Sample> samples, Supplier<double[]> frequencies) {
        List<String> cartesian = Stream.of("spin_1", "spin_2")
                .flatMap(hole -> Stream.of("x", "y", "z").map(hole::concat))
                .toList();
        if (cartesian.stream().allMatch(name -> posterior.find(name).isPresent())) {
            List<double[]> columns = cartesian.stream().map(posterior::numbers).toList();
            return IntStream.range(0, samples.size())
                    .mapToObj(row ->
                            columns.stream().mapToDouble(column -> column[row]).toArray())
                    .toList();
        }
        boolean needsFrame = model.isPrecessing() && samples.stream().anyMatch(SampleRemnants::precesses);
        List<double[]> angles = needsFrame
                ? List.of(
                        posterior.numbers("phi_jl"),
                        posterior.numbers("theta_jn"),
                        posterior.numbers("phase"),
                        frequencies.get())
                : List.of();
        return Sample.evaluate(samples, angles, (holes, further) -> {
            BlackHoles placed = needsFrame
                    ? holes.inSourceFrame(further.get(0), further.get(1), further.get(2), holes.speed(further.get(3)))
                    : holes;
            return placed.first().spin().toVec().concat(placed.second().spin().toVec());
        });
    }
}
