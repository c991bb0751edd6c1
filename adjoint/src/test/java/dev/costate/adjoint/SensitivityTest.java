package dev.costate.adjoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.ode.Direction;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameters;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SensitivityTest {
    private final ModelBuilder m = Model.builder("sensitive");

    private Simulation over(Setting setting, double stop) {
        return setting.simulation(m.build(), Scenarios.single(), Span.of(0, stop));
    }

    @Test
    void eachRunIsSavedAtItsOwnTimes() {
        Expr x = m.state("x", 1);
        m.rate(x, x.times(m.parameter("k", -2)));
        Model model = m.build();
        Simulation simulation = Simulation.of(model)
                .over(Scenarios.runs(2), Span.of(0, 1))
                .solver(Solver.tsit5().tolerances(1e-10, 1e-12));

        List<SensitivityRun> runs = Sensitivity.of(simulation, "k")
                .scale("k", 4)
                .runAt(model.parameters(), List.of(new double[] {0.5}, new double[] {0.25, 1}));

        assertThat(runs.get(0).derivative("x", "k")).containsExactly(new double[] {0.5 * Math.exp(-1)}, within(1e-9));
        assertThat(runs.get(1).derivative("x", "k"))
                .containsExactly(new double[] {0.25 * Math.exp(-0.5), Math.exp(-2)}, within(1e-9));
    }

    @ParameterizedTest
    @EnumSource(Setting.class)
    void statesSignalsAndEventTimesOfABounce(Setting setting) {
        Expr y = m.state("y", 5);
        Expr v = m.state("v", 0);
        m.rate(y, v);
        m.rate(v, m.parameter("g", 10).negate());
        m.parameter("e", 0.5);
        m.log("energy", "g*y + v**2/2");
        m.when("halfway", "y - 1.25", Direction.DOWN);
        m.when("bounce", y, Direction.DOWN).set(v, "-e*v");

        SensitivityRun run = Sensitivity.of(over(setting, 1.25).saving(Saving.at(0.5, 1.25)), "y", "g", "e")
                .scale("g", 10)
                .run()
                .get(0);

        assertThat(run.derivative("y", "y")).containsExactly(new double[] {1, -0.125}, within(1e-9));
        assertThat(run.derivative("y", "g")).containsExactly(new double[] {-0.125, 0.15625}, within(1e-9));
        assertThat(run.finalDerivative("energy", "e")).isCloseTo(50, within(1e-8));
        assertThat(run.eventTimeDerivative(0, "y")).isCloseTo(1 / Math.sqrt(75), within(1e-9));
        assertThat(run.eventTimeDerivative(1, "g")).isCloseTo(-0.05, within(1e-9));
        assertThatThrownBy(() -> run.derivative("enrgy", "g")).hasMessageContaining("energy");
    }

    @Test
    void backsolveWarnsWhenItsStatesDrift() {
        m.parameter("k", 6);
        m.rate(m.state("x", 0), "-k*(x - 1)");
        Objective objective = Objective.of(over(Setting.ALONE, 5), Cost.running(m.formula("(x - 1)**2")))
                .adjoint(Adjoint.backsolve());

        assertThat(objective.gradient(m.build().parameters()).warnings())
                .singleElement()
                .asString()
                .contains("'x' came back to", "interpolating");
    }

    /** The integral of max(0, t - a) over [0, 2] is (2 - a)^2 / 2, all of whose curvature comes from the kink's timing. */
    @Test
    void aHessianIncludesTheTimingOfAKink() {
        m.parameter("a", 0.7);
        m.rate(m.state("x", 0), "max(0, t - a)");
        Parameters at = m.build().parameters();
        Cost cost = Cost.terminal(m.formula("x")).plus(Cost.regulariser(m.formula("a**3")));

        assertThat(Objective.of(over(Setting.ALONE, 2), cost)
                        .hessianTimes(at, at.with("a", 1e-9))
                        .get("a"))
                .isCloseTo(5.2e-9, within(1e-17));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tsit5",
                "bosh3",
                "dopri5",
                "vern7",
                "vern9",
                "rodas",
                "rkn12",
                "rk4",
                "rk38",
                "leapfrog",
                "mcate5",
                "yoshida6"
            })
    void everySolverServesEveryMethod(String name) {
        m.parameter("k", 4);
        m.rate(m.state("x", 1), m.state("v", 0));
        m.rate(m.formula("v"), "-k*x");
        Method method = Method.named(name);
        double step = method.order() < 4 ? 1e-4 : 5e-3;
        Solver solver = method.isAdaptive()
                ? Solver.of(method).tolerances(1e-10, 1e-12)
                : Solver.of(method).fixedStep(step);
        Objective objective = Objective.of(over(Setting.ALONE, 1).solver(solver), Cost.terminal(m.formula("x")));

        HybridGradientsTest.methods()
                .forEach(adjoint -> assertThat(objective
                                .adjoint(adjoint)
                                .gradient(m.build().parameters())
                                .parameters()
                                .get("k"))
                        .as(adjoint.name())
                        .isCloseTo(-Math.sin(2) / 4, within(1e-8)));
    }

    @Test
    void javaActionsAreRefusedByName() {
        m.discreteState("noise", 0);
        m.every(0.5).run(now -> now.set("noise", now.random().nextDouble()));

        assertThatThrownBy(() -> Setting.ALONE.gradient(m, Cost.terminal(m.formula("noise")), 0, 1))
                .hasMessageContainingAll("update every 0.5", "Java code");
    }

    @Test
    void aDerivativeThatIsNotFiniteNamesItsOperationAndSignal() {
        m.parameter("p", 0);
        m.state("x", 0);
        m.rate(m.formula("x"), m.log("root", "sqrt(p*(1 + t))"));

        assertThatThrownBy(() -> Setting.ALONE.gradient(m, Cost.terminal(m.formula("x")), 0, 1))
                .hasMessageContainingAll("gradient for 'p'", "derivative of sqrt", "signal 'root'", "t = 1.0");
    }

    @Test
    void aRunWhoseDerivativesFailCanBeDroppedToo() {
        m.parameter("p", 1);
        m.scenario("a");
        m.rate(m.state("x", 0), "sqrt(p - a)");
        Simulation simulation = Simulation.of(m.build()).over(Scenarios.of("a", 0, 1, 0.75, 0), Span.of(0, 1));

        HybridGradientsTest.methods().forEach(method -> {
            Gradient gradient = Objective.of(simulation, Cost.terminal(m.formula("x")))
                    .adjoint(method)
                    .droppingFailedRuns()
                    .gradient(m.build().parameters());
            assertThat(gradient.dropped()).as(method.name()).containsOnlyKeys(1);
            assertThat(gradient.parameters().get("p")).isCloseTo(2.0 / 3, within(1e-9));
        });
    }
}
