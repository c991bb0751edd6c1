package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.formats.FormatException;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.spin.BlackHoles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks each kind of surrogate on the {@link SmallFiles}, whose models have closed forms. */
class SurrogatesTest {
    private static final double[] NONE = {0, 0, 0};
    private static final Request PLAIN = Request.of(2, NONE, NONE);

    @TempDir
    Path folder;

    private WaveformModel precessing() {
        return WaveformModel.load(SmallFiles.precessing(folder.resolve("NRSur7dq4.h5"), true));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPrecessingModelFollowsItsClosedForm(boolean upToFour) {
        WaveformModel model = WaveformModel.load(SmallFiles.precessing(folder.resolve("m.h5"), upToFour));
        double phase = (SmallFiles.omega(-2000) + SmallFiles.omega(-3000)) / 2 * 1000;
        Request request = Request.of(2, NONE, new double[] {0.3, 0, 0})
                .referenceFrequency(SmallFiles.omega(-3000) / Math.PI)
                .times(-2000);
        Waveform tipped = model.evaluate(request.frame(new double[] {Math.sqrt(0.5), 0, Math.sqrt(0.5), 0}, 0.2));

        assertThat(model.name()).isEqualTo(upToFour ? "NRSur7dq4" : "NRSur7dq2");
        assertThat(model.evaluate(request).imaginary(2, 2)[0]).isCloseTo(-Math.sin(2 * phase), within(1e-9));
        assertThat(model.evaluate(request.highestL(2).observer(0, Math.PI / 2)).plus()[0])
                .isCloseTo(Math.sqrt(5 / (4 * Math.PI)) * Math.cos(2 * phase), within(1e-9));
        assertThat(tipped.spins()[0])
                .containsExactly(new double[] {0, 0, 0, 0, 0.3 * Math.sin(0.2), -0.3 * Math.cos(0.2)}, within(1e-12));
        assertThat(tipped.real(2, 0)[0]).isCloseTo(Math.sqrt(1.5) * Math.cos(2 * phase + 0.4), within(1e-9));
    }

    @Test
    void theStartAndTheSamplingLeaveTheWaveformAsItIs() {
        WaveformModel model = precessing();
        Request physical = PLAIN.physical(150, 100).referenceFrequency(15);
        Waveform earlier = model.evaluate(physical.startFrequency(10));
        Waveform later = model.evaluate(physical.startFrequency(12));
        double[] whole = model.evaluate(physical).times();
        Arrays.fill(later.real(2, 2), 0);

        assertThat(later.real(2, 2)).hasSameSizeAs(later.times()).hasSizeLessThan(earlier.times().length);
        assertThat(earlier.real(2, 2)).endsWith(later.real(2, 2));
        assertThat(whole[whole.length - 1] - whole[0]).isCloseTo(3.250824, within(1e-6));
        assertThat(model.evaluate(Collections.nCopies(5, physical.startFrequency(12))))
                .allSatisfy(again -> assertThat(again.real(2, 2)).containsExactly(later.real(2, 2)));
        assertThat(model.evaluate(PLAIN.times(-4000, 50)).real(2, 2)[1])
                .isCloseTo(model.evaluate(PLAIN.step(1)).real(2, 2)[4350], within(1e-12));
    }

    @Test
    void requestsBeyondTheModelsRangeAreRefused() {
        WaveformModel model = precessing();
        Request physical = PLAIN.physical(150, 100).referenceFrequency(15);

        Map.of(
                        physical.referenceFrequency(5),
                        "f_ref must lie from 8.6167 to 86.598",
                        physical.referenceFrequency(90),
                        "to 86.598",
                        physical.startFrequency(16),
                        "at least f_low",
                        PLAIN.times(-4301),
                        "[-4300.00, 100.000]",
                        PLAIN.times(0).step(1),
                        "not both",
                        Request.of(7, NONE, NONE),
                        "up to 6.01")
                .forEach((request, cause) ->
                        assertThatThrownBy(() -> model.evaluate(request)).hasMessageContaining(cause));
        assertThat(model.evaluate(Request.of(7, NONE, NONE).unlimitedExtrapolation())
                        .warnings())
                .hasSize(1);
    }

    @Test
    void exchangedHolesGiveTheSameStrain() {
        WaveformModel model = precessing();

        assertThat(model.evaluate(Request.of(0.5, new double[] {-0.3, -0.1, 0.2}, NONE)
                                .observer(1, 0.4 + Math.PI))
                        .cross())
                .containsExactly(
                        model.evaluate(Request.of(2, NONE, new double[] {0.3, 0.1, 0.2})
                                        .observer(1, 0.4))
                                .cross(),
                        within(1e-13));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theHybridHasItsMirrorModesAndAPhaseOfItsOwn(boolean lal) {
        WaveformModel model = WaveformModel.load(SmallFiles.hybrid(folder.resolve("m.h5"), lal));
        Waveform all = model.evaluate(PLAIN.times(-4300, -300));
        double phase = 2 * Math.pow(2.0 / 9, -0.375) * (Math.pow(1060, 0.625) - Math.pow(260, 0.625));

        assertThat(all.imaginary(2, 2))
                .containsExactly(new double[] {0, -SmallFiles.fit(2) * Math.sin(phase)}, within(1e-11));
        assertThat(new double[] {all.real(3, -3)[1], all.imaginary(3, -3)[1], all.imaginary(2, -2)[1]})
                .containsExactly(-all.real(3, 3)[1], all.imaginary(3, 3)[1], -all.imaginary(2, 2)[1]);
        assertThat(model.evaluate(PLAIN.modes(new Mode(2, 0))
                                .observer(Math.PI / 2, 0)
                                .times(0))
                        .plus()[0])
                .isCloseTo(SmallFiles.fit(2) * Math.sqrt(15 / (32 * Math.PI)), within(1e-14));
        assertThat(model.evaluate(PLAIN.highestL(4)).modes()).hasSize(5);
        assertThat(model.evaluate(PLAIN.referenceFrequency(0.007).times(-300)).real(2, 2)[0])
                .isEqualTo(model.evaluate(PLAIN.referenceFrequency(0.007).times(-4000, -300, 5))
                        .real(2, 2)[1]);
        assertThat(model.evaluate(PLAIN.taper(100).times(0, 50, 100)).real(2, 0))
                .containsExactly(new double[] {SmallFiles.fit(2), SmallFiles.fit(2) / 2, 0}, within(1e-14));
        assertThatThrownBy(() -> model.evaluate(PLAIN.modes(new Mode(4, 1))))
                .hasMessageContaining("[(2,2), (2,0), (3,3), (5,5)]");
        assertThatThrownBy(() -> model.evaluate(PLAIN.frame(new double[] {1, 0, 0, 0}, 1)))
                .hasMessageContaining("no initial quaternion");
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void remnantsStateTheirFrameAndRefuseWrongSpins(boolean precessing, boolean lal) {
        RemnantModel model = RemnantModel.load(SmallFiles.remnant(folder.resolve("m.h5"), precessing, lal));
        Remnant remnant = model.predict(0.5, NONE, NONE);
        Expr mass = variable("mass");
        Expr share = model.estimate(BlackHoles.of(mass, constant(1), Calculus.ZERO, Calculus.ZERO))
                .get(0);

        assertThat(new double[] {remnant.mass(), remnant.spin()[2], -remnant.kick()[0]})
                .containsExactly(new double[] {SmallFiles.fit(2), SmallFiles.fit(2), SmallFiles.fit(2)}, within(1e-15));
        assertThat(remnant.frame()).contains("-100 M");
        assertThat(model.predict(1, NONE, NONE).errors().map(Remnant::mass))
                .isEqualTo(lal ? Optional.empty() : Optional.of(2 * Math.sqrt(0.25 - 0.0625)));
        assertThat(Evaluator.of(List.of(mass), Derivatives.gradient(share, List.of(mass)))
                        .apply(2)[0])
                .isCloseTo(-(SmallFiles.fit(2) - 0.7) * Math.log(2) / 2, within(1e-15));
        assertThatThrownBy(() -> model.predict(2, new double[] {0.5}, NONE))
                .hasMessageContaining("chi1 must be a vector of 3");
        assertThatThrownBy(() -> model.predict(2, new double[] {precessing ? 1.1 : 0.1, 0, 0}, NONE))
                .hasMessageContaining(precessing ? "spins up to 1" : "aligned spins");
    }

    @Test
    void aWrongFileSaysWhatItIs() throws IOException {
        Path remnant = SmallFiles.remnant(folder.resolve("remnant.h5"), false, true);
        byte[] bytes = Files.readAllBytes(SmallFiles.hybrid(folder.resolve("whole.h5"), true));

        Map.of(
                        remnant,
                        "holds a remnant model",
                        Files.write(folder.resolve("cut.h5"), Arrays.copyOf(bytes, bytes.length / 2)),
                        "cut off",
                        Files.writeString(folder.resolve("lfs.h5"), "version https://git-lfs.github.com/spec/v1"),
                        "Git LFS pointer")
                .forEach((file, cause) -> assertThatThrownBy(() -> WaveformModel.load(file))
                        .isInstanceOf(FormatException.class)
                        .hasMessageContainingAll("expected", cause));
        assertThatThrownBy(() -> RemnantModel.load(
                        SmallFiles.write(folder.resolve("fit_3dq8.h5"), put -> put.accept("test_0/x", new double[1]))))
                .hasMessageContaining("regression");
    }

    /** Under white noise, the product is 2/S times the integral over time. */
    @Test
    void mismatchesFollowTheirClosedForms() {
        Noise noise = Noise.of(0.01, frequency -> 4, 0, 50);
        BiFunction<Double, Double, double[]> burst = (delay, phase) -> IntStream.range(0, 2000)
                .mapToDouble(i -> i * 0.01 - 10 - delay)
                .map(t -> Math.exp(-t * t / 2) * Math.cos(40 * t + phase))
                .toArray();

        assertThat(noise.product(burst.apply(0.0, 0.0), burst.apply(0.0, 0.0)))
                .isCloseTo(Math.sqrt(Math.PI) / 4, within(1e-12));
        assertThat(noise.mismatch(burst.apply(0.0, 0.0), burst.apply(0.0, 0.5)))
                .isCloseTo(1 - Math.cos(0.5), within(1e-12));
        assertThat(noise.leastMismatch(burst.apply(0.0, 0.0), burst.apply(1.234, 0.5)))
                .isCloseTo(0, within(1e-9));
    }
}
