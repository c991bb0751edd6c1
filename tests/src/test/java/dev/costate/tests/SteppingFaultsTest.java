package dev.costate.tests;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.Objective;
import dev.costate.autodiff.Expr;
import dev.costate.formats.Node;
import dev.costate.ode.Model;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.physics.rigid.Ground;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.rigid.Motion;
import dev.costate.physics.rigid.Robot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Model files on which easy states and long steps can hide a crossing, as the command line solves them by default. */
class SteppingFaultsTest {
    private static final Path FILES = Checkout.fixture("faults/stepping");

    @TempDir
    Path folder;

    private Outcome costate(String command, Path model, String... options) {
        return Outcome.of(
                Stream.concat(Stream.of(command, model, "--json", "--out", folder.resolve("out")), Stream.of(options))
                        .toArray());
    }

    private Node quietly(String command, String name, String... options) {
        Node result = costate(command, FILES.resolve(name + ".toml"), options)
                .expect(0)
                .json();
        assertThat(result.get("warnings").asList()).isEmpty();
        return result;
    }

    private double[] finalValues(String name, String state) {
        return quietly("simulate", name).get("runs").asList().stream()
                .mapToDouble(run -> run.get("final").get(state).asDouble())
                .toArray();
    }

    @Test
    void everyTurnOfAShaftIsCounted() {
        assertThat(finalValues("encoder-constant", "n")).containsExactly(159);
        assertThat(finalValues("guard-sine", "m")).containsExactly(318);
        assertThat(finalValues("guard-gauss", "x")[0]).isCloseTo(53 - Math.sqrt(Math.log(2)), within(1e-9));
        assertThat(finalValues("encoder-sweep", "n"))
                .containsExactly(IntStream.rangeClosed(1, 400)
                        .mapToDouble(w -> Math.floor(10 * w / Math.PI))
                        .toArray());
    }

    @ParameterizedTest
    @ValueSource(strings = {"square-sweep", "square-sweep-integrator"})
    void aSquareWaveIsHighForTheRightTime(String name) {
        double[] expected = new double[400];
        for (int w = 1; w <= 400; w++) {
            double turns = Math.floor(10 * w / Math.PI);
            expected[w - 1] = (turns * Math.PI + Math.min(Math.PI, 20 * w - 2 * Math.PI * turns)) / w;
        }

        assertThat(finalValues(name, "on")).containsExactly(expected, within(1e-8));
    }

    /** The values are closed forms, but for SciPy's of saturated-ref and those of antiwindup, which are from a fine Euler run. */
    @ParameterizedTest
    @CsvSource({
        "square-slow, c, 33.345876, -36.834947, 1e-5",
        "atan2-wrap, th0, 2.606468, -2.283185, 1e-6",
        "obstacle-hinge, y0, 0.349525, -1.6384, 1e-6",
        "saturated-ref, k, 0.119072, -0.094409, 2e-6",
        "scuff, mu, 3.28, 6.56, 1e-3",
        "sliding, k, 0.16666667, -0.08333333, 1e-7",
        "sliding-noevent, k, 0.16666667, -0.08333333, 1e-7",
        "antiwindup, kp, 0.33814, -1.2e-4, 1e-5",
        "antiwindup-noevent, kp, 0.33814, -1.2e-4, 1e-5",
        "switch-at-start, tau, 1, -2, 1e-9",
        "sqrt-gradient, a, 1.3333333, 0.6666667, 1e-6"
    })
    void theCostAndGradientAreRightAndPassTheCheck(
            String name, String parameter, double cost, double slope, double error) {
        Node result = quietly("gradient", name, "--check");

        assertThat(result.get("cost").asDouble()).isCloseTo(cost, within(error));
        assertThat(result.get("gradient").get(parameter).asDouble()).isCloseTo(slope, within(error));
    }

    @Test
    void aStopThatHoldsAtTheStartGetsAWarning() {
        Outcome outcome =
                costate("simulate", FILES.resolve("past-at-start.toml")).expect(0);

        assertThat(outcome.json().get("warnings").asList().get(0).asText()).contains("already true at the start");
        assertThat(outcome.err()).contains("warning", "already true at the start");
    }

    @Test
    void theDiscreteAdjointIsRightThroughAnImpactOrSaysThatItIsNot() {
        Node located = quietly("gradient", "bounce", "--set", "solve.adjoint=discrete");
        Node steppedOver = costate(
                        "gradient",
                        FILES.resolve("bounce.toml"),
                        "--set",
                        "solve.adjoint=discrete",
                        "--set",
                        "states.v.rate=1e4*noevent(max(0, 0.1 - z))",
                        "--check")
                .expect(3)
                .json();
        Node checked = steppedOver.get("check").get("parameters").get("h");

        assertThat(located.get("gradient").get("h").asDouble()).isCloseTo(-1, within(1e-4));
        assertThat(steppedOver.get("warnings").asList().get(0).asText()).contains("discrete adjoint differs");
        assertThat(checked.get("gradient").asDouble())
                .isEqualTo(steppedOver.get("gradient").get("h").asDouble());
        assertThat(checked.get("difference").asDouble()).isCloseTo(-1, within(1e-5));
    }

    /** The area under the pulse is 0.2 sqrt(pi) a. It has no kink, and the default steps pass over it. */
    @Test
    void theCheckSeesASmoothPulseThatTheStepsPassOver() throws IOException {
        Path model = Files.writeString(folder.resolve("pulse.toml"), """
                parameters.a = 1
                states.x = { initial = 0, rate = "a*exp(-((t - 53)/0.2)**2)" }
                cost.terminal = "x"
                solve.stop = 100
                """);

        Node check = costate("gradient", model, "--check").expect(3).json().get("check");

        assertThat(check.get("parameters").get("a").get("difference").asDouble())
                .isCloseTo(0.2 * Math.sqrt(Math.PI), within(1e-6));
    }

    /** A leg of 1 m swings once, and friction takes mu k (4/3) d acos(1 - d) 1.1 from it while its foot digs d = 1 mm into the ground. */
    @Test
    void noSwingOfALegMissesTheGround() {
        var m = Model.builder("scuff");
        Motion leg = Robot.of(Mechanism.read(FILES.resolve("scuff.urdf")))
                .position("hip", m.scenario("a"))
                .under(new Ground(constant(1e5), constant(0), m.parameter("mu", 0.5), constant(0.01)))
                .passive(m);
        Expr energy = m.log("E", leg.kineticEnergy().plus(leg.potentialEnergy()));
        Model model = m.build();
        Simulation swings = Simulation.of(model).over(Scenarios.grid("a", 1.0, 1.39, 40), Span.of(0, 0.9));
        double lossPerFriction = 1e5 * 4 / 3 * 1e-3 * Math.acos(1 - 1e-3) * 1.1;

        Gradient gradient = Objective.of(swings, Cost.terminal(energy)).gradient(model.parameters());

        for (Run run : swings.run()) {
            assertThat(run.signal("E")[0] - run.finalValue("E")).isCloseTo(0.5 * lossPerFriction, within(5e-3));
        }
        assertThat(gradient.parameters().get("mu")).isCloseTo(-lossPerFriction, within(1e-2));
    }
}
