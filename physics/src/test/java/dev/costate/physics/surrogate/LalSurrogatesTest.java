package dev.costate.physics.surrogate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compares with what LALSuite 8.0.2 makes of the {@link SyntheticFiles}, through SimInspiralChooseTDWaveform,
 * NRSur7dq4Remnant and NRSur3dq8Remnant. It reads them under the published names, once each has its name in the
 * attribute CANONICAL_FILE_BASENAME.
 */
class LalSurrogatesTest {
    private static final double[] FIRST = {0.4, -0.3, 0.5};
    private static final double[] SECOND = {-0.2, 0.5, -0.3};
    private static final double[] FIRST_ALIGNED = {0, 0, 0.5};
    private static final double[] SECOND_ALIGNED = {0, 0, -0.3};

    @TempDir
    Path folder;

    private Path file() {
        return folder.resolve("model.h5");
    }

    private static Waveform observe(Path file, Request request) {
        return WaveformModel.load(file)
                .evaluate(request.physical(70, 400).step(1.0 / 1024).observer(1, 0.7));
    }

    /** The strains at an early, the middle and a late sample, in units of 1e-21. */
    private static double[] probes(double[] strains) {
        return IntStream.of(10, strains.length / 2, strains.length - 20)
                .mapToDouble(sample -> strains[sample] * 1e21)
                .toArray();
    }

    @Test
    void nrSur7dq2AgreesFromAReferenceFrequency() {
        Waveform waveform = observe(
                SyntheticFiles.precessing(file(), false),
                Request.of(1.5, FIRST, SECOND).referenceFrequency(25));

        assertThat(waveform.times()).hasSize(1625);
        assertThat(probes(waveform.plus()))
                .containsExactly(new double[] {0.590079913011, -0.0880829267209, 0.28143906298}, within(1e-8));
        assertThat(probes(waveform.cross()))
                .containsExactly(new double[] {0.423522645943, 0.999847181684, 0.880501174436}, within(1e-8));
    }

    @Test
    void nrSur7dq4AgreesFromAReferenceFrequency() {
        Waveform waveform = observe(
                SyntheticFiles.precessing(file(), true),
                Request.of(3, FIRST, SECOND).referenceFrequency(25));

        assertThat(waveform.times()).hasSize(1554);
        assertThat(probes(waveform.plus()))
                .containsExactly(new double[] {1.22690015571, 0.290053232495, -0.246860292244}, within(1e-8));
        assertThat(probes(waveform.cross()))
                .containsExactly(new double[] {-0.243696799107, -0.0221618950794, 1.21074745867}, within(1e-8));
    }

    @Test
    void nrSur7dq4AgreesWithTheLighterHoleFirst() {
        Waveform waveform = observe(
                SyntheticFiles.precessing(file(), true),
                Request.of(0.4, FIRST, SECOND).startFrequency(20));

        assertThat(waveform.times()).hasSize(1357);
        assertThat(probes(waveform.plus()))
                .containsExactly(new double[] {-0.422694370961, 0.322800682365, -0.80501397189}, within(1e-8));
        assertThat(probes(waveform.cross()))
                .containsExactly(new double[] {-0.414883591026, -0.510742607579, -0.0743484011805}, within(1e-8));
    }

    @Test
    void nrHybSur3dq8Agrees() {
        Waveform waveform = observe(
                SyntheticFiles.hybrid(file()),
                Request.of(3, FIRST_ALIGNED, SECOND_ALIGNED).startFrequency(15).referenceFrequency(18));

        assertThat(waveform.times()).hasSize(1805);
        assertThat(probes(waveform.plus()))
                .containsExactly(new double[] {3.49549810088, 1.34533046324, -2.80001704632}, within(1e-6));
        assertThat(probes(waveform.cross()))
                .containsExactly(new double[] {-2.02056594131, 14.5536564707, 4.3927443461}, within(1e-6));
    }

    @Test
    void nrSur7dq4RemnantAgrees() {
        Remnant remnant =
                RemnantModel.load(SyntheticFiles.remnant(file(), true)).predict(3, FIRST, SECOND);

        assertThat(remnant.mass()).isCloseTo(0.5111865171465739, within(1e-12));
        assertThat(remnant.spin())
                .containsExactly(
                        new double[] {0.5991975431768323, 0.5478195701402049, 0.47386337949372537}, within(1e-12));
        assertThat(remnant.kick())
                .containsExactly(
                        new double[] {0.4300080467433971, 0.5902385557409863, 0.34588825811406393}, within(1e-12));
    }

    @Test
    void nrSur3dq8RemnantAgrees() {
        Remnant remnant =
                RemnantModel.load(SyntheticFiles.remnant(file(), false)).predict(3, FIRST_ALIGNED, SECOND_ALIGNED);

        assertThat(remnant.mass()).isCloseTo(0.423390608585385, within(1e-12));
        assertThat(remnant.spin()).containsExactly(new double[] {0, 0, 0.26124222714145484}, within(1e-12));
        assertThat(remnant.kick())
                .containsExactly(new double[] {0.5105118963042187, 0.44165479628719145, 0}, within(1e-12));
    }
}
