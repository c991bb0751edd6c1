package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class ModelTest {
    private final ModelBuilder m = Model.builder("plant");
    private final Expr x = m.state("x", 1);

    @Test
    void weightsAreGlorotUniformFromTheSeedAndBiasesZero() {
        m.rate(x, m.network("net", Mlp.tanh(1, 50, 100, 1)).apply(x).get(0));
        Model model = m.build();
        Parameters parameters = model.parameters(7);
        double[] weights = Arrays.stream(parameters.matrix("net.1.weight"))
                .flatMapToDouble(Arrays::stream)
                .toArray();
        assertThat(parameters.shape("net.1.weight")).containsExactly(100, 50);
        assertThat(Arrays.stream(weights).map(Math::abs).max().orElseThrow()).isBetween(0.199, 0.2);
        assertThat(Arrays.stream(weights).map(w -> w * w).average().orElseThrow())
                .isCloseTo(2.0 / 150, withinPercentage(5));
        assertThat(parameters.vector("net.1.bias")).containsOnly(0);
        assertThat(parameters.toArray())
                .isEqualTo(model.parameters(7).toArray())
                .isNotEqualTo(model.parameters(8).toArray());
    }

    @Test
    void parametersAreSlotsThatChangeWithoutRebuilding() {
        m.rate(x, x.times(m.parameter("k", -1)));
        Simulation simulation = Models.tight(m.build(), 0, 1);
        assertThat(simulation.run().get(0).finalValue("x")).isCloseTo(Math.exp(-1), within(1e-10));
        assertThat(simulation
                        .run(simulation.model().parameters().with("k", 2))
                        .get(0)
                        .finalValue("x"))
                .isCloseTo(Math.exp(2), within(1e-9));
    }

    @Test
    void aWrongShapeOrNameOfAParameterIsNamed() {
        m.rate(x, m.network("net", Mlp.tanh(1, 2, 1)).apply(x).get(0));
        Parameters parameters = m.build().parameters();
        assertThatThrownBy(() -> parameters.with("net.0.weight", new double[][] {{1, 2}}))
                .hasMessage(
                        "'net.0.weight' must be a 2 x 1 matrix (outputs x inputs), not a 1 x 2 matrix (outputs x inputs)");
        assertThatThrownBy(() -> parameters.with("net.0.bais", new double[2]))
                .hasMessageContaining("did you mean 'net.0.bias'?");
        assertThatThrownBy(() -> parameters.with("net.1.bias", new double[] {Double.NaN}))
                .hasMessageContaining("'net.1.bias' must be finite");
    }

    @Test
    void inconsistentDeclarationsAreNamed() {
        assertThatThrownBy(m::build).hasMessageContaining("state 'x' has no rate");
        assertThatThrownBy(() -> m.parameter("x", 1)).hasMessageContaining("'x' is already a state");
        assertThatThrownBy(() -> m.log("t", x)).hasMessageContaining("'t' is already the time");
        assertThatThrownBy(() -> m.constant("c", x)).hasMessageContaining("depends on 'x'");
        assertThatThrownBy(() -> m.rate(x.plus(1), x)).hasMessageContaining("only a state");
        m.rate(x, Model.builder("other").state("y", 0));
        assertThatThrownBy(m::build).hasMessage("the rate of 'x' uses 'y', which is not part of model 'plant'");
        m.discreteState("z", x);
        assertThatThrownBy(m::build).hasMessageContaining("the initial value of 'z' uses 'x'");
    }

    @Test
    void aMissingScenarioValueIsNamed() {
        m.rate(x, m.scenario("speed"));
        assertThatThrownBy(() -> Simulation.of(m.build()).over(Scenarios.of("sped", 1), Span.of(0, 1)))
                .hasMessageContainingAll("'speed'", "sped");
    }
}
