package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.physics.fewbody.Systems.NEWTON;
import static dev.costate.physics.fewbody.Systems.binary;
import static dev.costate.physics.fewbody.Systems.change;
import static dev.costate.physics.fewbody.Systems.solve;
import static dev.costate.physics.fewbody.Systems.wander;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.autodiff.Vec3;
import dev.costate.ode.Run;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Several of these check for faults that users of other tools reported. */
class TidesTest {
    private static final Body FLUID = Body.of("A", 1)
            .radius(0.1)
            .apsidalConstant(constant(0.1))
            .lag(constant(0.01))
            .spin(Vec3.of(0.001, 0, 0.008));
    private static final Body POINT = Body.of("B", 0.5);

    @Test
    void theTidalApsidalRateIsNotDoubled() {
        assertThat(Systems.advance(binary(
                        NEWTON,
                        Body.of("A", 1).radius(0.005).apsidalConstant(constant(0.02)),
                        Body.of("B", 1e-3),
                        Orbit.of(0.05, 0.1).trueAnomaly(-1),
                        Forces.tidalDistortion())))
                .isCloseTo(2.012e-8, withinPercentage(0.05));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anOblateBodyDrivesTheNodeBackward(boolean rigid) {
        Body round = Body.of("A", 1).radius(0.1);
        Body oblate = rigid
                ? round.inertia(Vec3.of(0.004, 0.004, 0.00401)).orientation(Rotation.NONE)
                : round.apsidalConstant(constant(0.015)).spin(Vec3.of(0, 0, 0.04));
        Run run = solve(binary(
                        NEWTON,
                        oblate,
                        Body.of("B", 0),
                        Orbit.of(1, 0).inclination(Math.PI / 3).ascending(1),
                        Forces.spinDistortion(),
                        Forces.quadrupoleMonopole())
                .periods(10));

        assertThat(change(run, "orbit1.ascending") / run.endTime()).isCloseTo(-7.5e-6, withinPercentage(0.1));
    }

    @ParameterizedTest
    @CsvSource({"0.3, 1.55712927", "0.5, 2.80536276"})
    void theSpinSettlesAtHutsPseudoSynchronousRate(double e, double ratio) {
        Run run = solve(binary(
                        NEWTON,
                        FLUID.inertia(constant(1e-12)).spin(Vec3.of(0, 0, 0)),
                        POINT,
                        Orbit.of(1, e),
                        Forces.tidalFriction())
                .averaged()
                .until(0.01));

        assertThat(run.finalValue("A.spin.z") / 1e-12 / Math.sqrt(1.5)).isCloseTo(ratio, within(1e-7));
    }

    @Test
    void aQualityFactorAndAStarsStructureGiveHutsDecay() {
        Units sun = Units.standard();
        double a = sun.length("10 Rsun");
        Body massive =
                Body.of("A", sun.mass("10 Msun")).radius(sun.length("4 Rsun")).type(StellarType.MAIN_SEQUENCE);
        Body giant = Body.of("A", sun.mass("10 Msun"))
                .radius(sun.length("4 Rsun"))
                .type(StellarType.FIRST_GIANT_BRANCH)
                .luminosity(constant(24 * sun.size("Lsun")))
                .envelope(constant(sun.mass("2 Msun")), constant(sun.length("2 Rsun")));
        // da/dt = -12 (k/T) q (1 + q) (R/a)^8 a for a star that does not turn.
        ToDoubleFunction<Body> rate = star -> -change(
                        solve(binary(
                                        sun,
                                        star.inertia(constant(1e70)),
                                        Body.of("B", sun.mass("10 Msun")),
                                        Orbit.of(a, 0),
                                        Forces.equilibriumTides(0.01))
                                .averaged()
                                .until(sun.size("d"))),
                        "orbit1.a")
                / (24 * Math.pow(0.4, 8) * a)
                * sun.size("yr")
                / sun.size("d");
        Run run = solve(binary(
                NEWTON,
                FLUID.quality(constant(100)).spin(Vec3.of(0, 0, 0)).inertia(constant(1e3)),
                POINT,
                Orbit.of(1, 0),
                Forces.tidalFriction()));

        assertThat(change(run, "orbit1.a") / run.endTime())
                .isCloseTo(-12 * 0.1 / (100 * Math.sqrt(1.5)) * 1e3 * 0.75 * 1e-8, withinPercentage(0.01));
        assertThat(rate.applyAsDouble(massive))
                .isCloseTo(
                        1.9782e4 * Math.sqrt(160 / 1e5) * Math.pow(2, 5.0 / 6) * 1.592e-9 * Math.pow(10, 2.84),
                        withinPercentage(0.01));
        assertThat(rate.applyAsDouble(giant))
                .isCloseTo(Math.pow(0.5, 1.46) * Math.pow(0.2, 1.118) * 0.266 / 0.4311, withinPercentage(0.01));
    }

    @Test
    void tidesConserveAngularMomentumAndWithoutFrictionEnergy() {
        Evolution triple = Evolution.of(FewBody.nested(
                NEWTON,
                List.of(FLUID, POINT.radius(0.1).apsidalConstant(constant(0.2)), Body.of("C", 1)),
                List.of(Orbit.of(0.5, 0.3), Orbit.of(2.5, 0.1).inclination(0.5))));
        Run elastic = solve(triple.forces(
                Forces.newtonian(), Forces.spinDistortion(), Forces.tidalDistortion(), Forces.threeBodyTides()));
        Run lagging = solve(triple.forces(
                Forces.newtonian(), Forces.spinDistortion().coupled(Coupling.HIERARCHICAL), Forces.tidalFriction()));

        assertThat(List.of(
                        wander(elastic, "energy"),
                        wander(elastic, "angularMomentum"),
                        wander(lagging, "angularMomentum")))
                .allMatch(error -> error < 1e-11);
        assertThat(change(lagging, "energy")).isLessThan(-1e-7);
        assertThat(wander(lagging, "A.spin")).isGreaterThan(1e-4);
    }

    /** Two companions in one place raise the tide of their total mass, most of which is the three-body term. */
    @Test
    void theThreeBodyTideIsTheCrossTermOfTheBulge() {
        Evolution split = Evolution.of(FewBody.at(
                NEWTON,
                List.of(FLUID, POINT, Body.of("C", 0.3)),
                List.of(Vec3.of(0, 0, 0), Vec3.of(1, 0, 0), Vec3.of(1, 0, 0)),
                Collections.nCopies(3, Vec3.of(0, 0, 0))));

        assertThat(solve(split.forces(Forces.tidalDistortion(), Forces.threeBodyTides())
                                .until(0))
                        .finalValue("energy"))
                .isCloseTo(-0.1 * 1e-5 * 0.64, within(1e-18));
    }

    @Test
    void aMasslessBodyChangesNothing() {
        Force[] forces = {
            Forces.newtonian(),
            Forces.postNewtonian(1, 2, 2.5),
            Forces.spinOrbit(),
            Forces.spinSpin(),
            Forces.spinPrecession(1, 1.5),
            Forces.spinDistortion(),
            Forces.tidalDistortion(),
            Forces.tidalFriction(),
            Forces.dynamicalTides(4)
        };
        Binary pair = Binary.of(FLUID, POINT, Orbit.of(1, 0.3));
        Function<Group, Run> run = root -> solve(
                Evolution.of(FewBody.of(Units.of(1, 100), root)).forces(forces).until(20));
        Run lone = solve(binary(NEWTON, Body.of("A", 1), Body.of("B", 0), Orbit.of(10, 0)));

        assertThat(run.apply(Binary.of(pair, Body.of("C", 0).radius(0.01).apsidalConstant(constant(1)), Orbit.of(6, 0)))
                        .vectorAt(20, "B.position"))
                .containsExactly(run.apply(pair).vectorAt(20, "B.position"), within(1e-11));
        assertThat(lone.endTime()).isCloseTo(198.691765315922, within(1e-11));
        assertThat(lone.signal("A.position.x")).containsOnly(0);
        assertThatThrownBy(() -> binary(NEWTON, Body.of("A", 0), Body.of("B", 0), Orbit.of(1, 0)))
                .hasMessageContaining("both massless");
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 10})
    void onePassageLosesTheEnergyOfTheDynamicalTide(int power) {
        double periapsis = Math.cbrt(1.5 * Math.pow(10, 1.5));
        Run run = solve(binary(
                NEWTON,
                Body.of("A", 1).radius(1),
                POINT,
                Orbit.of(periapsis / 0.5, 0.5).trueAnomaly(Math.PI),
                Forces.dynamicalTides(power)));
        double coupling =
                Math.pow(10, -0.397 + 0.75 * (1.678 + 0.75 * (1.277 + 0.75 * (-12.42 + 0.75 * (9.446 - 0.75 * 5.55)))));

        assertThat(change(run, "energy")).isCloseTo(-0.25 * coupling / Math.pow(periapsis, 6), withinPercentage(0.5));
        assertThat(run.vectorAt(run.endTime(), "momentum")).containsExactly(new double[3], within(1e-15));
    }

    @Test
    void twoTumblingBodiesConserveEnergyAndAngularMomentum() {
        Run run = solve(binary(
                        NEWTON,
                        Body.of("A", 1)
                                .inertia(Vec3.of(0.01, 0.02, 0.025))
                                .orientation(Rotation.euler(1, 2, 3))
                                .spin(Vec3.of(0.01, 0.02, 0)),
                        POINT.inertia(Vec3.of(0.004, 0.009, 0.01)).orientation(Rotation.euler(0, 1, 0)),
                        Orbit.of(1, 0.2),
                        Forces.quadrupoleMonopole(),
                        Forces.quadrupoleQuadrupole())
                .periods(3));

        assertThat(List.of(wander(run, "energy"), wander(run, "angularMomentum")))
                .allMatch(error -> error < 1e-11);
        assertThat(wander(run, "A.spin")).isGreaterThan(0.1);
    }

    /**
     * Two rods along their line of centres have the energy -6 G q1 q2/r^5, where q is the second moment along a rod.
     */
    @Test
    void twoQuadrupolesHaveTheEnergyOfTwoRods() {
        UnaryOperator<Body> rod =
                body -> body.inertia(Vec3.of(1e-30, 0.01, 0.01)).orientation(Rotation.NONE);
        Evolution atRest = binary(
                NEWTON, rod.apply(Body.of("A", 1)), rod.apply(POINT), Orbit.of(Vec3.of(2, 0, 0), Vec3.of(0, 0, 0)));

        assertThat(solve(atRest.forces(Forces.quadrupoleQuadrupole()).until(0)).finalValue("energy"))
                .isCloseTo(-6e-4 / 32, within(1e-18));
    }
}
