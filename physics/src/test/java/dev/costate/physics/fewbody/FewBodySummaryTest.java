package dev.costate.physics.fewbody;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.PreciseSimulation;
import java.math.BigDecimal;
import org.junit.jupiter.api.Test;

class FewBodySummaryTest {
    private static final SystemFile PAIR = SystemFile.parse("""
            type = 2
            flags = "NG"
            tend_yr = 0.25
            [star]
            M_Msun = 1
            [orbit]
            an_AU = 2
            en = 0.1
            """);
    private static final Unit AU = new Unit("AU", Units.standard().size("AU"));

    @Test
    void aKeplerOrbitEndsWithItsElementsAndAnErrorInItsEnergy() {
        Evolution evolution = PAIR.evolution();
        String orbit = evolution.system().orbitNames().get(0);

        FewBodySummary end = FewBodySummary.of(evolution, evolution.run().run());

        assertThat(end.value(orbit + ".a", AU).doubleValue()).isCloseTo(2, within(1e-10));
        Node json = Json.parse(Json.compact(end.toMap()), "summary");
        assertThat(json.get("bodies").asList()).hasSize(2);
        assertThat(json.get("bodies").asList().get(1).get("velocity").asDoubles())
                .hasSize(3);
        assertThat(json.get("orbits").asList().get(0).get("e").asDouble()).isCloseTo(0.1, within(1e-10));
        assertThat(json.get("energy_error").asDouble()).isCloseTo(0, within(1e-11));
        assertThat(json.get("energy_change").isNull()).isTrue();
    }

    @Test
    void aRunInExtendedPrecisionKeepsItsDigitsInAnotherUnit() {
        Evolution evolution = PAIR.savingPoints(2).evolution();
        PreciseRun run =
                PreciseSimulation.doubleDouble(evolution.simulation()).run().get(0);

        Number axis = FewBodySummary.of(evolution, run)
                .value(evolution.system().orbitNames().get(0) + ".a", AU);

        assertThat(axis).isInstanceOf(BigDecimal.class);
        assertThat(axis.doubleValue()).isCloseTo(2, within(1e-14));
    }

    @Test
    void timesAreShownInTheUnitOfTheGivenEndOrElseOfTheFile() {
        assertThat(FewBodySummary.timeUnit(PAIR, "1e3 s")).isEqualTo(new Unit("s", 1));
        assertThat(FewBodySummary.timeUnit(PAIR, "1e3").name()).isEqualTo("yr");
        assertThat(FewBodySummary.timeUnit(PAIR, "").name()).isEqualTo("yr");
    }
}
