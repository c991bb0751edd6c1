package dev.costate.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Adam takes rough gradients where they serve, and its result is none the worse for them. */
class AccuracyTest {
    private static final Solver SOLVER = Solver.tsit5().tolerances(1e-8, 1e-10);

    /**
     * The regulator x' = -k x with the cost x^2 + (k x)^2 has the gain 1 and the cost 1. Beside it runs a fast servo that the cost does
     * not see, and that bounds the steps by stability.
     */
    private static Training regulator() {
        ModelBuilder m = Model.builder("regulator");
        m.parameter("k", 4);
        m.rate(m.state("x", 1), "-k*x");
        Expr servo = m.state("servo", 0);
        Expr speed = m.state("speed", 0);
        m.rate(servo, speed);
        m.rate(speed, "2500*(x - servo) - 70*speed");
        return Training.of(m.build(), Cost.running(m.formula("x**2 + (k*x)**2")))
                .over(Span.of(0, 15))
                .solver(SOLVER);
    }

    @Test
    void roughGradientsLeadToTheMinimumOfTheGivenSolver() {
        TrainingResult result =
                regulator().stages(Adam.rate(0.03).iterations(700)).run();
        assertThat(result.evaluations()).isGreaterThan(701);
        assertThat(result.parameters().get("k")).isCloseTo(1, within(1e-4));
        assertThat(result.cost()).isCloseTo(1, within(1e-7));
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void theCostOfTheResultIsThatOfTheGivenSolver() {
        TrainingResult result =
                regulator().stages(Adam.rate(0.01).iterations(130)).run();
        double gain = result.parameters().get("k");
        assertThat(result.cost()).isCloseTo((1 + gain * gain) / (2 * gain), within(1e-7));
    }

    @Test
    void anAccuracyOfZeroKeepsEveryCostToTheGivenSolver() {
        List<Iteration> seen = new ArrayList<>();
        TrainingResult result = regulator()
                .stages(Adam.rate(0.01).iterations(110).accuracy(0))
                .listener(seen::add)
                .run();
        assertThat(result.evaluations()).isEqualTo(111);
        for (Iteration iteration : seen) {
            double gain = iteration.parameters().get("k");
            assertThat(iteration.cost()).isCloseTo((1 + gain * gain) / (2 * gain), within(1e-7));
        }
    }

    /** Loose steps stride over the bump, whose area is all that the second parameter is trained for. */
    @Test
    void aSolverThatMissesPartOfTheCostIsNotChosen() {
        ModelBuilder m = Model.builder("bump");
        m.parameter("a", 3);
        m.parameter("b", 3);
        m.rate(m.state("x", 1), "cos(t)");
        Expr cost = m.formula("1 + (a - 1)**2 + (b - 2)**2*exp(-((t - 6.3)/0.1)**2)");
        TrainingResult result = Training.of(m.build(), Cost.running(cost))
                .over(Span.of(0, 10))
                .solver(Solver.tsit5().tolerances(1e-11, 1e-13))
                .stages(Adam.rate(0.02).iterations(600))
                .run();
        assertThat(result.parameters().toArray()).containsExactly(new double[] {1, 2}, within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(ints = {20, 57, 100, 123})
    void aResumedRunHasTheBitsOfAnUnbrokenOne(int pause, @TempDir Path folder) {
        Training training = regulator().stages(Adam.rate(0.01).iterations(140), Lbfgs.iterations(2));
        Path file = folder.resolve("checkpoint.bin");
        training.checkpoint(file)
                .stopWhen(iteration -> iteration.index() == pause)
                .run();
        TrainingResult resumed = training.resume(file).run();
        TrainingResult unbroken = training.run();
        assertThat(resumed.history()).isEqualTo(unbroken.history());
        assertThat(resumed.parameters().toArray())
                .isEqualTo(unbroken.parameters().toArray());
    }

    @ParameterizedTest
    @ValueSource(doubles = {-0.1, 1, Double.NaN})
    void anAccuracyThatIsNoShareIsRefused(double share) {
        assertThatThrownBy(() -> Adam.rate(0.1).accuracy(share))
                .isInstanceOf(ModelException.class)
                .hasMessageContaining("accuracy");
    }
}
