package dev.costate.physics.flight;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.controllers.ClosedLoop;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import org.junit.jupiter.api.Test;

class AirframeTest {
    private static Run fly(Airframe airframe, double finCommand, double until) {
        ModelBuilder m = Model.builder("flight");
        ClosedLoop.of(
                m,
                airframe.startingAt(constant(5000), constant(700), constant(-0.1)),
                airframe.sensors(),
                (model, y, r) -> r,
                constant(finCommand));
        return Simulation.of(m.build())
                .over(Span.of(0, until))
                .solver(Solver.tsit5().tolerances(1e-11, 1e-12))
                .run()
                .get(0);
    }

    @Test
    void withoutAirItFliesAParabola() {
        Airframe real = Airframe.tailControlled();
        Run run = fly(
                new Airframe(
                        real.mass(),
                        real.inertia(),
                        constant(0),
                        real.chord(),
                        real.aerodynamics(),
                        real.servoFrequency(),
                        real.servoDamping()),
                0,
                2);
        double climb = 700 * Math.sin(0.1);
        assertThat(run.finalValue("h")).isCloseTo(5000 + 2 * climb - 2 * 9.8, within(1e-6));
        assertThat(run.finalValue("V")).isCloseTo(Math.hypot(700 * Math.cos(0.1), climb - 2 * 9.8), within(1e-7));
    }

    /** The expected values come from DOP853 in SciPy 1.17.1 at rtol 1e-13, on the equations written out in Python. */
    @Test
    void aFinStepGivesTheFlightThatSciPyFinds() {
        Run run = fly(Airframe.tailControlled(), -0.1, 2);
        assertThat(run.finalValue("h")).isCloseTo(5188.463523217, within(1e-6));
        assertThat(run.finalValue("V")).isCloseTo(662.2750366167, within(1e-6));
        assertThat(run.finalValue("alpha")).isCloseTo(0.02595473217854, within(1e-9));
        assertThat(run.finalValue("q")).isCloseTo(-0.2697429584774, within(1e-8));
        assertThat(run.finalValue("theta")).isCloseTo(0.213126707083, within(1e-9));
    }

    @Test
    void theServoHasASecondOrderStepResponse() {
        double decay = 0.7 * 150 * 0.02;
        double phase = 150 * Math.sqrt(0.51) * 0.02;
        double expected = 0.1 * (1 - Math.exp(-decay) * (Math.cos(phase) + 0.7 / Math.sqrt(0.51) * Math.sin(phase)));
        assertThat(fly(Airframe.tailControlled(), 0.1, 0.02).finalValue("fin")).isCloseTo(expected, within(1e-10));
    }
}
