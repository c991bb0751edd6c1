package dev.costate.physics.spin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.OutputFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpinSummariesTest {
    private static final Configuration START = new Spins(0.8, 0.6, 0.9).at(1, 2, 0.5, 100);

    @TempDir
    Path folder;

    @Test
    void anInspiralToInfinityKeepsItsEffectiveSpinAndHasNoPhase() {
        Map<String, @Nullable Number> summary =
                InspiralSummary.of(Inspiral.precessionAveraged().run(START, Double.POSITIVE_INFINITY));

        assertThat(summary.keySet())
                .containsExactly("theta1", "theta2", "deltaphi", "J", "morphology", "xi", "kappa", "time");
        assertThat(Objects.requireNonNull(summary.get("xi")).doubleValue()).isCloseTo(START.xi(), within(1e-10));
        assertThat(summary.get("deltaphi")).isNull();
        assertThat(summary.get("time")).isNull();
    }

    @Test
    void aPointAtAFiniteSeparationHasEveryQuantityAndAFailureHasNone() {
        assertThat(InspiralSummary.of(List.of(new Inspiral.Point(START, 7))))
                .containsEntry("deltaphi", 0.5)
                .containsEntry("J", START.totalMomentum())
                .containsEntry("time", 7.0);
        assertThat(InspiralSummary.of(List.of()).values()).hasSize(8).containsOnlyNulls();
    }

    @Test
    void alignedSpinsKeepTheirTiltsAndABadRowIsNoted() {
        Path file = folder.resolve("samples.csv");
        OutputFiles.write(file, "mass_1,mass_2,a_1,a_2,tilt_1,tilt_2,phi_12\n30,20,0.5,0.3,0,0,0\n30,20,2,0.3,1,1,1\n");
        Posterior posterior = Posterior.read(file);
        var results = new SampleResults(posterior);

        TiltColumns columns = TiltColumns.AT_INFINITY;
        columns.addTo(results, columns.evolution().run(posterior.samples(), 20));

        assertThat(results.summary().keySet())
                .containsExactly("tilt_1_infinity_only_prec_avg", "tilt_2_infinity_only_prec_avg");
        assertThat(results.summary().values()).allMatch(summary -> Math.abs(summary.median()) < 1e-12);
        assertThat(results.failures()).isEqualTo(1);
    }
}
