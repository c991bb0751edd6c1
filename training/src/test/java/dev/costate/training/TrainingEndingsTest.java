package dev.costate.training;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.adjoint.Cost;
import dev.costate.ode.Direction;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Parameter;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Why a training ends, and what the check of its result finds. */
class TrainingEndingsTest {
    private final ModelBuilder m = Model.builder("endings");

    private Training minimise(String formula) {
        m.discreteState("unused", constant(0));
        return Training.of(m.build(), Cost.terminal(m.formula(formula))).over(Span.of(0, 0));
    }

    /** The brachistochrone, at a tolerance whose noise stops a plain line search. */
    private Training slide() {
        m.parameter(Parameter.of("T", 2).within(0.5, 10));
        m.log(
                "a",
                Profile.linear(m, Parameter.of("angle", 1).within(0, Math.PI), 11, 1)
                        .value());
        m.state("x", 0);
        m.state("y", 10);
        m.rate(m.state("v", 0), "T*9.80665*cos(a)");
        m.rate(m.formula("x"), "T*v*sin(a)");
        m.rate(m.formula("y"), "-T*v*cos(a)");
        return Training.of(m.build(), Cost.terminal(m.formula("T + 100*((x - 10)**2 + (y - 5)**2)")))
                .over(Span.of(0, 1))
                .stages(Adam.rate(0.01).iterations(2), Lbfgs.iterations(1000).tolerance(1e-12));
    }

    /** The cost is that of SciPy's L-BFGS-B on fine fixed steps. */
    @Test
    void aStageGoesOnThroughSolverNoiseAndResumesThereWithTheSameBits(@TempDir Path folder) {
        Path file = folder.resolve("checkpoint.bin");
        Training training = slide();

        TrainingResult unbroken = training.run();
        training.checkpoint(file)
                .stopWhen(iteration -> iteration.index() == unbroken.iterations() - 20)
                .run();
        TrainingResult resumed = training.resume(file).run();

        assertThat(unbroken.cost()).isCloseTo(1.801578, within(1e-6));
        assertThat(unbroken.converged()).as(unbroken.reason()).isTrue();
        assertThat(unbroken.warnings()).isEmpty();
        assertThat(resumed.parameters().toArray())
                .containsExactly(unbroken.parameters().toArray());
        assertThat(resumed.endings()).isEqualTo(unbroken.endings());
    }

    @Test
    void everyStageSaysWhyItEnded() {
        m.parameter("a", 3);
        Training training = minimise("cosh(a - 1)").stages(Adam.rate(0.1).iterations(3), Lbfgs.iterations(50));

        TrainingResult result = training.run();
        TrainingResult stopped =
                training.stopWhen(iteration -> iteration.index() == 1).run();

        assertThat(result.endings().get(0)).isEqualTo(new Ending("adam", 3, false, "it used all its 3 iterations"));
        assertThat(result.converged()).isTrue();
        assertThat(result.reason()).isEqualTo("the slope is zero");
        assertThat(stopped.endings()).containsExactly(new Ending("adam", 1, false, "it was told to stop"));
        assertThat(stopped.warnings()).isEmpty();
    }

    @Test
    void aKinkIsFollowedToItsMinimum() {
        m.parameter("a", -1);
        m.parameter("b", 2);

        TrainingResult result = minimise("1 + 100*abs(a - b) + (a + b - 6)**2")
                .stages(Lbfgs.iterations(300).memory(1))
                .run();

        assertThat(result.parameters().toArray()).containsExactly(new double[] {3, 3}, within(1e-3));
        assertThat(result.converged()).as(result.reason()).isTrue();
    }

    @Test
    void anEndAtAJumpIsNotCalledConverged() {
        m.parameter("a", 0);

        TrainingResult result = minimise("(a - 3)**2 + where(a > 1, 100, 0)")
                .stages(Lbfgs.iterations(100))
                .run();

        assertThat(result.parameters().get("a")).isCloseTo(1, within(1e-4));
        assertThat(result.converged()).isFalse();
        assertThat(result.warnings()).singleElement().asString().contains("not converged", "gradient still has");
    }

    @Test
    void aStartWithoutAnyGradientIsNamed() {
        m.parameter("a", 0);

        assertThat(minimise("cos(a)").run().warnings())
                .singleElement()
                .asString()
                .contains("nothing was trained");
    }

    /** x(1) = exp(k), so the target is met at k = log 3. */
    @Test
    void aCostThatIsTrainedToZeroHasConvergedAndIsNotDoubted() {
        m.parameter("k", 0);
        m.rate(m.state("x", 1), "k*x");

        TrainingResult result = Training.of(m.build(), Cost.terminal(m.formula("1e6*(x - 3)**2")))
                .over(Span.of(0, 1))
                .stages(Lbfgs.iterations(100))
                .run();

        assertThat(result.parameters().get("k")).isCloseTo(Math.log(3), within(1e-6));
        assertThat(result.converged()).as(result.reason()).isTrue();
        assertThat(result.warnings()).isEmpty();
    }

    /** The bump adds 0.1 sqrt(pi) to the cost. No tolerance makes the steps notice it. */
    @Test
    void theCheckFindsASmoothBumpThatEveryStepPassesOver() {
        m.parameter("a", 1);
        m.rate(m.state("x", 0), "1");

        TrainingResult result = Training.of(
                        m.build(), Cost.running(m.formula("0.01*(1 + a**2) + exp(-((x - 53)/0.1)**2)")))
                .over(Span.of(0, 100))
                .run();

        assertThat(result.checkedCost()).isCloseTo(1 + 0.1 * Math.sqrt(Math.PI), within(1e-5));
        assertThat(result.warnings()).singleElement().asString().contains("stricter solve", "max_step");
    }

    /** One step of Euler's method reaches x = 0 at k = 1, where the true x is 1/e. */
    @Test
    void theCheckFindsAnOptimumThatOnlyAFixedStepHas() {
        m.parameter("k", 0.5);
        m.rate(m.state("x", 1), "-k*x");

        TrainingResult result = Training.of(m.build(), Cost.terminal(m.formula("x**2")))
                .over(Span.of(0, 1))
                .solver(Solver.of(Method.euler()).fixedStep(1))
                .stages(Lbfgs.iterations(20))
                .run();

        assertThat(result.parameters().get("k")).isCloseTo(1, within(1e-9));
        assertThat(result.warnings()).singleElement().asString().contains("stricter solve", "solve.step");
    }

    @Test
    void aWarningOfTheRunsIsPassedOnOnce() {
        m.parameter("k", 0.5);
        m.rate(m.state("x", m.scenario("x0")), "k");
        m.when("high", m.formula("x > 1"), Direction.UP).set(m.formula("x"), "0");

        TrainingResult result = Training.of(m.build(), Cost.terminal(m.formula("(k - 1)**2 + x")))
                .over(Scenarios.of("x0", 2, 3, 4), Span.of(0, 1))
                .stages(Lbfgs.iterations(20))
                .run();

        assertThat(result.warnings()).singleElement().asString().contains("high", "start");
    }
}
