package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.List;
import org.junit.jupiter.api.Test;

class BindingsTest {
    private static final Lanes LANES = Lanes.ONE;
    private static final int ALL = Lanes.first(1);

    private static final Port GAIN = new Port("gain");
    private static final Port STATE = new Port("state");
    private static final Port STAGES = new Port("stages");
    private static final Port RESULT = new Port("result");

    private final Expr gain = variable("gain");
    private final Expr state = variable("state");
    private final double[] result = LANES.allocate(1);

    /** Computes gain squared minus state. The square is computed when preparing. */
    private final Kernel kernel = new KernelBuilder(LANES)
            .fixed(GAIN, List.of(gain))
            .input(STATE, state)
            .output(RESULT, gain.times(gain).minus(state))
            .compile(KernelMode.SCALAR);

    @Test
    void arraysAreFoundByPortInAnyOrderAndOtherPortsAreIgnored() {
        Bindings bindings = Bindings.of(RESULT, result)
                .with(STAGES, row(100))
                .with(STATE, row(2))
                .with(GAIN, row(3));
        assertThat(run(kernel.bind(bindings))).isEqualTo(7);
    }

    @Test
    void aLaterBindingReplacesAnEarlierOneAndLeavesTheOriginalAlone() {
        Bindings original = Bindings.of(GAIN, row(3)).with(STATE, row(2)).with(RESULT, result);
        Bindings changed = original.with(STATE, row(5));
        assertThat(run(kernel.bind(changed))).isEqualTo(4);
        assertThat(run(kernel.bind(original))).isEqualTo(7);
    }

    @Test
    void aMissingPortIsNamedInTheError() {
        assertThatIllegalStateException()
                .isThrownBy(() -> kernel.bind(Bindings.of(GAIN, row(3)).with(RESULT, result)))
                .withMessage("No array is bound to the port state");
    }

    @Test
    void anotherPortOfTheSameNameIsNoSubstitute() {
        Bindings bindings =
                Bindings.of(new Port("gain"), row(3)).with(STATE, row(2)).with(RESULT, result);
        assertThatIllegalStateException()
                .isThrownBy(() -> kernel.bind(bindings))
                .withMessageEndingWith("port gain");
    }

    @Test
    void preparingNeedsOnlyTheFixedPortsAndServesReboundCalls() {
        Bindings fixed = Bindings.of(GAIN, row(3));
        Call prepared = kernel.bindFixed(fixed);
        prepared.prepare(ALL);
        prepared.rebind(fixed.with(STATE, row(1)).with(RESULT, result)).run(ALL);
        assertThat(result[Lanes.ORIGIN]).isEqualTo(8);
        assertThatIllegalStateException()
                .isThrownBy(() -> prepared.rebind(fixed.with(STATE, row(1))))
                .withMessageEndingWith("port result");
        assertThatIllegalStateException()
                .isThrownBy(() -> kernel.bindFixed(Bindings.of(STATE, row(1))))
                .withMessageEndingWith("port gain");
    }

    @Test
    void aPortOfSeveralArraysTakesThemInOrderAndNeedsThemAll() {
        Expr first = variable("first");
        Expr second = variable("second");
        Kernel difference = new KernelBuilder(LANES)
                .inputs(STAGES, List.of(first, second))
                .output(RESULT, first.minus(second))
                .compile(KernelMode.SCALAR);
        Bindings output = Bindings.of(RESULT, result);
        assertThat(run(difference.bind(output.withEach(STAGES, new double[][] {row(5), row(3)}))))
                .isEqualTo(2);
        assertThatIllegalStateException()
                .isThrownBy(() -> difference.bind(output.withEach(STAGES, new double[][] {row(5)})))
                .withMessage("No array is bound to the port stages at index 1");
    }

    @Test
    void aPortCannotBeDeclaredTwice() {
        KernelBuilder builder = new KernelBuilder(LANES).input(STATE, state);
        assertThatIllegalStateException()
                .isThrownBy(() -> builder.output(STATE, state))
                .withMessage("The port state is declared twice");
    }

    private double run(Call call) {
        call.prepare(ALL);
        call.run(ALL);
        return result[Lanes.ORIGIN];
    }

    private static double[] row(double value) {
        double[] row = LANES.allocate(1);
        row[Lanes.ORIGIN] = value;
        return row;
    }
}
