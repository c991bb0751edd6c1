package dev.costate.training;

import static dev.costate.autodiff.Functions.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.adjoint.Cost;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameter;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class PlannerTest {
    private final ModelBuilder m = Model.builder("plan");

    /** Moving a unit mass by 1 from rest to rest in unit time with least effort takes u = 6 - 12 t, at a cost of 12. */
    @Test
    void theLeastEffortProfileOfADoubleIntegratorIsLinear() {
        Profile push = Profile.linear(m, Parameter.of("u", 0), 4, 1);
        m.rate(m.state("x", 0), m.state("v", 0));
        m.rate(m.formula("v"), push.value());
        Cost cost = Cost.running(square(push.value())).plus(Cost.terminal(m.formula("1e7*((x - 1)**2 + v**2)")));

        Plan plan = Planner.of(
                        Simulation.of(m.build())
                                .over(Span.of(2, 3))
                                .solver(Solver.tsit5().tolerances(1e-10, 1e-12)),
                        cost,
                        push)
                .plan();

        assertThat(plan.cost()).isCloseTo(12, within(1e-4));
        assertThat(DoubleStream.of(2, 2.1, 2.5, 3)
                        .map(time -> plan.input(push, time))
                        .toArray())
                .containsExactly(new double[] {6, 4.8, 0, -6}, within(1e-3));
        assertThat(plan.predict().get(0).at(2.1, "u")).isCloseTo(4.8, within(1e-3));
    }

    /** For x' = u with the cost u^2 and then k x^2, the best input over a unit horizon is -k x / (1 + k), held within its bounds. */
    @Test
    void replanningStartsFromTheNewStateAndLeavesOtherParametersAlone() {
        Profile push = Profile.held(m, Parameter.of("u", 0).within(-2, 2), 5, 1);
        m.parameter("k", 3);
        m.rate(m.state("x", 4), push.value());
        Planner planner = Planner.of(
                Simulation.of(m.build()).over(Span.of(0, 1)),
                Cost.running(square(push.value())).plus(Cost.terminal(m.formula("k*x**2"))),
                push);

        Plan first = planner.plan();
        Plan second = planner.replan(first, 0.3, state -> 1);
        Plan again = planner.replan(second, 0.5, state -> 1);

        assertThat(first.input(push, 0.5)).isEqualTo(-2);
        assertThat(second.input(push, 1.25)).isCloseTo(-0.75, within(1e-6));
        assertThat(second.parameters().get("k")).isEqualTo(3);
        assertThat(again.cost()).isCloseTo(0.75, within(1e-9));
    }
}
