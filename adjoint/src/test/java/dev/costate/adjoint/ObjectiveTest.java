package dev.costate.adjoint;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.log;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Network;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ObjectiveTest {
    /** The cost of x' = -k x over a second is (1 - exp(-2k))/(2k). */
    @Test
    void anotherSolverServesBothPassesAndLeavesTheFirstAsItWas() {
        ModelBuilder m = Model.builder("decay");
        m.parameter("k", 3);
        m.rate(m.state("x", 1), "-k*x");
        Model model = m.build();
        Simulation simulation =
                Simulation.of(model).over(Span.of(0, 1)).solver(Solver.tsit5().tolerances(1e-2, 1e-2));
        Objective loose = Objective.of(simulation, Cost.running(m.formula("x**2")));
        Gradient before = loose.gradient(model.parameters(0));
        double slope = Math.exp(-6) / 3 - (1 - Math.exp(-6)) / 18;
        for (Method method : List.of(Method.tsit5(), Method.stable4())) {
            Gradient tight =
                    loose.solver(Solver.of(method).tolerances(1e-12, 1e-14)).gradient(model.parameters(0));
            assertThat(tight.parameters().get("k")).isCloseTo(slope, within(1e-11));
            assertThat(tight.steps()).isGreaterThan(10 * before.steps());
        }
        assertThat(loose.gradient(model.parameters(0)).parameters().get("k"))
                .isEqualTo(before.parameters().get("k"));
    }

    /** A network used twice in the rates, and in the initial value and each kind of cost. */
    private static Objective neural(int width, int runs, int threads, KernelMode mode) {
        ModelBuilder m = Model.builder("neural");
        Network net = m.network("net", Mlp.tanh(2, width, width, 2));
        Expr gain = m.parameter("gain", 0.8);
        Expr x = m.state("x", m.scenario("x0"));
        Expr y = m.state("y", net.apply(m.scenario("x0"), gain).get(1));
        m.rate(x, net.apply(x, y).get(0).times(gain).minus(x));
        m.rate(y, net.apply(y, sin(m.time())).get(1).minus(x));
        Cost cost = Cost.running(
                        square(x).plus(square(net.weights().get(2)).sum().times(y)))
                .plus(Cost.terminal(net.apply(x, x).get(0)))
                .plus(Cost.l2(0.01));
        return Objective.of(
                Simulation.of(m.build())
                        .over(Scenarios.grid("x0", -1, 2, runs), Span.of(0, 1))
                        .solver(Solver.tsit5().tolerances(1e-10, 1e-12))
                        .threads(threads)
                        .kernelMode(mode),
                cost);
    }

    /** A layer is one node, so a wide one compiles like a narrow one. */
    @ParameterizedTest
    @CsvSource({"3, 1", "3, 18", "32, 4", "256, 1"})
    void networkGradientsMatchFiniteDifferences(int width, int runs) {
        Objective objective = neural(width, runs, 2, KernelMode.SCALAR);
        Model model = objective.simulation().model();
        double[] at = model.parameters(1).toArray();
        double[] gradient = objective.gradient(model.parameters(1)).parameters().toArray();
        double[] direction = new Random(2)
                .doubles(at.length, -1, 1)
                .map(d -> d / Math.sqrt(at.length))
                .toArray();
        DoubleUnaryOperator along = step -> objective.value(Parameters.of(
                model,
                IntStream.range(0, at.length)
                        .mapToDouble(i -> at[i] + step * direction[i])
                        .toArray()));
        double slope = IntStream.range(0, at.length)
                .mapToDouble(i -> gradient[i] * direction[i])
                .sum();
        assertThat(slope).isCloseTo((along.applyAsDouble(1e-4) - along.applyAsDouble(-1e-4)) / 2e-4, within(1e-7));
    }

    @Test
    void theBitsAreTheSameOnAnyThreadsAndOnBothPaths() {
        Objective reference = neural(5, 53, 1, KernelMode.SCALAR);
        Parameters parameters = reference.simulation().model().parameters(3);
        Gradient expected = reference.gradient(parameters);
        for (KernelMode mode : KernelMode.values()) {
            for (int threads : new int[] {1, 2, 7}) {
                Objective objective = neural(5, 53, threads, mode);
                objective.gradient(objective.simulation().model().parameters(4));
                Gradient actual = objective.gradient(parameters);
                assertThat(actual.cost()).isEqualTo(expected.cost()).isEqualTo(objective.value(parameters));
                assertThat(actual.parameters().toArray())
                        .containsExactly(expected.parameters().toArray());
                assertThat(mode == KernelMode.AUTO || actual.vectorised() == (mode == KernelMode.VECTOR))
                        .isTrue();
            }
        }
    }

    @Test
    void threadsDoNotChangeAnEnsemblesMean() {
        ModelBuilder m = Model.builder("decay");
        Expr x = m.state("x", m.scenario("x0"));
        m.rate(x, x.times(m.parameter("k", 1)).negate());
        Simulation simulation = Simulation.of(m.build())
                .over(Scenarios.grid("x0", 0, 1, 100), Span.of(0, 1))
                .solver(Solver.tsit5().tolerances(1e-10, 1e-12));
        List<List<Double>> results = Stream.of(1, 2, 7)
                .map(threads -> Objective.of(simulation.threads(threads), Cost.terminal(x))
                        .gradient(simulation.model().parameters()))
                .map(gradient -> List.of(gradient.cost(), gradient.parameters().get("k")))
                .toList();
        assertThat(results).containsOnly(results.get(0));
        assertThat(results.get(0).get(0)).isCloseTo(0.183939721, within(1e-9));
        assertThat(results.get(0).get(1)).isCloseTo(-0.183939721, within(1e-9));
    }

    @Test
    void aFailedBackwardPassGivesNoGradient() {
        Objective objective =
                neural(3, 1, 1, KernelMode.SCALAR).backwardSolver(Solver.tsit5().maxSteps(3));
        assertThatThrownBy(
                        () -> objective.gradient(objective.simulation().model().parameters()))
                .isInstanceOf(SolveException.class)
                .hasMessageContainingAll("backward pass", "budget of 3 steps");
    }

    @Test
    void frozenParametersAreNotDifferentiated() {
        ModelBuilder m = Model.builder("frozen");
        Expr x = m.state("x", -1);
        // The slope in the exponent would be NaN, as the base is negative.
        m.rate(x, x.pow(m.parameter(Parameter.of("n", 1).freeze())).times(m.parameter("k", 1)));
        assertThat(Setting.ALONE
                        .gradient(m, Cost.terminal(x), 0, 1)
                        .parameters()
                        .toArray())
                .containsExactly(new double[] {0, -Math.E}, within(1e-8));
    }

    @Test
    void aCostThatIsNotFiniteOrUsesAStrangerIsRefused() {
        ModelBuilder m = Model.builder("plant");
        Expr x = m.discreteState("x", constant(-1));
        assertThatThrownBy(() -> Setting.ALONE.gradient(m, Cost.terminal(log(x)), 0, 1))
                .hasMessageContaining("the terminal cost is NaN");
        assertThatThrownBy(() -> Setting.ALONE.gradient(m, Cost.regulariser(x), 0, 1))
                .hasMessageContaining("'regulariser' uses 'x'");
        assertThatThrownBy(() -> Setting.ALONE.gradient(m, Cost.running(variable("z")), 0, 1))
                .hasMessageContaining("uses 'z', which is not part of model 'plant'");
    }

    /** A single run has SIMD code along its layers. The widths leave parts of vectors and of groups over. */
    @ParameterizedTest
    @ValueSource(ints = {9, 16, 21, 50})
    void aSingleRunHasTheSameBitsOnBothPathsAndInLanes(int width) {
        Objective scalar = neural(width, 1, 1, KernelMode.SCALAR);
        Parameters parameters = scalar.simulation().model().parameters(3);

        Gradient expected = scalar.gradient(parameters);
        Gradient actual = neural(width, 1, 1, KernelMode.VECTOR).gradient(parameters);

        assertThat(actual.vectorised()).isTrue();
        assertThat(actual.parameters().toArray())
                .containsExactly(expected.parameters().toArray());
        assertThat(neural(width, 4, 1, KernelMode.VECTOR).runCosts(parameters)[0])
                .isEqualTo(expected.runCost(0));
    }

    /** The slope in a jumps at each kink. An error estimate does not see how wrong a step across the kink is. */
    @ParameterizedTest
    @ValueSource(ints = {1, 5})
    void aKinkCostsTheGradientNoAccuracy(int runs) {
        ModelBuilder m = Model.builder("kink");
        m.parameter("a", 0.73);
        m.rate(m.state("x", 0), "abs(t - a) + max(t - 2*a, 0)");
        Simulation loose = Simulation.of(m.build())
                .over(Scenarios.runs(runs), Span.of(0, 2))
                .solver(Solver.tsit5().tolerances(1e-3, 1e-3));

        assertThat(Objective.of(loose, Cost.terminal(m.formula("x")))
                        .gradient(m.build().parameters())
                        .parameters()
                        .get("a"))
                .isCloseTo(2 * 0.73 - 2 - 2 * (2 - 1.46), within(2e-5));
    }
}
