package dev.costate.adjoint;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Operation;
import dev.costate.ode.Direction;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class FingerprintTest {
    /** A problem with one of everything that a fingerprint describes. */
    private static final class Example {
        Parameter gain = Parameter.of("k", 1).within(0, 4);
        Mlp network = Mlp.tanh(2, 3, 1);
        String initial = "x0";
        double tableValue = 2;
        String guard = "x + 1";
        Direction direction = Direction.DOWN;
        String reset = "-v/2";
        String stopWhen = "t - 5";
        double period = 0.25;
        String running = "x**2";
        String terminal = "v**2";
        String chargedEvent = "wall";
        double[] observed = {0.5, 1};
        double l2 = 0.01;
        double[] scenarios = {0.1, 0.2, 0.3};
        double stop = 2;
        Solver solver = Solver.tsit5();
        Adjoint adjoint = Adjoint.interpolating();

        String fingerprint() {
            ModelBuilder m = Model.builder("example");
            m.parameter(gain);
            m.scenario("x0");
            Expr x = m.state("x", m.formula(initial));
            Expr v = m.state("v", 0);
            Expr u = m.discreteState("u", 0);
            Lookup table = Lookup.of(Interpolation.CUBIC, new double[] {0, 1, 2}, new double[] {0, tableValue, 1});
            m.rate(x, v);
            m.rate(v, m.formula("u - k*sin(x)").plus(table.apply(m.time())));
            m.when("wall", guard, direction).set(v, reset);
            m.when("end", stopWhen, Direction.UP).stop();
            m.every(period).set(u, m.network("net", network).apply(x, v).get(0));
            Cost cost = Cost.running(m.formula(running))
                    .plus(Cost.terminal(m.formula(terminal)))
                    .plus(Cost.atEvent(chargedEvent, m.time()))
                    .plus(Cost.at(observed, x))
                    .plus(Cost.l2(l2));
            Simulation simulation = Simulation.of(m.build())
                    .over(Scenarios.of("x0", scenarios), Span.of(0, stop))
                    .solver(solver);
            return Fingerprint.of(Objective.of(simulation, cost).adjoint(adjoint))
                    .text();
        }
    }

    /** Fails if it is ever called. */
    private record Untouchable(int outputs) implements Operation {
        @Override
        public void evaluate(double[][] inputs, double[][] results, int count) {
            throw new AssertionError("outside code was called at a made-up point");
        }

        @Override
        public Expr pullback(Expr input, Expr output, Expr cotangent) {
            return input;
        }
    }

    private static boolean match(String first, String second) {
        boolean matches = Fingerprint.parse(first).matches(Fingerprint.parse(second));
        assertThat(Fingerprint.parse(second).matches(Fingerprint.parse(first))).isEqualTo(matches);
        return matches;
    }

    private static String fingerprintOf(ModelBuilder m, Expr terminal) {
        return Fingerprint.of(Objective.of(
                        Simulation.of(m.build()).over(Scenarios.single(), Span.of(0, 1)), Cost.terminal(terminal)))
                .text();
    }

    private static String withRate(String rate) {
        ModelBuilder m = Model.builder("rate");
        m.parameter("k", 1);
        Expr x = m.state("x", 1);
        m.rate(m.state("y", 0), x);
        m.rate(x, rate);
        return fingerprintOf(m, x);
    }

    private static String withOperationOn(String input) {
        ModelBuilder m = Model.builder("operation");
        Expr x = m.state("x", 1);
        m.rate(x, new Untouchable(2).apply(x, m.formula(input)).get(1));
        return fingerprintOf(m, x);
    }

    private static String changed(Consumer<Example> change) {
        var example = new Example();
        change.accept(example);
        return example.fingerprint();
    }

    private static Named<Consumer<Example>> change(String name, Consumer<Example> change) {
        return Named.of(name, change);
    }

    /** Checkpoints hold texts like the stored one, so a change that fails this test must be mended, and the file kept. */
    @Test
    void aStoredFingerprintStillMatches() throws IOException {
        try (InputStream stored = getClass().getResourceAsStream("/example-fingerprint.txt")) {
            String text = new String(stored.readAllBytes(), US_ASCII).strip();
            assertThat(match(text, new Example().fingerprint())).isTrue();
        }
    }

    @Test
    void theSameProblemHasTheSameTextAndTellsItsSize() {
        String text = new Example().fingerprint();
        assertThat(new Example().fingerprint()).isEqualTo(text);
        assertThat(Fingerprint.parse(text).parameterCount()).isEqualTo(1 + 9 + 4);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "k*x + y | y + x*k",
                "(x + y) + k | x + (y + k)",
                "sin(x)*sin(x) | sin(x)**2",
                "x/3*6 | 2*x",
                "x + (y - y)*sqrt(x) | x",
                "abs(x) + (x < y) | noevent(abs(x) + (x < y))",
                "max(x, y) | where(x < y, y, x)",
                "tan(x*y) | sin(x*y)/cos(x*y)",
                "tanh(x) | 2/(1 + exp(-2*x)) - 1",
                "1 - tanh(x)**2 | 1/cosh(x)**2",
                "hypot(x, y) | sqrt(x*x + y*y)",
                "x**k | exp(k*log(x))",
                "sin(x**3) | sin(x*(x*x))",
                "(x + y)**2 - x*x - 2*x*y - y*y | 0",
                "sin(x)**2 + cos(x)**2 - 1 | 0"
            })
    void aRateWrittenAnotherWayMatches(String rate, String rewritten) {
        assertThat(match(withRate(rate), withRate(rewritten))).isTrue();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "-x | -1.00000001*x",
                "1e-20*x | 2e-20*x",
                "1e6*y - x | 1e6*y - 1.01*x",
                "x - y | y - x",
                "k*x | x",
                "x | abs(x)",
                "x | x + t/1000",
                "sqrt(x*y*k) | sqrt(2*x*y*k)",
                "log(x - 500) | log(x - 501)",
                "min(x, 30) | min(x, 31)",
                "min(x, 2e4) | min(x, 3e4)",
                "exp(40*x) | exp(41*x)",
                "0 | 1e-30"
            })
    void anotherRateDoesNotMatch(String rate, String other) {
        assertThat(match(withRate(rate), withRate(other))).isFalse();
    }

    static Stream<Named<Consumer<Example>>> changes() {
        return Stream.of(
                change("a bound", example -> example.gain = example.gain.within(0, 5)),
                change("no bounds", example -> example.gain = Parameter.of("k", 1)),
                change("a frozen parameter", example -> example.gain = example.gain.freeze()),
                change("a layer's width", example -> example.network = Mlp.tanh(2, 4, 1)),
                change("an initial value", example -> example.initial = "2*x0"),
                change("a table's data", example -> example.tableValue = 2.001),
                change("a guard", example -> example.guard = "x + 1.001"),
                change("a direction", example -> example.direction = Direction.BOTH),
                change("a reset", example -> example.reset = "-v/3"),
                change("a stop", example -> example.stopWhen = "t - 6"),
                change("a period", example -> example.period = 0.26),
                change("the running cost", example -> example.running = "2*x**2"),
                change("the terminal cost", example -> example.terminal = "v**4"),
                change("the event that costs", example -> example.chargedEvent = "end"),
                change("an observed time", example -> example.observed[0] = 0.6),
                change("the regulariser", example -> example.l2 = 0.02),
                change("a scenario", example -> example.scenarios[1] = 0.2001),
                change("the scenarios' order", example -> example.scenarios = new double[] {0.2, 0.1, 0.3}),
                change("the span", example -> example.stop = 3),
                change("the solver", example -> example.solver = Solver.of(Method.rodas())),
                change("a state's tolerance", example -> example.solver = example.solver.tolerances("v", 1e-6, 1e-9)),
                change("a longest step", example -> example.solver = example.solver.maxStep(0.1)),
                change("the gradient method", example -> example.adjoint = Adjoint.discrete()));
    }

    @ParameterizedTest
    @MethodSource("changes")
    void everyPartOfAProblemCounts(Consumer<Example> change) {
        assertThat(match(new Example().fingerprint(), changed(change))).isFalse();
    }

    @Test
    void theParametersValuesAndTheRoundingOfSettingsDoNotCount() {
        String other = changed(example -> {
            example.gain = Parameter.of("k", 3).within(0, Math.nextUp(4.0));
            example.period = Math.nextUp(example.period);
            example.stop = Math.nextDown(example.stop);
            example.scenarios[2] = 0.1 + 0.2;
        });
        assertThat(match(new Example().fingerprint(), other)).isTrue();
    }

    @Test
    void anOutsideOperationIsNotCalledButItsInputsCount() {
        assertThat(match(withOperationOn("2*x"), withOperationOn("x + x"))).isTrue();
        assertThat(match(withOperationOn("2*x"), withOperationOn("3*x"))).isFalse();
    }

    @Test
    void aTextThatIsNoFingerprintIsRefused() {
        String text = withRate("-x");
        assertThatThrownBy(() -> Fingerprint.parse("0123abcd"))
                .isInstanceOf(ModelException.class)
                .hasMessageContaining("not a fingerprint");
        for (String damaged : new String[] {text.substring(0, text.length() / 2), text + "!"}) {
            assertThatThrownBy(() -> Fingerprint.parse(damaged))
                    .isInstanceOf(ModelException.class)
                    .hasMessageContaining("damaged");
        }
    }

    @Test
    void theDigestIsShortAndTellsCostsApart() {
        ModelBuilder m = Model.builder("decay");
        Expr x = m.state("x", 1);
        m.rate(x, "-x");
        Simulation simulation = Simulation.of(m.build()).over(Span.of(0, 1));

        String digest = Objective.of(simulation, Cost.terminal(x)).fingerprint();

        assertThat(digest).matches("[0-9a-f]{64}");
        assertThat(Objective.of(simulation, Cost.terminal(x)).fingerprint()).isEqualTo(digest);
        assertThat(Objective.of(simulation, Cost.running(x)).fingerprint()).isNotEqualTo(digest);
    }
}
