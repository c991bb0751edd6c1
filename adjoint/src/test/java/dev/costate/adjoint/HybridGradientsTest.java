package dev.costate.adjoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.ode.Direction;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.Trigger;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Gradients through jumps, by every method. */
@ParameterizedClass
@MethodSource("methodsAndSettings")
class HybridGradientsTest {
    private static final Offset<Double> CLOSE = within(1e-8);

    private final Adjoint method;
    private final Setting setting;
    private final ModelBuilder m = Model.builder("test");

    HybridGradientsTest(Adjoint method, Setting setting) {
        this.method = method;
        this.setting = setting;
    }

    static Stream<Adjoint> methods() {
        return Stream.of(
                Adjoint.interpolating(),
                Adjoint.checkpointed(4),
                Adjoint.discrete(),
                Adjoint.backsolve(),
                Adjoint.forward());
    }

    static Stream<Arguments> methodsAndSettings() {
        return methods()
                .flatMap(method ->
                        Stream.of(Setting.ALONE, Setting.VECTOR_LANES).map(setting -> Arguments.of(method, setting)));
    }

    private Objective objective(Cost cost, double start, double stop, UnaryOperator<Solver> solver) {
        Simulation simulation = setting.simulation(m.build(), Scenarios.single(), Span.of(start, stop));
        return Objective.of(simulation.solver(solver.apply(simulation.solver())), cost)
                .adjoint(method);
    }

    private Gradient gradient(Cost cost, double stop) {
        return gradient(objective(cost, 0, stop, solver -> solver));
    }

    private static Gradient gradient(Objective objective) {
        return objective.gradient(objective.simulation().model().parameters());
    }

    /** The cost, and then its slope in each parameter. */
    private static void expect(Gradient gradient, double... expected) {
        assertThat(DoubleStream.concat(
                                DoubleStream.of(gradient.cost()),
                                Arrays.stream(gradient.parameters().toArray()))
                        .toArray())
                .containsExactly(expected, CLOSE);
    }

    private Trigger ball() {
        m.rate(m.state("y", m.parameter("h", 5)), m.state("v", 0));
        m.rate(m.formula("v"), m.parameter("g", 10).negate());
        m.parameter("e", 0.5);
        return m.when("bounce", "y", Direction.DOWN).set(m.formula("v"), "-e*v");
    }

    @Test
    void aSpentBudgetGivesNoGradient() {
        m.parameter("k", 20);
        m.rate(m.state("x", 0), "-k*(x - 1)");
        Objective objective = objective(Cost.running(m.formula("(x - 1)**2")), 0, 5, solver -> solver)
                .backwardSolver(Solver.tsit5().maxSteps(3));

        assertThatThrownBy(() -> gradient(objective))
                .isInstanceOf(SolveException.class)
                .hasMessageContainingAll(
                        method.name().equals("forward") ? "sensitivity pass" : "backward pass", "budget of 3 steps");
    }

    @Test
    void aStateAtRestStillHasAGrowingCostate() {
        Expr x = m.state("x", 0);
        m.rate(x, x);

        Objective objective = objective(
                Cost.terminal(x), 0, 1, solver -> method.name().equals("discrete") ? solver.maxStep(0.02) : solver);

        assertThat(gradient(objective).initialState(0, "x")).isCloseTo(Math.E, CLOSE);
    }

    @Test
    void aSwitchingTimeHasADerivative() {
        m.parameter("k", 2);
        m.parameter("tau", 0.5);
        m.rate(m.state("y", 1), "where(t < tau, -k*y, 0)");

        expect(gradient(Cost.terminal(m.formula("y")), 1), 1 / Math.E, -0.5 / Math.E, -2 / Math.E);
    }

    @Test
    void onlyTheDiscreteMethodDifferentiatesTheSteps() {
        m.parameter("k", 1);
        m.rate(m.state("y", 1), "-k*y");
        Cost cost = Cost.terminal(m.formula("y"));

        if (method.name().equals("discrete")) {
            expect(
                    gradient(objective(
                            cost, 0, 1, solver -> Solver.of(Method.heun()).fixedStep(0.5))),
                    0.390625,
                    -0.3125);
        }
        expect(gradient(cost, 1), 1 / Math.E, -1 / Math.E);
    }

    @Test
    void aBounceMovesThePositionTheSpeedAndItsOwnTime() {
        ball();

        expect(gradient(Cost.terminal(m.formula("y")), 1.25), 0.9375, -0.125, 0.15625, 2.5);
        expect(gradient(Cost.terminal(m.formula("v")), 1.25), 2.5, 1.5, -0.5, 10);
        expect(gradient(Cost.atEvent("bounce", m.time()), 1.25), 1, 0.1, -0.05, 0);
        assertThat(gradient(Cost.terminal(m.formula("y + t")).plus(Cost.running(m.formula("y"))), 1.25)
                        .endTime(0))
                .isCloseTo(2.5 + 1 + 0.9375, CLOSE);
    }

    @Test
    void aBounceInReverseTime() {
        ball();

        expect(gradient(Cost.terminal(m.formula("y")), -1.25), 0.9375, -0.125, 0.15625, 2.5);
    }

    /** The fall takes T = sqrt(2h/g), the rebound speed is e sqrt(2gh), and the integral of y is 2hT/3. */
    @Test
    void aTerminatingEventMovesTheEnd() {
        ball().stop();

        Gradient gradient = gradient(Cost.terminal(m.formula("t + v")).plus(Cost.running(m.formula("y"))), 9);

        expect(gradient, 6 + 10.0 / 3, 0.1 + 0.5 + 1, -0.05 + 0.25 - 1.0 / 6, 10);
        assertThat(gradient.endTime(0)).isZero();
    }

    @Test
    void anEventAtAnOutputTimeCountsAsPast() {
        Expr v = m.discreteState("v", 2);
        Expr x = m.state("x", 0);
        m.rate(x, v);
        m.when("wall", "x - 10", Direction.UP).set(v, "-v");

        assertThat(gradient(Cost.at(new double[] {5}, x), 8).initialState(0, "v"))
                .isCloseTo(-5, CLOSE);
        assertThat(gradient(Cost.terminal(x), 5).initialState(0, "v")).isCloseTo(-5, CLOSE);
    }

    @Test
    void aRepeatedObservationTimeCountsEachTime() {
        m.parameter("k", 1);
        m.rate(m.state("y", 1), "-k*y");

        Gradient gradient = gradient(Cost.at(new double[] {0, 0, 0.5, 0.5, 1, 1}, m.formula("y")), 1);

        expect(gradient, 3.948820202, -1.342289542);
        assertThat(gradient.initialState(0, "y")).isCloseTo(3.948820202, CLOSE);
    }

    @Test
    void anEmptySpanStillObservesItsStart() {
        m.parameter("p", 1);
        m.rate(m.state("y", 1), "p*y");

        Gradient gradient = gradient(Cost.at(new double[] {0, 0}, m.formula("y")), 0);

        expect(gradient, 2, 0);
        assertThat(gradient.initialState(0, "y")).isEqualTo(2);
    }

    @Test
    void theEndIsObservedWhenTheSpacingDoesNotDivideTheSpan() {
        m.rate(m.state("y", 0), m.parameter("p", 1));

        expect(gradient(Cost.at(Saving.every(2.3).times(0, 10), m.formula("y")), 10), 33, 33);
    }

    @Test
    void aRejectedTrialStaysOutOfTheGradient() {
        m.rate(m.state("y", 1), "-sqrt(y)");

        Gradient gradient =
                gradient(objective(Cost.terminal(m.formula("y")), 0, 1.9, solver -> solver.initialStep(1.9)));

        assertThat(new double[] {gradient.cost(), gradient.initialState(0, "y")})
                .containsExactly(new double[] {0.0025, 0.05}, CLOSE);
    }

    @Test
    void aGainActsThroughASampledAndHeldInput() {
        m.parameter("k", 1);
        Expr u = m.discreteState("u", 0);
        m.rate(m.state("x", 1), u);
        m.every(0.1).set(u, "-k*x");

        expect(gradient(Cost.terminal(m.formula("x")), 1), 0.3486784401, -0.387420489);
    }

    @Test
    void threadsChangeNoBit() {
        m.parameter("k", 1);
        m.rate(m.state("x", m.scenario("x0")), "-k*x");
        Simulation simulation = setting.simulation(m.build(), Scenarios.grid("x0", 0, 1, 100), Span.of(0, 1));

        List<Gradient> gradients = Stream.of(1, 2, 7)
                .map(threads -> gradient(Objective.of(simulation.threads(threads), Cost.terminal(m.formula("x")))
                        .adjoint(method)))
                .toList();

        expect(gradients.get(0), 0.183939721, -0.183939721);
        assertThat(gradients)
                .extracting(gradient -> gradient.parameters().get("k"))
                .containsOnly(gradients.get(0).parameters().get("k"));
    }

    /** The cost counts the time until x = v t reaches a, and the integral of the table 2 t up to 1 and 2 after it. */
    @Test
    void aSwitchInTheRunningCostAndATabulatedInput() {
        m.parameter("a", 3);
        Expr v = m.parameter("v", 2);
        m.rate(m.state("x", 0), v);
        Expr input = Lookup.of(Interpolation.LINEAR, new double[] {0, 1}, new double[] {0, 2})
                .apply(m.time());

        expect(gradient(Cost.running(m.formula("x < a").plus(input.times(v))), 4), 1.5 + 14, 0.5, -0.75 + 7);
    }

    /** After the reset at time a, x relaxes from 5 to cos t within microseconds, so that its integral gains (5 - cos a) / k. */
    @Test
    void theStiffSolverThroughAReset() {
        assumeTrue(!method.name().equals("backsolve"), "a stiff decay cannot be reversed");
        m.parameter("a", 0.5);
        m.parameter("k", 1e5);
        Expr x = m.state("x", 1);
        m.rate(x, "-k*(x - cos(t)) - sin(t)");
        m.when("kick", "t - a", Direction.UP).set(x, 5);

        Gradient gradient = gradient(objective(
                Cost.running(m.formula("1e5*(x - cos(t))")),
                0,
                1,
                solver -> Solver.of(Method.rodas()).tolerances(1e-11, 1e-13)));

        assertThat(gradient.cost()).isCloseTo(5 - Math.cos(0.5), within(1e-7));
        assertThat(gradient.parameters().get("a")).isCloseTo(Math.sin(0.5), within(1e-4));
        assertThat(gradient.parameters().get("k") * 1e5).isCloseTo(Math.cos(0.5) - 5, within(1e-4));
    }
}
