package dev.costate.ode;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What happens when steps go wrong. */
class StepControlTest {
    private static final Model STIFF = Models.scalar(1, "-1e6*(x - cos(t)) - sin(t)");

    private static Run run(Model model, double stop, Solver solver) {
        return Simulation.of(model).over(Span.of(0, stop)).solver(solver).run().get(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"tsit5", "bosh3", "dopri5", "vern7", "vern9", "rodas"})
    void aTrialStepOutsideTheDomainIsRejectedAndShortened(String method) {
        Run run = run(
                Models.scalar(1, "-sqrt(x)"),
                1.9,
                Solver.of(Method.named(method)).tolerances(1e-12, 1e-14).initialStep(1.9));
        assertThat(run.finalValue("x")).isCloseTo(0.0025, within(1e-10));
        assertThat(run.rejectedSteps()).isPositive();
    }

    @ParameterizedTest
    @ValueSource(strings = {"tsit5", "bosh3", "dopri5", "vern7", "vern9"})
    void stiffnessBlowUpAndALongRunGetThreeDiagnoses(String method) {
        Solver solver = Solver.of(Method.named(method)).maxSteps(4096);
        Run stiff = run(STIFF, 10, solver);
        assertThat(stiff.message())
                .contains("looks stiff", "1.0e+06", "rodas", "'x'", "last step", "rejected", "t = " + stiff.endTime());
        assertThat(stiff.finalValue("x")).isCloseTo(Math.cos(stiff.endTime()), within(1e-4));

        Run blowUp = run(Models.scalar(1, "x**2"), 2, solver);
        assertThat(blowUp.message()).contains("blow-up", "'x'").doesNotContain("stiff");
        assertThat(blowUp.endTime()).isCloseTo(1, within(1e-4));

        var m = Model.builder("oscillator");
        Expr x = m.state("x", 1);
        Expr v = m.state("v", 0);
        m.rate(x, v);
        m.rate(v, "-x");
        assertThat(run(m.build(), 2e4 * Math.PI, solver).message())
                .contains("budget of 4096", "Accuracy sets")
                .doesNotContain("stiff");
    }

    @Test
    void theStiffMethodTakesFewStepsWhereExplicitOnesStall() {
        Run run = run(STIFF, 10, Solver.of(Method.rodas()));
        assertThat(run.finalValue("x")).isCloseTo(Math.cos(10), within(1e-6));
        assertThat(run.steps()).isLessThan(100);
    }

    @Test
    void theStiffMethodSolvesALargeBandedSystem() {
        // The heat equation's slowest mode keeps its shape.
        int size = 300;
        var m = Model.builder("rod");
        List<Expr> u = new ArrayList<>(List.of(constant(0)));
        for (int i = 1; i < size; i++) {
            u.add(m.state("u" + i, Math.sin(Math.PI * i / size)));
        }
        u.add(constant(0));
        for (int i = 1; i < size; i++) {
            m.rate(
                    u.get(i),
                    u.get(i - 1).plus(u.get(i + 1)).minus(u.get(i).times(2)).times(size * size));
        }
        double decay = Math.pow(2 * size * Math.sin(Math.PI / 2 / size), 2);
        assertThat(run(m.build(), 0.1, Solver.of(Method.rodas())).finalValue("u150"))
                .isCloseTo(Math.exp(-0.1 * decay), within(1e-6));
    }

    @Test
    void aFixedStepMethodNeedsItsStep() {
        assertThatThrownBy(() -> run(STIFF, 1, Solver.of(Method.rk4()))).hasMessageContainingAll("rk4", "solve.step");
    }

    @Test
    void stepsKeepToTheMaximumAndToTheWallTime() {
        double[] times = run(
                        Models.scalar(1, "-x"), 1, Solver.tsit5().maxStep(0.1).initialStep(0.05))
                .times();
        assertThat(times[1]).isEqualTo(0.05);
        for (int i = 1; i < times.length; i++) {
            assertThat(times[i] - times[i - 1]).isLessThan(0.1 + 1e-15);
        }
        assertThat(run(STIFF, 10, Solver.tsit5().wallTime(Duration.ofNanos(1))).message())
                .contains("wall-time");
    }

    @Test
    void aSmallStateCanHaveItsOwnTolerance() {
        var m = Model.builder("scales");
        m.rate(m.state("slow", 1), "0.01");
        m.rate(m.state("tiny", 1e-20), "1e-19*cos(10*t)");
        Run run = run(m.build(), 5, Solver.tsit5().tolerances("tiny", 1e-8, 1e-28));
        assertThat(run.finalValue("tiny") * 1e20).isCloseTo(1 + Math.sin(50), within(1e-6));
    }
}
