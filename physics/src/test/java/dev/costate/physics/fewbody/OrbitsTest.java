package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.physics.fewbody.Systems.NEWTON;
import static dev.costate.physics.fewbody.Systems.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Method;
import dev.costate.ode.PreciseSimulation;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.physics.fewbody.internal.orbit.BodyRange;
import dev.costate.physics.fewbody.internal.orbit.Kepler;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Several of these check for faults that users of other tools reported. */
class OrbitsTest {
    private static Elements unit(Orbit orbit) {
        return orbit.elements(constant(1));
    }

    @Test
    void aCircleKeepsItsPhase() {
        Elements circle = unit(Orbit.of(1, 0).meanAnomaly(Math.PI / 2));
        Expr e = variable("e");
        Expr x = unit(Orbit.of(constant(1), e).meanAnomaly(Math.PI / 2))
                .position()
                .x();

        assertThat(values(circle.position())).containsExactly(new double[] {0, 1, 0}, within(1e-15));
        assertThat(values(circle.velocity())).containsExactly(new double[] {-1, 0, 0}, within(1e-15));
        assertThat(values(circle.ascending(), circle.periapsis(), circle.trueAnomaly()))
                .containsExactly(new double[] {0, 0, Math.PI / 2}, within(1e-15));
        // To first order, x = cos M - e (3 - cos 2M)/2.
        assertThat(Evaluator.of(List.of(e), Derivatives.gradient(x, List.of(e))).apply(0))
                .containsExactly(new double[] {-2}, within(1e-13));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e-6, -1e-6})
    void aRetrogradeOrbitSurvivesTheRoundTrip(double z) {
        var read = new Elements(constant(398600.4418), Vec3.of(9946.2, 1035.4, z), Vec3.of(7, -0.1, 0));
        Elements again = Orbit.of(read.semiMajorAxis(), read.eccentricity())
                .angles(read.ascending(), read.inclination(), read.periapsis())
                .trueAnomaly(read.trueAnomaly())
                .elements(read.gm());

        assertThat(values(again.position())).containsExactly(values(read.position()), within(1e-7));
        assertThat(values(again.velocity())).containsExactly(values(read.velocity()), within(7e-11));
        assertThat(values(
                        read.semiMajorAxis(),
                        read.eccentricity(),
                        read.inclination(),
                        read.periapsis().minus(read.ascending()).times(z == 0 ? 180 / Math.PI : 0),
                        read.trueAnomaly().times(180 / Math.PI)))
                .containsExactly(
                        new double[] {12979.2852577, 0.99341245248, Math.PI, z == 0 ? 182.3773986 : 0, 171.6795138},
                        within(1e-7));
    }

    @Test
    void periapsisKeepsItsQuadrant() {
        var below = new Elements(constant(1), Vec3.of(0, -1, 0), Vec3.of(Math.sqrt(1.75), 0, 0));
        var above = new Elements(constant(1), Vec3.of(0, 1, -1e-9), Vec3.of(-Math.sqrt(1.75), 0, 0));

        assertThat(values(
                        below.eccentricity(),
                        below.semiMajorAxis(),
                        below.ascending().plus(below.periapsis()),
                        below.trueAnomaly(),
                        sin(above.ascending().plus(above.periapsis()))))
                .containsExactly(new double[] {0.75, 4, 1.5 * Math.PI, 0, 1}, within(1e-14));
    }

    @Test
    void aSmallMeanAnomalyKeepsItsDigits() {
        assertThat(values(unit(Orbit.of(1, 0.1).meanAnomaly(1e-10)).meanAnomaly())[0])
                .isCloseTo(1e-10, within(1e-22));
    }

    @ParameterizedTest
    @CsvSource({
        "0.1, 0.991, 1.0791559676390989",
        "2, 1, 0.8140967963021332",
        "2, -1, -0.8140967963021332",
        "2, 1000, 6.914647115870480",
        "1.000152915493971, 1e-6, 0.00627076203177665"
    })
    void keplersEquationConverges(double e, double mean, double eccentric) {
        double expected = 2
                * Math.atan(Math.sqrt((1 + e) / Math.abs(1 - e))
                        * (e < 1 ? Math.tan(eccentric / 2) : Math.tanh(eccentric / 2)));

        assertThat(values(unit(Orbit.of(1, e).meanAnomaly(mean)).trueAnomaly())[0])
                .isCloseTo(expected, within(1e-10));
    }

    @Test
    void keplersEquationHoldsOnEveryConic() {
        Expr e = variable("e");
        Expr time = variable("time");
        Evaluator solver = Evaluator.of(List.of(e, time), List.of(Kepler.trueAnomaly(time, e)));
        var random = new SplittableRandom(1);
        for (int i = 0; i < 20_000; i++) {
            double gap = Math.pow(10, random.nextDouble(-3, i % 2 == 0 ? 0 : 2));
            double eccentricity = i % 2 == 0 ? 1 - gap : 1 + gap;
            double x = i % 2 == 0 ? random.nextDouble(-3.14, 3.14) : Math.pow(10, random.nextDouble(-2, 1.3));
            double mean = i % 2 == 0 ? x - eccentricity * Math.sin(x) : eccentricity * Math.sinh(x) - x;
            double expected = 2
                    * Math.atan(
                            Math.sqrt((1 + eccentricity) / gap) * (i % 2 == 0 ? Math.tan(x / 2) : Math.tanh(x / 2)));

            assertThat(solver.apply(eccentricity, mean / Math.pow(gap, 1.5))[0])
                    .as("e %s, anomaly %s", eccentricity, x)
                    .isCloseTo(expected, within(1e-11));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1 - 1e-12, 1 + 1e-12})
    void nothingChangesAtAParabola(double e) {
        Orbit comet = Orbit.withPeriapsisDistance(constant(1), constant(e));

        assertThat(values(unit(comet.timeSincePeriapsis(constant(1.885618083164127)))
                        .position()))
                .containsExactly(new double[] {0, 2, 0}, within(1e-11));
        assertThat(values(unit(comet.trueAnomaly(-Math.PI / 2))
                        .after(constant(2 * 1.885618083164127))
                        .position()))
                .containsExactly(new double[] {0, 2, 0}, within(1e-10));
    }

    @Test
    void unitsConvertAndAreChecked() {
        Units iau = Units.named("iau");
        Units standard = Units.standard();
        ToDoubleFunction<Units> years = units -> values(Orbit.of(units.length("1 AU"), 0)
                        .elements(constant(units.gravitation() * units.mass("1 Msun")))
                        .period())[0]
                / units.size("yr");

        assertThat(years.applyAsDouble(iau)).isCloseTo(1.00001888668, within(1e-11));
        assertThat(years.applyAsDouble(standard)).isCloseTo(1.00001757, within(1e-8));
        assertThat(iau.length("0.00465047 AU") / iau.size("km")).isCloseTo(695700.4, within(0.05));
        assertThat(standard.size("nau") / standard.size("mau")).isCloseTo(1e-6, within(1e-20));
        assertThat(standard.size("Tp")).isCloseTo(1.416784e32, withinPercentage(1e-4));
        assertThatThrownBy(() -> iau.length("1 Msun")).hasMessageContaining("not a unit of length");
        assertThatThrownBy(() -> iau.mass("1 Msum")).hasMessageContaining("did you mean \"Msun\"");
    }

    @ParameterizedTest
    @CsvSource({"180, 65", "0, 15"})
    void aMutualInclinationIsNoSum(double nodes, double mutual) {
        Orbit inner = Orbit.of(1, 0.2).inclination(Math.toRadians(40));
        Orbit outer = Orbit.of(8, 0.1).inclination(Math.toRadians(25)).ascending(Math.toRadians(nodes));
        Function<Rotation, Run> turned = turn -> Systems.solve(Evolution.of(FewBody.nested(
                        NEWTON,
                        List.of(Body.of("A", 1), Body.of("B", 0.5), Body.of("C", 1)),
                        List.of(inner.turned(turn), outer.turned(turn))))
                .periods(10)
                .savingPoints(20)
                .conditions(now -> now.model()
                        .log(
                                "mutual",
                                now.orbits()
                                        .get(0)
                                        .elements()
                                        .inclinationTo(now.orbits().get(1).elements()))));
        Run plain = turned.apply(Rotation.NONE);
        Run rotated = turned.apply(Rotation.euler(1, 2, 3));

        assertThat(Math.toDegrees(plain.signal("mutual")[0])).isCloseTo(mutual, within(1e-12));
        assertThat(rotated.signal("orbit1.e")).hasSize(20).containsExactly(plain.signal("orbit1.e"), within(1e-10));
        assertThat(rotated.signal("mutual")).containsExactly(plain.signal("mutual"), within(1e-10));
    }

    @ParameterizedTest
    @CsvSource({
        "1 1 1, 0:1 01:2 012:3",
        "2 1, 0:1 2:3 01:23",
        "2 1 1, 0:1 2:3 01:23 0123:4",
        "1 2 1, 0:1 01:2 3:4 012:34"
    })
    void levelsGiveSyzygysHierarchies(String levels, String orbits) {
        int count = orbits.split(" ", -1).length;
        FewBody system = FewBody.of(
                NEWTON,
                IntStream.rangeClosed(0, count)
                        .mapToObj(i -> Body.of("b" + i, 1))
                        .toList(),
                Collections.nCopies(count, Orbit.of(1, 0)),
                Arrays.stream(levels.split(" ", -1)).mapToInt(Integer::parseInt).toArray());
        Function<BodyRange, String> digits = range -> IntStream.range(range.from(), range.to())
                .mapToObj(String::valueOf)
                .collect(Collectors.joining());

        assertThat(system.initial.hierarchy().orbits.stream()
                        .map(fork -> digits.apply(fork.first()) + ":" + digits.apply(fork.second())))
                .containsExactly(orbits.split(" ", -1));
    }

    @Test
    void aTightBinaryInAVeryWideOrbitKeepsItsDigits() {
        Run run = Systems.solve(Evolution.of(FewBody.nested(
                        NEWTON,
                        List.of(Body.of("A", 0.7), Body.of("B", 0.3), Body.of("C", 1)),
                        List.of(Orbit.of(1, 0.5), Orbit.of(1e9, 0.3))))
                .until(20 * Math.PI));

        assertThat(run.vectorAt(20 * Math.PI, "orbit1.r")).containsExactly(new double[] {0.5, 0, 0}, within(1e-11));
    }

    @Test
    void stepsAndSavingComeInPeriodsAndCounts() {
        Evolution kepler = Systems.binary(NEWTON, Body.of("A", 1), Body.of("B", 0), Orbit.of(1, 0.1))
                .periods(2)
                .method(Method.mcate5())
                .fixedStepInPeriods(0.01);

        assertThat(Systems.solve(kepler.saving(Saving.steps(30))).times())
                .containsExactly(
                        DoubleStream.of(0, 30, 60, 90, 120, 150, 180, 200)
                                .map(step -> step * Math.PI / 50)
                                .toArray(),
                        within(1e-12));
        assertThat(kepler.savingPoints(3).run().positions("B", 0))
                .containsExactly(new double[] {0.9, 0.9, 0.9}, within(1e-9));
    }

    @Test
    void extendedPrecisionConservesEnergyBeyondADouble() {
        Simulation simulation = Systems.binary(
                        NEWTON,
                        Body.of("A", 2),
                        Body.of("B", 1),
                        Orbit.of(1, 0.6).meanAnomaly(1))
                .saving(Saving.ends())
                .simulation();

        assertThat(PreciseSimulation.doubleDouble(simulation)
                        .run()
                        .get(0)
                        .finalValue("energyError")
                        .orElseThrow()
                        .doubleValue())
                .isLessThan(1e-28);
    }
}
