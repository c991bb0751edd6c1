package dev.costate.physics.remnant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.OutputFiles;
import dev.costate.ode.ModelException;
import dev.costate.physics.spin.Posterior;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.SampleResults;
import dev.costate.physics.spin.SpinEvolution;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RemnantColumnsTest {
    private static final String TILTED =
            "mass_1,mass_2,a_1,a_2,tilt_1,tilt_2,phi_12,lambda_2\n12,2,0.5,0.3,1,2,0.5,400\n";

    @TempDir
    Path folder;

    /** Scheel and others, Physical Review D 79 (2009) 024003, found the mass 0.95162 and the spin 0.68646. */
    @Test
    void equalHolesWithoutSpinLeaveTheRemnantOfNumericalRelativity() {
        Posterior posterior = posterior("mass_1,mass_2,a_1,a_2,tilt_1,tilt_2,redshift\n50,50,0,0,0,0,0.25\n");

        Map<String, Double> columns = medians(posterior, RemnantColumns.of(posterior, RemnantFits.of()));

        assertThat(columns.get("final_mass_non_evolved")).isCloseTo(95.162, within(0.05));
        assertThat(columns.get("final_spin_non_evolved")).isCloseTo(0.68646, within(1e-3));
        assertThat(columns.get("final_mass_source_non_evolved")).isCloseTo(95.162 / 1.25, within(0.05));
        assertThat(columns.get("radiated_energy_non_evolved")).isCloseTo(4.838 / 1.25, within(0.05));
        assertThat(columns).containsKey("peak_luminosity_non_evolved");
    }

    @Test
    void evolvedSpinsReplaceThePosteriorsOwnAndDropTheSuffix() {
        Posterior posterior = posterior(TILTED);
        var atIsco = new Sample(12, 2, 0.5, 0.3, 0.2, 0.4, 1);
        RemnantColumns plain = RemnantColumns.of(posterior, RemnantFits.of());

        RemnantColumns evolved = plain.evolved(List.of(new SpinEvolution.Result(atIsco, false, "")));

        assertThat(medians(posterior, evolved))
                .containsEntry(
                        "final_spin", RemnantFits.of().estimate(List.of(atIsco)).get(0)[1]);
        assertThat(medians(posterior, plain)).doesNotContainKey("final_spin");
        assertThatThrownBy(() -> plain.evolved(List.of())).isInstanceOf(ModelException.class);
    }

    @Test
    void aKickAtADrawnPhaseIsRepeatableAndBelowTheGreatest() {
        Posterior posterior = posterior(TILTED);
        Double greatest =
                medians(posterior, RemnantColumns.withKicks(posterior)).get("final_kick");
        Map<String, Double> drawn = medians(posterior, RemnantColumns.withKicks(posterior, 3));

        assertThat(drawn.get("final_kick")).isPositive().isLessThan(greatest);
        assertThat(medians(posterior, RemnantColumns.withKicks(posterior, 3))).isEqualTo(drawn);
    }

    @Test
    void aNeutronStarHasNoLuminosityAndItsFitIsForAlignedSpins() {
        Posterior posterior = posterior(TILTED);
        RemnantColumns columns = RemnantColumns.withNeutronStar(posterior);

        assertThat(medians(posterior, columns)).containsOnlyKeys("final_mass_non_evolved", "final_spin_non_evolved");
        assertThat(columns.fitsUsed()).containsOnlyKeys("mass", "spin");
        assertThat(columns.ignoresInPlaneSpins()).isTrue();
    }

    @Test
    void onlyPrecessingFitsNeedTheAzimuth() {
        Posterior posterior = posterior("mass_1,mass_2,a_1,a_2,tilt_1,tilt_2\n30,20,0.5,0.3,1,2\n");

        assertThat(RemnantColumns.of(posterior, RemnantFits.of()).lacksAzimuths())
                .isTrue();
        assertThat(RemnantColumns.of(posterior, RemnantFits.of("SEOBNRv4")).lacksAzimuths())
                .isFalse();
    }

    private Posterior posterior(String table) {
        Path file = folder.resolve("samples.csv");
        OutputFiles.write(file, table);
        return Posterior.read(file);
    }

    private static Map<String, Double> medians(Posterior posterior, RemnantColumns columns) {
        var results = new SampleResults(posterior);
        columns.addTo(results);
        Map<String, Double> medians = new LinkedHashMap<>();
        results.summary().forEach((name, summary) -> medians.put(name, summary.median()));
        return medians;
    }
}
