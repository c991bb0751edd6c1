package dev.costate.controllers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClosedLoopTest {
    private static final Plant<Expr> INTEGRATOR = new Plant<>() {
        @Override
        public Expr state(ModelBuilder model) {
            return model.state("x", 0);
        }

        @Override
        public void drive(ModelBuilder model, Expr x, Vec u) {
            model.rate(x, model.log("u", u.get(0)));
        }
    };

    /** With y = 2x and u = e + (1/2) integral of e, the reading's step response is 1 + (t - 1) exp(-t). */
    @Test
    void aProportionalIntegralLoopFollowsItsClosedForm() {
        ModelBuilder m = Model.builder("loop");
        Controller<Expr> proportionalIntegral = (model, y, r) -> {
            Expr integral = model.state("integral", 0);
            model.rate(integral, r.get(0).minus(y));
            return Vec.of(r.get(0).minus(y).plus(integral.times(0.5)));
        };
        ClosedLoop<Expr, Expr> loop =
                ClosedLoop.of(m, INTEGRATOR, (model, x) -> x.times(2), proportionalIntegral, m.scenario("r"));
        m.log("y", loop.y());
        m.log("xc", loop.xc().sum());
        Run run = Simulation.of(m.build())
                .over(Scenarios.of("r", 3), Span.of(0, 2))
                .solver(Solver.tsit5().tolerances(1e-10, 1e-12))
                .run()
                .get(0);
        assertThat(run.finalValue("y")).isCloseTo(3 * (1 + Math.exp(-2)), within(1e-9));
        assertThat(run.finalValue("xc")).isCloseTo(3 * 2 * Math.exp(-2), within(1e-9));
    }

    @Test
    void aBoundedPolicyStaysWithinItsBounds() {
        ModelBuilder m = Model.builder("saturated");
        ClosedLoop.of(
                m,
                INTEGRATOR,
                Sensor.fullState(),
                (model, y, r) ->
                        model.network("policy", Mlp.tanh(1, 1).bounded(-1, 2)).apply(y));
        Model model = m.build();
        Run run = Simulation.of(model)
                .over(Span.of(0, 3))
                .run(model.parameters().with("policy.0.bias", new double[] {1e3}))
                .get(0);
        assertThat(run.signal("u")).containsOnly(2);
        assertThat(run.finalValue("x")).isCloseTo(6, within(1e-12));
    }

    /** With u = (1 - x) held for 0.1, the error shrinks by 0.9 in each period. */
    @Test
    void aSampledLawIsOnTimeHoweverItIsNested() {
        Controller<Expr> half = (model, y, r) -> Vec.of(y.negate().plus(1).times(0.5));
        Controller<Expr> held = half.sampled("held", 0.1);
        List<Controller<Expr>> laws = List.of(
                half.plus(half).sampled("held", 0.1),
                held.in("a").plus(held.in("b")),
                held.sampled("fast", 0.02)
                        .plus(half.sampled("fine", 0.05).sampled("coarse", 0.1))
                        .sampled("outer", 0.1));

        for (Controller<Expr> law : laws) {
            ModelBuilder m = Model.builder("sampled");
            ClosedLoop.of(m, INTEGRATOR, Sensor.fullState(), law);
            assertThat(Simulation.of(m.build()).over(Span.of(0, 1)).run().get(0).finalValue("x"))
                    .isCloseTo(1 - 0.3486784401, within(1e-14));
        }
    }
}
