package dev.costate.training;

import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameter;
import dev.costate.ode.Scenarios;
import dev.costate.ode.SolveException;
import dev.costate.ode.Span;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RobustTrainingTest {
    private final ModelBuilder m = Model.builder("robust");

    @TempDir
    Path folder;

    /** Each scenario costs (a - target)^2, so the mean is least at the mean target. */
    private Training targets(Scenarios scenarios) {
        m.parameter("a", 0);
        m.discreteState("x", m.scenario("target"));
        return Training.of(m.build(), Cost.terminal(m.formula("(a - x)**2"))).over(scenarios, Span.of(0, 1));
    }

    @Test
    void batchesWithAFallingRateFindTheMeanAndValidationHasNoSay() {
        TrainingResult result = targets(Scenarios.grid("target", 0, 2, 50))
                .validation(Scenarios.of("target", 4))
                .stages(Adam.rate(0.05)
                        .iterations(500)
                        .batch(10)
                        .schedule(Schedule.COSINE, 1e-5)
                        .warmUp(5))
                .run();

        assertThat(result.parameters().get("a")).isCloseTo(1, within(5e-3));
        assertThat(result.cost()).isCloseTo(51.0 / 147, within(1e-4));
        assertThat(result.validationCost().orElseThrow()).isCloseTo(9, within(0.03));
        assertThat(result.history().get(0).validationCost()).hasValue(16);
    }

    @Test
    void theWorstTailBalancesTheExtremes() {
        TrainingResult result = targets(Scenarios.of("target", 0, 1, 1, 1, 1, 1, 1, 1, 1, 10))
                .worstTail(0.1)
                .stages(Lbfgs.iterations(50))
                .run();

        assertThat(result.parameters().get("a")).isCloseTo(5, within(1e-3));
    }

    /** A gradient of constant size makes each of Adam's steps as long as its rate, and clipping gives it one. */
    @Test
    void clippingAndSchedulesSetTheSteps() {
        Adam clipped = Adam.rate(8).iterations(4).clip(1).schedule(Schedule.EXPONENTIAL, 1);

        assertThat(targets(Scenarios.of("target", 20))
                        .stages(clipped)
                        .run()
                        .parameters()
                        .get("a"))
                .isCloseTo(15, within(1e-6));
    }

    @Test
    void aRandomScenarioDependsOnlyOnTheSeedAndItsIndex() {
        Scenarios many = Scenarios.runs(20_000).uniform("u", 1, 3, 7).normal("n", 5, 2, 7);
        Scenarios few = Scenarios.runs(3).normal("n", 5, 2, 7);

        assertThat(few.value(2, "n"))
                .isEqualTo(many.value(2, "n"))
                .isNotEqualTo(Scenarios.runs(3).normal("n", 5, 2, 8).value(2, "n"));
        assertThat(IntStream.range(0, many.size())
                        .mapToDouble(i -> (many.value(i, "u") - 2) * (many.value(i, "n") - 5))
                        .average()
                        .orElseThrow())
                .isCloseTo(0, within(0.03));
        assertThat(IntStream.range(0, many.size())
                        .mapToDouble(i -> Math.pow(many.value(i, "n") - 5, 2))
                        .average()
                        .orElseThrow())
                .isCloseTo(4, within(0.15));
    }

    /** x' = x^2 - k x blows up unless k exceeds x(0), or the span is short. */
    private Training runaway(double... starts) {
        m.parameter(Parameter.of("k", 1).within(0, 4));
        m.rate(m.state("x", m.scenario("x0")), "x**2 - k*x");
        return Training.of(m.build(), Cost.running(m.formula("x**2"))).over(Scenarios.of("x0", starts), Span.of(0, 5));
    }

    static Stream<Stage> stages() {
        return Stream.of(
                Adam.rate(0.2).iterations(40),
                Adam.rate(0.2).iterations(40).batch(3).clip(0.01),
                Lbfgs.iterations(40));
    }

    @ParameterizedTest
    @MethodSource("stages")
    void divergingScenariosAreCountedAndTrainingGoesOn(Stage stage) {
        TrainingResult result = runaway(0.2, 0.5, 2, 50).stages(stage).run();

        assertThat(result.history().get(0).diverged()).isPositive();
        assertThat(result.parameters().get("k")).isEqualTo(4);
        assertThat(result.diverged()).isEqualTo(1);
        assertThat(result.failure().orElseThrow()).contains("1 of 4 scenarios diverge", "x0 = 50");
    }

    @Test
    void aShortHorizonFirstGetsPastAStartThatBlowsUp() {
        Training training = runaway(2);

        assertThatThrownBy(() -> training.stages(Lbfgs.iterations(20)).run()).isInstanceOf(SolveException.class);
        assertThat(training.stages(Lbfgs.iterations(20).until(0.3), Lbfgs.iterations(20))
                        .run()
                        .parameters()
                        .get("k"))
                .isEqualTo(4);
    }

    private static Training neural(double damping) {
        ModelBuilder model = Model.builder("neural");
        Expr x = model.state("x", model.scenario("x0"));
        model.rate(x, model.network("net", Mlp.tanh(1, 3, 1)).apply(x).get(0).minus(x.times(damping)));
        return Training.of(model.build(), Cost.running(square(x.minus(sin(x.plus(1))))))
                .over(Scenarios.grid("x0", -1, 1, 9), Span.of(0, 1))
                .seed(3)
                .validation(Scenarios.of("x0", 0.3))
                .stages(Adam.rate(0.05).iterations(15).batch(4).until(0.5), Lbfgs.iterations(6), Bfgs.iterations(6));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3, 11, 15, 18, 24, 27})
    void resumingGivesTheBitsOfAnUnbrokenRun(int interruption) {
        Path file = folder.resolve("checkpoint.bin");
        TrainingResult unbroken = neural(1).run();
        neural(1)
                .checkpoint(file)
                .stopWhen(iteration -> iteration.index() == interruption)
                .run();

        TrainingResult resumed = neural(1).resume(file).run();

        assertThat(resumed.parameters().toArray())
                .containsExactly(unbroken.parameters().toArray());
        assertThat(resumed.history()).isEqualTo(unbroken.history()).hasSize(28);
        assertThat(resumed.evaluations()).isEqualTo(unbroken.evaluations());
    }

    @Test
    void aCheckpointOfAnotherModelOrADamagedOneIsRefusedAndKept() throws IOException {
        Path file = folder.resolve("checkpoint.bin");
        assertThatThrownBy(() -> neural(1).resume(file).run()).hasMessageContaining("no checkpoint");
        neural(1).checkpoint(file).stopWhen(iteration -> iteration.index() == 2).run();
        byte[] bytes = Files.readAllBytes(file);

        assertThatThrownBy(() -> neural(1.000001).resume(file).run()).hasMessageContaining("another model");
        assertThatThrownBy(() -> neural(1).seed(4).resume(file).run()).hasMessageContaining("another model");
        assertThat(file).hasBinaryContent(bytes);
        Files.write(file, Arrays.copyOf(bytes, bytes.length - 9));
        assertThatThrownBy(() -> neural(1).resume(file).run()).hasMessageContaining("damaged");
    }

    /** The stored file pins format 1, and is never written anew. */
    @Test
    void aCheckpointOfFormat1Resumes() throws IOException {

        Path file = folder.resolve("checkpoint.bin");
        try (InputStream stored = getClass().getResourceAsStream("/checkpoint-format-1.bin")) {
            Files.copy(stored, file);
        }

        assertThat(neural(1).resume(file).run().cost())
                .isCloseTo(neural(1).run().cost(), withinPercentage(1e-3));
    }
}
