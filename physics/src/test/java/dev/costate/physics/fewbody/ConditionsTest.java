package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.physics.fewbody.Systems.NEWTON;
import static dev.costate.physics.fewbody.Systems.binary;
import static dev.costate.physics.fewbody.Systems.solve;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.adjoint.Sensitivity;
import dev.costate.adjoint.SensitivityRun;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Event;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Status;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Several of these check for faults that users of other tools reported. */
class ConditionsTest {
    private static final double FALL = 1.095340770031;
    private static final Vec3 REST = Vec3.of(0, 0, 0);
    private static final Orbit DROP = Orbit.of(Vec3.of(1, 0, 0), REST);

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 1e-9, 1e-13})
    void aGrazingCollisionIsFound(double tolerance) {
        double toPeriapsis = 2 * Math.sqrt(50.5 * 50.5 - 1) - Math.log(50.5 + Math.sqrt(50.5 * 50.5 - 1));
        DoubleFunction<Solution> flyby = radius -> binary(
                        NEWTON,
                        Body.of("A", 1).radius(radius),
                        Body.of("B", 0),
                        Orbit.of(1, 2).timeSincePeriapsis(constant(-toPeriapsis)))
                .tolerance(tolerance)
                .until(200)
                .run();

        assertThat(toPeriapsis - flyby.apply(1.001).run().endTime())
                .isCloseTo(0.031631999269, within(1e-11 + 100 * tolerance));
        assertThat(flyby.apply(0.999).events()).isEmpty();
        assertThat(solve(binary(
                                        NEWTON,
                                        Body.of("A", 0.5).radius(0.04),
                                        Body.of("B", 0.5).radius(0.06),
                                        DROP)
                                .tolerance(tolerance)
                                .until(2))
                        .endTime())
                .isCloseTo(FALL, within(1e-12 + tolerance));
    }

    @Test
    void simultaneousCollisionsAreBothReported() {
        Solution both = Evolution.of(FewBody.at(
                        NEWTON,
                        List.of(Body.of("A", 1).radius(0.1), Body.of("B", 0), Body.of("C", 0)),
                        List.of(REST, Vec3.of(1, 0, 0), Vec3.of(-1, 0, 0)),
                        List.of(REST, REST, REST)))
                .until(2)
                .run();

        assertThat(both.flags()).containsExactly("collision of A and B", "collision of A and C");
        assertThat(both.run().endTime()).isCloseTo(FALL, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({
        "MAIN_SEQUENCE, MAIN_SEQUENCE, 0.03",
        "MAIN_SEQUENCE, BLACK_HOLE, 0.06",
        "PLANET, MAIN_SEQUENCE, 0.0503968419957949",
        "NEUTRON_STAR, BLACK_HOLE, 0.09",
        "BROWN_DWARF, GENERIC, 0.03"
    })
    void theTypesDecideHowNearIsTooNear(StellarType light, StellarType heavy, double distance) {
        Run run = solve(binary(
                        Units.of(1, 1000),
                        Body.of("A", 1).radius(0.02).type(light),
                        Body.of("B", 8).radius(0.01).type(heavy),
                        DROP)
                .until(1));

        assertThat(run.finalValue("orbit1.r.x")).isCloseTo(distance, within(1e-12));
    }

    @Test
    void ellipsoidsTouchWhereTheirSurfacesDo() {
        Body egg = Body.of("A", 1).radius(0.1).axes(Vec3.of(0.3, 0.1, 0.05)).orientation(Rotation.euler(0.7, 0, 0));
        // A body of the same shape and orientation touches it where twice the body would reach its centre.
        Run run = solve(binary(
                        NEWTON,
                        egg,
                        Body.of("B", 1)
                                .radius(0.1)
                                .axes(Vec3.of(0.15, 0.05, 0.025))
                                .orientation(Rotation.euler(0.7, 0, 0)),
                        DROP)
                .conditions(Conditions.deformedCollision())
                .until(2));
        Run ball = solve(
                binary(NEWTON, egg.orientation(Rotation.NONE), Body.of("B", 1).radius(0.2), DROP)
                        .conditions(Conditions.deformedCollision())
                        .until(2));

        assertThat(run.finalValue("orbit1.r.x"))
                .isCloseTo(1.5 / Math.hypot(Math.cos(0.7) / 0.3, Math.sin(0.7) / 0.1), within(1e-12));
        assertThat(ball.finalValue("orbit1.r.x")).isCloseTo(0.5, within(1e-12));
    }

    @Test
    void anUnboundBodyEscapesAndABoundOneMeetsItsCutoff() {
        Function<Orbit, Solution> triple = outer -> Evolution.of(FewBody.nested(
                        NEWTON,
                        List.of(Body.of("A", 1), Body.of("B", 1), Body.of("C", 1e-9)),
                        List.of(Orbit.of(1, 0), outer)))
                .conditions(Conditions.escape(), Conditions.cutoff(0, 150))
                .until(1e4)
                .run();
        Solution unbound = triple.apply(Orbit.of(10, 2));

        assertThat(unbound.flags()).containsExactly("escape of C");
        assertThat(Systems.distance(unbound.run().vectorAt(unbound.run().endTime(), "orbit2.r"), new double[3]))
                .isCloseTo(100, within(1e-6));
        assertThat(triple.apply(Orbit.of(100, 0.9)).flags()).containsExactly("escape from orbit2");
    }

    /** The Roche lobe of equal masses is 0.3789 of the separation. */
    @Test
    void flagsLetTheRunGoOnAndHoldFromTheStart() {
        Body star = Body.of("A", 1).radius(0.3789205).type(StellarType.HERTZSPRUNG_GAP);
        Solution solution = binary(
                        NEWTON, star, Body.of("B", 1), Orbit.of(1.25, 0.4).trueAnomaly(Math.PI))
                .conditions(
                        Conditions.rocheOverflow(),
                        now -> now.flagWhen("wide", now.pair(0, 1).distance().greaterThan(1.5)))
                .run();
        Solution overlapping =
                binary(NEWTON, star, Body.of("B", 1), Orbit.of(0.3, 0)).run();

        assertThat(solution.run().status()).isEqualTo(Status.OK);
        assertThat(solution.events())
                .extracting(Event::name)
                .containsExactly("wide", "Roche overflow of A toward B", "wide");
        assertThat(Systems.distance(
                        solution.run().vectorAt(solution.events().get(1).time(), "orbit1.r"), new double[3]))
                .isCloseTo(1, within(1e-6));
        assertThat(overlapping.events()).containsExactly(new Event("collision of A and B", 0));
        assertThat(overlapping.run().status()).isEqualTo(Status.STOPPED);
    }

    /** A ring of equal masses shrinks like a fall onto the mass sum(1/sin(pi k/n))/4, until neighbours touch. */
    @Test
    void manyBodiesRunInLoopsAndCanBeDifferentiated() {
        int count = 16;
        double mass = 4
                / IntStream.range(1, count)
                        .mapToDouble(k -> 1 / Math.sin(Math.PI * k / count))
                        .sum();
        Evolution ring = Evolution.of(model -> {
                    Expr each = model.parameter("scale", 1).times(mass);
                    return FewBody.at(
                            NEWTON,
                            IntStream.range(0, count)
                                    .mapToObj(i -> Body.of("b" + i, each).radius(0.1 * Math.sin(Math.PI / count)))
                                    .toList(),
                            IntStream.range(0, count)
                                    .mapToObj(i -> Vec3.of(
                                            Math.cos(2 * Math.PI * i / count), Math.sin(2 * Math.PI * i / count), 0))
                                    .toList(),
                            Collections.nCopies(count, REST));
                })
                .until(2)
                .saving(Saving.ends());
        SensitivityRun run = Sensitivity.of(ring.simulation(), "scale").run().get(0);

        assertThat(run.run().endTime()).isCloseTo(FALL, within(1e-7));
        assertThat(run.run().finalValue("energyError")).isLessThan(1e-11);
        assertThat(run.eventTimeDerivative(0, "scale")).isCloseTo(-FALL / 2, within(1e-5));
    }

    @Test
    void aUsersPairForceAddsToTheOthers() {
        PairForce spring = pair -> pair.accelerate(pair.separation().times(-3));
        Run run = solve(binary(
                        NEWTON,
                        Body.of("A", 0.75),
                        Body.of("B", 0.25),
                        Orbit.of(Vec3.of(1, 0, 0), Vec3.of(0, 2, 0)),
                        spring)
                .until(Math.PI / 4));

        assertThat(run.vectorAt(Math.PI / 4, "B.position")).containsExactly(new double[] {0, 0.75, 0}, within(1e-12));
    }
}
