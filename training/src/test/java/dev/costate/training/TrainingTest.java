package dev.costate.training;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.formats.TextFiles;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TrainingTest {
    private final ModelBuilder m = Model.builder("problem");

    static Stream<Stage> stages() {
        return Stream.of(Adam.rate(0.05).iterations(600), Lbfgs.iterations(50), Bfgs.iterations(50));
    }

    static Stream<Stage> quasiNewton() {
        return Stream.of(Lbfgs.iterations(100), Lbfgs.iterations(100).memory(3), Bfgs.iterations(100));
    }

    /** x' = a x + b u with u = -k x, and the cost q x^2 + r u^2. */
    private Training regulator(Parameter gain) {
        m.parameter(gain);
        Expr x = m.state("x", 1);
        m.log("u", "-k*x");
        m.rate(x, "0.5*x + 2*u");
        return Training.of(m.build(), Cost.running(m.formula("3*x**2 + 0.4*u**2")))
                .over(Span.of(0, 20))
                .solver(Solver.tsit5().tolerances(1e-10, 1e-12));
    }

    @ParameterizedTest
    @MethodSource("stages")
    void aScalarRegulatorTrainsToTheRiccatiGain(Stage stage) {
        double gain = (0.5 + Math.sqrt(0.25 + 4 * 3 / 0.4)) / 2;
        TrainingResult result = regulator(Parameter.of("k", 2)).stages(stage).run();
        assertThat(result.parameters().get("k")).isCloseTo(gain, within(1e-5));
        assertThat(result.cost()).isCloseTo(0.4 * gain / 2, within(1e-9));
        assertThat(result.runs().get(0).signal("u")[0]).isCloseTo(-gain, within(1e-5));
        assertThat(result.failure()).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("stages")
    void boundsAndFrozenParametersHold(Stage stage) {
        m.parameter(Parameter.of("a", 0).within(-1, 1));
        m.parameter("b", 0);
        m.parameter(Parameter.of("c", 5).freeze());
        Parameters best = minimise("(a - 3)**2 + (b - a)**2 + (c - b - 4)**2")
                .stages(stage)
                .run()
                .parameters();
        assertThat(best.toArray()).containsExactly(new double[] {1, 1, 5}, within(1e-6));
    }

    @ParameterizedTest
    @MethodSource("quasiNewton")
    void rosenbrocksValleyTakesAFewDozenIterations(Stage stage) {
        m.parameter("a", -1.2);
        m.parameter("b", 1);
        TrainingResult result =
                minimise("(1 - a)**2 + 100*(b - a**2)**2").stages(stage).run();
        assertThat(result.parameters().toArray()).containsExactly(new double[] {1, 1}, within(1e-7));
        assertThat(result.iterations()).isLessThan(60);
    }

    /** x' = k x^2 blows up before t = 1 for k over 1, and x(1) = 1 / (1 - k) is 20 at k = 0.95. */
    @Test
    void bothKindsOfSearchBackOffFromAFailedSolve() {
        m.parameter("k", 0.5);
        m.rate(m.state("x", 1), "k*x**2");
        Training training = Training.of(m.build(), Cost.terminal(m.formula("(x - 20)**2")))
                .over(Span.of(0, 1))
                .solver(Solver.tsit5().tolerances(1e-10, 1e-12));
        assertThat(training.stages(Lbfgs.iterations(50)).run().parameters().get("k"))
                .isCloseTo(0.95, within(1e-7));
        TrainingResult adam = training.stages(Adam.rate(0.8).iterations(1)).run();
        assertThat(adam.parameters().get("k")).isCloseTo(0.9, within(1e-7));
        assertThat(adam.evaluations()).isEqualTo(3);
    }

    @ParameterizedTest
    @MethodSource("stages")
    void aStageThatCannotMoveSaysSoAndKeepsTheBest(Stage stage) {
        m.parameter("a", 0);
        TrainingResult result =
                minimise("where(a > 0, log(-a), -a)").stages(stage).run();
        assertThat(result.failure().orElseThrow()).contains(stage.name(), "terminal cost is NaN");
        assertThat(result.parameters().get("a")).isZero();
    }

    @Test
    void theBestIterationIsReturnedAndEveryOneIsReported() {
        m.parameter("a", 0.3);
        List<Double> seen = new ArrayList<>();
        // Adam's first step has the size of its rate, which overshoots here.
        TrainingResult result = minimise("a**2")
                .stages(Adam.rate(1).iterations(50))
                .listener(iteration -> seen.add(iteration.parameters().get("a")))
                .stopWhen(iteration -> iteration.index() == 1)
                .run();
        assertThat(seen).hasSize(2);
        assertThat(seen.get(1)).isCloseTo(-0.7, within(1e-7));
        assertThat(result.history()).extracting(TrainingResult.Loss::optimizer).containsExactly("start", "adam");
        assertThat(result.parameters().get("a")).isEqualTo(0.3);
    }

    @Test
    void theReportReloadsWhileTrainingRunsAndThenStops(@TempDir Path folder) {
        Path file = folder.resolve("report.html");
        List<String> pages = new ArrayList<>();
        regulator(Parameter.of("k", 2))
                .stages(Adam.rate(0.1).iterations(2))
                .report(file, 0)
                .listener(iteration -> pages.add(TextFiles.read(file)))
                .run();
        assertThat(pages.get(0)).contains("\"reloadSeconds\":3", "Loss");
        assertThat(TextFiles.read(file)).contains("\"reloadSeconds\":0", "States", "Signals");
    }

    @Test
    void impossibleRequestsAreRefusedBeforeAnyWork() {
        Training training = regulator(Parameter.of("k", 2).within(1, 3));
        assertThatThrownBy(
                        () -> training.from(m.build().parameters().with("k", 4)).run())
                .hasMessageContaining("outside its bounds");
        assertThatThrownBy(() -> training.report(Path.of("unused.html"), 1).run())
                .hasMessageContaining("no scenario 1");
    }

    @Test
    void aModelWithNothingFreeIsRefused() {
        assertThatThrownBy(() -> regulator(Parameter.of("k", 2).freeze()).run())
                .hasMessageContaining("nothing to train");
    }

    private Training minimise(String formula) {
        m.discreteState("unused", constant(0));
        return Training.of(m.build(), Cost.terminal(m.formula(formula))).over(Span.of(0, 0));
    }

    @Test
    void theDefaultStagesAreAdamAndThenLbfgs() {
        assertThat(Stage.defaults()).extracting(Stage::name).containsExactly("adam", "lbfgs");
        assertThat(Stage.defaults()).extracting(Stage::iterations).containsOnly(Stage.DEFAULT_ITERATIONS);
        assertThat(((Adam) Stage.defaults().get(0)).rate()).isEqualTo(0.01);
    }

    @Test
    void aBadSettingOfAStageIsAModelException() {
        assertThatThrownBy(() -> Adam.rate(0)).isInstanceOf(ModelException.class);
        assertThatThrownBy(() -> Lbfgs.iterations(1).memory(0)).isInstanceOf(ModelException.class);
        assertThatThrownBy(() -> Bfgs.iterations(-1)).isInstanceOf(ModelException.class);
    }
}
