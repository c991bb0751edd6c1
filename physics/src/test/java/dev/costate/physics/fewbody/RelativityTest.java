package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.physics.fewbody.Systems.change;
import static dev.costate.physics.fewbody.Systems.solve;
import static dev.costate.physics.fewbody.Systems.wander;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.autodiff.Vec3;
import dev.costate.ode.Run;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RelativityTest {
    private static final double NU = 0.21;
    private static final Orbit ELLIPSE = Orbit.of(1, 0.5).trueAnomaly(-1);

    private static Evolution binary(double c, Orbit orbit, Force... forces) {
        return Systems.binary(Units.of(1, c), Body.of("A", 0.7), Body.of("B", 0.3), orbit, forces);
    }

    private static PairForce upTo(int order) {
        return Forces.postNewtonian(
                IntStream.rangeClosed(1, order).asDoubleStream().toArray());
    }

    /**
     * Damour and Schaefer (1988) and Damour, Jaranowski and Schaefer (2000), from the energy and the angular momentum.
     */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void eachOrderGivesItsPeriastronAdvance(int order) {
        DoubleUnaryOperator error = c -> {
            Evolution evolution = binary(c, ELLIPSE, upTo(order));
            Run start = solve(evolution.until(0));
            double energy = -2 * start.finalValue("energy") / (NU * c * c);
            double x = Math.pow(NU / (start.finalValue("angularMomentum.z") * c), 2);
            double[] terms = {
                3 * x,
                0.75 * (2 * NU - 5) * energy * x + 3.75 * (7 - 2 * NU) * x * x,
                (1155.0 / 4 + (615 * Math.PI * Math.PI / 128 - 312.5) * NU + 105 * NU * NU / 8) * x * x * x
                        - (315.0 / 2 + (123 * Math.PI * Math.PI / 64 - 218) * NU + 22.5 * NU * NU) * x * x * energy / 2
                        + 0.75 * (5 - 5 * NU + 4 * NU * NU) * x * energy * energy / 4
            };
            return Systems.advance(evolution) / (2 * Math.PI)
                    - Arrays.stream(terms).limit(order).sum();
        };

        assertThat(Math.log(error.applyAsDouble(40) / error.applyAsDouble(80)) / Math.log(2))
                .isCloseTo(2 * order + 2, within(0.1));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void eachOrderConservesItsEnergyAndAngularMomentum(int order) {
        Run slow = solve(binary(40, ELLIPSE, upTo(order)).tolerance(1e-15).savingPoints(200));
        Run fast = solve(binary(80, ELLIPSE, upTo(order)).tolerance(1e-15).savingPoints(200));

        for (String conserved : List.of("energy", "angularMomentum")) {
            assertThat(Math.log(wander(slow, conserved) / wander(fast, conserved)) / Math.log(2))
                    .as(conserved)
                    .isCloseTo(2 * order + 2, within(0.15));
        }
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void bothGaugesGivePetersDecay(boolean harmonic, boolean averaged) {
        Evolution evolution = binary(
                100,
                Orbit.of(1, 0.5).trueAnomaly(Math.PI),
                harmonic ? Forces.postNewtonian(2.5) : Forces.radiationReaction());
        Run run = solve(averaged ? evolution.averaged() : evolution);
        double beta = NU / 1e10 * 2 * Math.PI;

        assertThat(change(run, "orbit1.a"))
                .isCloseTo(-12.8 * beta * (1 + 73.0 / 96 + 37.0 / 1536) / Math.pow(0.75, 3.5), withinPercentage(0.01));
        assertThat(change(run, "orbit1.e"))
                .isCloseTo(-304.0 / 15 * beta * 0.5 * (1 + 121.0 / 1216) / Math.pow(0.75, 2.5), withinPercentage(0.01));
    }

    /** The flux of a circular orbit is (32/5) nu^2 x^5 (1 - (1247/336 + 35 nu/12) x). */
    @Test
    void order35GivesTheFirstCorrectionToTheFlux() {
        double c = 30;
        double u = 1 / (c * c);
        double speed = Math.sqrt(1 + (NU - 3) * u + (6 + 10.25 * NU + NU * NU) * u * u);
        Run run = solve(
                binary(c, Orbit.of(Vec3.of(1, 0, 0), Vec3.of(0, speed, 0)), Forces.postNewtonian(1, 2, 2.5, 3, 3.5))
                        .periods(1)
                        .tolerance(1e-15));
        double x = Math.pow(speed / (c * c * c), 2.0 / 3);

        assertThat((-change(run, "energy") / run.endTime() / (6.4 * NU * NU * Math.pow(x * c, 5)) - 1) / x)
                .isCloseTo(-(1247.0 / 336 + 35 * NU / 12), withinPercentage(1.5));
    }

    @Test
    void theHulseTaylorPulsarPrecessesAndDecays() {
        Units units = Units.named("iau");
        double period = 0.322997448918 * 86_400;
        Run run = solve(Systems.binary(
                        units,
                        Body.of("pulsar", units.mass("1.438 Msun")),
                        Body.of("companion", units.mass("1.390 Msun")),
                        Orbit.withPeriod(constant(period), constant(0.6171340)),
                        Forces.postNewtonian(1, 2.5))
                .averaged()
                .until(units.size("yr")));

        assertThat(Math.toDegrees(change(run, "orbit1.periapsis"))).isCloseTo(4.226585, withinPercentage(0.02));
        assertThat(1.5 * period * change(run, "orbit1.a") / run.signal("orbit1.a")[0] / run.endTime())
                .isCloseTo(-2.40263e-12, withinPercentage(0.05));
    }

    @Test
    void einsteinInfeldHoffmannHoldsWhereASumOfPairsFails() {
        BiFunction<Double, Force, Run> triple = (c, force) -> solve(Evolution.of(FewBody.nested(
                        Units.of(1, c),
                        List.of(Body.of("A", 1), Body.of("B", 0.7), Body.of("C", 1.3)),
                        List.of(ELLIPSE, Orbit.of(5, 0.2).inclination(1))))
                .forces(Forces.newtonian(), force)
                .periods(0.3)
                .savingPoints(300));

        assertThat(Systems.advance(binary(1000, ELLIPSE, Forces.einsteinInfeldHoffmann())))
                .isCloseTo(6 * Math.PI / (1e6 * 0.75), withinPercentage(0.01));
        for (String conserved : List.of("energy", "angularMomentum")) {
            assertThat(wander(triple.apply(200.0, Forces.einsteinInfeldHoffmann()), conserved)
                            / wander(triple.apply(400.0, Forces.einsteinInfeldHoffmann()), conserved))
                    .isCloseTo(16, within(0.5));
        }
        assertThat(wander(triple.apply(200.0, upTo(1)), "energy") / wander(triple.apply(400.0, upTo(1)), "energy"))
                .isCloseTo(4, within(0.5));
    }

    @Test
    void spinsPrecessAtTheGeodeticAndLenseThirringRates() {
        Units units = Units.of(1, 100);
        Body spinning = Body.of("A", 0.7).spin(Vec3.of(1e-9, 0, 0));
        Function<PairForce, Double> turn = force -> {
            Run run = solve(Systems.binary(units, spinning, Body.of("B", 0.3), Orbit.of(1, 0), force)
                    .averaged()
                    .until(10));
            return Math.atan2(run.finalValue("A.spin.y"), run.finalValue("A.spin.x")) / 10;
        };
        Run particle = solve(Systems.binary(
                        units,
                        Body.of("A", 1).spin(Vec3.of(0, 0, 0.005)),
                        Body.of("B", 0),
                        Orbit.of(1, 0.5).inclination(1).ascending(1),
                        Forces.spinOrbit(),
                        Forces.spinPrecession(1))
                .averaged()
                .until(1000));

        assertThat(turn.apply(Forces.spinPrecession(1)))
                .isCloseTo((2 + 1.5 * 0.3 / 0.7) * NU / 1e4, withinPercentage(1e-6));
        // The published x^2 coefficient of a circular orbit, less the part that comes from the relation between r and
        // x.
        assertThat(turn.apply(Forces.spinPrecession(2)) * 1e8)
                .isCloseTo(
                        9.0 / 16
                                + 1.25 * NU
                                - NU * NU / 24
                                + 0.4 * (-9.0 / 16 + 5 * NU / 8)
                                - (1 - NU / 3) * (0.75 + NU / 2 - 0.3),
                        within(1e-6));
        assertThat(change(particle, "orbit1.ascending") / 1000)
                .isCloseTo(2 * 0.005 / 1e4 / Math.pow(0.75, 1.5), withinPercentage(1e-6));
    }

    @Test
    void spinCouplingConservesTheTotalAngularMomentum() {
        Run run = solve(Systems.binary(
                        Units.of(1, 1000),
                        Body.of("A", 0.7).spin(Vec3.of(0.1, 0, 0.05)),
                        Body.of("B", 0.3).spin(Vec3.of(0, -0.04, 0.02)),
                        ELLIPSE,
                        Forces.spinOrbit(),
                        Forces.spinSpin(),
                        Forces.spinPrecession(1, 1.5))
                .periods(20));

        assertThat(wander(run, "A.spin")).isGreaterThan(1e-5);
        assertThat(wander(run, "angularMomentum")).isLessThan(1e-10);
        assertThat(wander(run, "energy")).isLessThan(1e-9);
    }

    /** Free masses move apart by half the strain. */
    @Test
    void aPassingWaveStretchesFreeMasses() {
        Run run = solve(binary(1, Orbit.of(Vec3.of(1, 0, 0), Vec3.of(0, 0, 0)))
                .until(Math.PI / 2)
                .forces(GravitationalWave.steady(constant(1e-7), constant(3e-7), constant(2), constant(0))));

        assertThat(run.vectorAt(Math.PI / 2, "orbit1.r"))
                .containsExactly(new double[] {1 - 1e-7, -1.5e-7 * Math.PI, 0}, within(1e-12));
    }

    private static Evolution twoBinaries(double c, double distance, Force... forces) {
        return Evolution.of(FewBody.of(
                        Units.of(1, c),
                        List.of(Body.of("A", 0.5), Body.of("B", 0.5), Body.of("C", 0.5), Body.of("D", 0.5)),
                        List.of(
                                Orbit.of(1, 0),
                                Orbit.of(1, 0).inclination(1).ascending(0.5).trueAnomaly(2),
                                Orbit.of(distance, 0).inclination(0.6).trueAnomaly(0.8)),
                        2,
                        1))
                .forces(forces)
                .until(3)
                .tolerance(1e-15);
    }

    @Test
    void multipolesAddUpToNewtonsGravityBetweenTwoBinaries() {
        Force centres = Forces.newtonian().coupled(Coupling.HIERARCHICAL);
        Function<Evolution, double[]> end = evolution -> solve(evolution).vectorAt(3, "orbit2.r");
        double[] exact = end.apply(twoBinaries(1, 40, Forces.newtonian()));
        // A massless pair feels the other's quadrupole, and its mass to every order; so compare the change that
        // splitting the source makes.
        Force source = now -> List.of(now.pair(0, 2), now.pair(1, 2), now.pair(0, 3), now.pair(1, 3))
                .forEach(pair -> {
                    Vec3 toCentre = now.orbits()
                            .get(2)
                            .first()
                            .position()
                            .minus(pair.second().position());
                    pair.second()
                            .accelerate(pair.separation()
                                    .times(pair.distance().pow(-3).times(-0.5))
                                    .minus(toCentre.times(
                                            toCentre.norm().pow(-3).times(0.5))));
                });
        double[] none = end.apply(twoBinaries(1, 40, centres));
        double[] split = end.apply(twoBinaries(1, 40, centres, source));

        assertThat(Systems.distance(end.apply(twoBinaries(1, 40, centres, QuadrupoleField.onMonopoles())), exact))
                .isLessThan(0.01 * Systems.distance(none, exact));
        assertThat(Systems.distance(
                        end.apply(twoBinaries(1, 40, centres, QuadrupoleField.of(QuadrupoleField.Option.STATIC))),
                        split))
                .isLessThan(0.01 * Systems.distance(none, split));
    }

    /** In the near zone the whole retarded field differs from the static one only at second order in the delay. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void retardationCancelsTheNearFieldToFirstOrder(boolean eccentric) {
        Force isolated = Forces.newtonian().coupled(Coupling.BINARIES);
        DoubleUnaryOperator effect = c -> Systems.distance(
                solve(twoBinaries(c, 4, isolated)).vectorAt(3, "orbit2.r"),
                solve(twoBinaries(
                                c,
                                4,
                                isolated,
                                QuadrupoleField.of(
                                        QuadrupoleField.Option.RADIATION,
                                        QuadrupoleField.Option.NEAR_FIELD,
                                        QuadrupoleField.Option.RETARDED,
                                        eccentric
                                                ? QuadrupoleField.Option.ECCENTRIC
                                                : QuadrupoleField.Option.RETARDED)))
                        .vectorAt(3, "orbit2.r"));

        assertThat(effect.applyAsDouble(200) / effect.applyAsDouble(400)).isCloseTo(4, within(0.1));
    }
}
