package dev.costate.physics.secular;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.adjoint.Sensitivity;
import dev.costate.adjoint.SensitivityRun;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Status;
import dev.costate.physics.fewbody.Evolution;
import dev.costate.physics.fewbody.Units;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The figures are those of the kozai package's tutorial, or their converged values where its steps show. */
/** The tests that name the kozai package expect the values of its tutorial, converged beyond its own errors. */
class TripleTest {
    private static final Triple STANDARD = Triple.standard().units(Units.named("kozai"));
    private static final Triple PARTICLE = STANDARD.with("m2", 0);
    private static final Triple CLOSE = PARTICLE.with("a2", 10).with("e1", 0.05).with("e2", 0.1);

    @Test
    void theClosedFormsAreThoseOfTheKozaiPackage() {
        Triple gaussian = CLOSE.units(Units.named("gaussian"));

        assertThat(STANDARD.c2()).isCloseTo(7.941780708528179e33, withinPercentage(1e-12));
        assertThat(STANDARD.c3()).isZero();
        assertThat(new double[] {
                    STANDARD.with("a2", 10).with("e2", 0.15).octupoleStrength(),
                    gaussian.innerPeriod(),
                    gaussian.outerPeriod(),
                    gaussian.kozaiTimescale(),
                    gaussian.kozaiPeriod(),
                    PARTICLE.secularTime()
                })
                .containsExactly(
                        new double[] {
                            0.015345268542199487,
                            1,
                            22.360679774997898,
                            167.2251703899268,
                            716.40243878183,
                            1105.199228515
                        },
                        within(1e-9));
        assertThat(List.of(CLOSE.isLibrating(), CLOSE.with("g1", 90).isLibrating()))
                .containsExactly(false, true);
    }

    @Test
    void theNumericPeriodsAreTheConvergedOnes() {
        Triple librating = CLOSE.terms(Term.QUADRUPOLE).with("g1", 80).with("e1", 0.4);

        assertThat(Secular.evolve(PARTICLE, 4e5).flips())
                .containsExactly(new double[] {48324.8906, 146787.4485, 245422.2544, 344091.5083}, within(0.01));
        assertThat(Secular.flipPeriod(PARTICLE).orElseThrow()).isCloseTo(98588.8726, withinPercentage(1e-5));
        assertThat(Secular.kozaiPeriod(CLOSE).orElseThrow()).isCloseTo(673.063936, withinPercentage(1e-5));
        assertThat(Secular.kozaiPeriod(CLOSE.terms(Term.QUADRUPOLE)).orElseThrow())
                .isCloseTo(716.350258, withinPercentage(1e-5));
        assertThat(Secular.kozaiPeriod(librating).orElseThrow())
                .isCloseTo(librating.kozaiPeriod(), withinPercentage(1e-7));
        assertThat(Secular.evolve(CLOSE.terms(Term.QUADRUPOLE), 1e3).maximumEccentricity())
                .isCloseTo(0.97465752, within(1e-8));
        assertThat(Secular.evolve(STANDARD.with("m2", 1e-5), 6e4).flips()[0]).isCloseTo(48327.5, within(0.1));
    }

    @Test
    void theCycleAveragedModelIsThatOfTheKozaiPackage() {
        EccentricKozai model = EccentricKozai.of(PARTICLE).withStrength(0.01);

        assertThat(new double[] {model.jz(), model.quadrupoleEnergy(), model.chi()})
                .containsExactly(
                        new double[] {0.1727777552550541, 0.024926076355487686, 0.02272006731155454}, within(1e-13));
        assertThat(new double[] {
                    model.flipPeriod().orElseThrow(), model.numericFlipPeriod().orElseThrow()
                })
                .containsExactly(new double[] {123.60796427, 123.60796427}, within(1e-6));
        assertThat(model.withStrength(1e-4).flipPeriod()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void eachOrderConservesItsHamiltonian(int terms) {
        double[] energies = Secular.evolve(
                        STANDARD.with("m2", 0.3)
                                .with("g1", 20)
                                .with("g2", 70)
                                .terms(Arrays.copyOf(Term.values(), terms)),
                        3e4)
                .element("hamiltonian");

        assertThat(Arrays.stream(energies))
                .allSatisfy(energy -> assertThat(energy).isCloseTo(energies[0], withinPercentage(1e-6)));
    }

    /**
     * The mean of the exact potential over both ellipses leaves only the next order, which halves with the axis ratio.
     */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void eachOrderIsTheMeanOfNewtonsPotential(int terms) {
        DoubleUnaryOperator remainder = a2 -> {
            Triple triple = STANDARD.with("m2", 0.25)
                    .with("a2", a2)
                    .with("e1", 0.6)
                    .with("e2", 0.5)
                    .with("inc", 50)
                    .with("g1", 35)
                    .with("g2", 110)
                    .terms(Arrays.copyOf(Term.values(), terms));
            double sum = 0;
            for (int point = 0; point < 16 * 64; point++) {
                double[] inner = place(0.6, 1, 2 * Math.PI * (point % 16) / 16, Math.toRadians(35));
                double[] outer = place(0.5, a2, 2 * Math.PI * Math.floor(point / 16.0) / 64, Math.toRadians(290));
                double dot = inner[0] * outer[0] + inner[1] * Math.cos(Math.toRadians(50)) * outer[1];
                DoubleUnaryOperator excess = share -> Math.expm1(-Math.log1p(
                                        (share * share * inner[2] * inner[2] - 2 * share * dot) / (outer[2] * outer[2]))
                                / 2)
                        / outer[2];
                sum += inner[2]
                        * outer[2]
                        / a2
                        * (excess.applyAsDouble(-0.2) + 0.25 * excess.applyAsDouble(0.8))
                        / (16 * 64);
            }
            return Secular.evolve(triple, 0).last("hamiltonian") + triple.value("G") * sum / 0.2;
        };

        assertThat(Math.log(remainder.applyAsDouble(200) / remainder.applyAsDouble(400)) / Math.log(2))
                .isCloseTo(terms + 3, within(0.05));
    }

    /** x, y and the distance, at an eccentric anomaly. */
    private static double[] place(double e, double a, double anomaly, double periapsis) {
        double x = a * (Math.cos(anomaly) - e);
        double y = a * Math.sqrt(1 - e * e) * Math.sin(anomaly);
        return new double[] {
            x * Math.cos(periapsis) - y * Math.sin(periapsis),
            x * Math.sin(periapsis) + y * Math.cos(periapsis),
            Math.hypot(x, y)
        };
    }

    @Test
    void eachOrderComesCloserToTheDirectIntegration() {
        Triple triple = STANDARD.with("m2", 0.3)
                .with("m3", 0.003)
                .with("a2", 12)
                .with("e1", 0.4)
                .with("inc", 30)
                .with("g1", 40)
                .with("g2", 100);
        double years = 300 * triple.outerPeriod();
        // The mean of e2's direction over an outer orbit at each end, since the direct one wobbles.
        Run direct = Evolution.of(triple.toFewBody(0, 180))
                .until(years * triple.units().size("yr"))
                .savingPoints(300 * 200 + 1)
                .tolerance(1e-11)
                .conditions(now ->
                        now.model().log("runge", now.orbits().get(1).elements().eccentricityVector()))
                .run()
                .run();
        double[][] runge = direct.vector("runge");
        IntToDoubleFunction longitude = from -> Math.atan2(
                IntStream.range(from, from + 2000)
                        .mapToDouble(row -> runge[row][1])
                        .sum(),
                IntStream.range(from, from + 2000)
                        .mapToDouble(row -> runge[row][0])
                        .sum());
        double turned = Math.IEEEremainder(longitude.applyAsDouble(58_000) - longitude.applyAsDouble(0), 2 * Math.PI);
        double[] errors = IntStream.rangeClosed(1, 3)
                .mapToDouble(terms -> {
                    double[][] e2 = Secular.untracked(List.of(triple.terms(Arrays.copyOf(Term.values(), terms))), years)
                            .saving(Saving.at(years / 60, years * 59 / 60))
                            .run()
                            .get(0)
                            .vector("now.eOuter");
                    return Math.abs(Math.IEEEremainder(
                            Math.atan2(e2[1][1], e2[1][0]) - Math.atan2(e2[0][1], e2[0][0]) - turned, 2 * Math.PI));
                })
                .toArray();

        assertThat(errors[1]).as(Arrays.toString(errors) + " of " + turned).isLessThan(errors[0] / 2);
        assertThat(errors[2])
                .as(Arrays.toString(errors) + " of " + turned)
                .isLessThan(errors[1] / 2)
                .isLessThan(0.01 * Math.abs(turned));
    }

    /** From a circle, e_max = sqrt(1 - (5/3) cos^2 i). */
    @Test
    void theMaximumEccentricityHasItsClosedFormGradient() {
        double angle = Math.toRadians(65);
        SensitivityRun run = Sensitivity.of(
                        Secular.simulation(
                                List.of(PARTICLE.terms(Term.QUADRUPOLE)
                                        .with("e1", 1e-4)
                                        .with("inc", 65)),
                                2e4),
                        "inc")
                .run()
                .get(0);

        assertThat(run.finalDerivative("now.eMax", "inc"))
                .isCloseTo(
                        Math.toRadians(5.0
                                / 3
                                * Math.cos(angle)
                                * Math.sin(angle)
                                / Math.sqrt(1 - 5.0 / 3 * Math.pow(Math.cos(angle), 2))),
                        withinPercentage(1e-4));
    }

    @Test
    void circularCoplanarAndPolarOrbitsJustWork() {
        List<Triple> awkward = Stream.of(0.0, 0.5)
                .flatMap(m2 -> Stream.of(0.0, 0.2)
                        .flatMap(e1 -> Stream.of(0.0, 0.3)
                                .flatMap(e2 -> Stream.of(0.0, 90.0, 180.0)
                                        .map(inc -> STANDARD.with("m2", m2)
                                                .with("e1", e1)
                                                .with("e2", e2)
                                                .with("inc", inc)
                                                .with("g1", 30)))))
                .toList();

        for (TripleRun run : Secular.evolve(awkward, 3e4)) {
            assertThat(run.run().status()).as(run.run().message()).isEqualTo(Status.OK);
            assertThat(Stream.of("e1", "g1", "e2", "g2", "inc", "eMax").map(run::last))
                    .allMatch(Double::isFinite);
            assertThat(run.flips().length + run.maxima().length)
                    .as(run.triple().toString())
                    .isLessThan(
                            run.triple().get("e2") + run.triple().get("m2") == 0
                                            && run.triple().get("inc") != 90
                                    ? 1
                                    : 60);
        }
    }

    @Test
    void relativityPrecessesAndMergesTheInnerPairAndRadiiCollide() {
        Triple lone = STANDARD.with("a1", 0.01).with("e1", 0.5).with("a2", 1e5);
        double beta = lone.value("2*G**3/c**5");
        TripleRun grazing = Secular.evolve(CLOSE.with("r1", 10), 1e4);

        assertThat(Secular.evolve(lone.terms(Term.PRECESSION), 1).last("g1"))
                .isCloseTo(lone.value("1080*2*G/(c**2*a1*0.75)") / lone.innerPeriod(), withinPercentage(1e-7));
        assertThat(Secular.evolve(lone.with("e1", 0).terms(Term.PRECESSION, Term.DECAY), 1e10)
                        .run()
                        .endTime())
                .isCloseTo(5e-8 / (256 * beta), withinPercentage(1e-6));
        assertThat((Secular.evolve(lone.terms(Term.DECAY), 1e3).last("e1") - 0.5) / 1e3)
                .isCloseTo(
                        -304.0 / 15 * beta * 0.5 * (1 + 121.0 / 1216) / (1e-8 * Math.pow(0.75, 2.5)),
                        withinPercentage(0.01));
        assertThat(grazing.collided()).isTrue();
        assertThat(grazing.last("oneMinusE1")).isCloseTo(6.955e9 / 1.495978707e11, within(1e-9));
    }

    @Test
    void aTripleSurvivesConversionAndWarnsWhenItIsTooTight() {
        Triple triple = STANDARD.with("m2", 0.4).with("g1", 210).with("g2", 300).with("r1", 2);
        Triple back = Triple.of(triple.toFewBody(10, 20));

        assertThat(Triple.ELEMENTS.stream().mapToDouble(back::get).toArray())
                .containsExactly(
                        Triple.ELEMENTS.stream().mapToDouble(triple::get).toArray(), within(1e-11));
        assertThat(Secular.evolve(triple, 0).last("g1")).isCloseTo(210, within(1e-11));
        assertThat(triple.warning()).isEmpty();
        assertThat(triple.with("a2", 4).warning().orElseThrow()).contains("not hierarchical");
    }
}
