package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import java.util.Arrays;
import java.util.List;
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

    @Test
    void theEquationsCanBeEvaluatedOutsideASolve() {
        m.rate(x, x.times(m.parameter("k", -3)).plus(m.scenario("u")).plus(m.time()));
        Model model = m.build();
        List<Expr> variables = List.of(
                model.time(),
                model.states().get(0),
                model.scenarioValues().get(0),
                model.parameterVariables().get(0));

        assertThat(Evaluator.of(variables, model.rates()).apply(100, 2, 10, -3)).containsExactly(104);
        assertThat(Evaluator.of(variables, model.initialValues()).apply(0, 0, 0, 0))
                .containsExactly(1);
        assertThat(model.expressions()).containsOnlyKeys("t", "x", "k", "u").containsEntry("x", x);
    }

    @Test
    void aModelTellsOfItsDiscreteStatesAndTriggers() {
        m.rate(x, -1);
        Expr count = m.discreteState("count", 0);
        m.when("empty", x, Direction.DOWN).set(x, 1);
        m.every(0.5).set(count, count.plus(1)).run(now -> {});
        m.log("pair", Vec.of(x, count));
        Model model = m.build();

        assertThat(model.discreteStateNames()).containsExactly("count");
        assertThat(model.triggers())
                .containsExactly(
                        new Model.TriggerSummary("event 'empty'", true, List.of("x")),
                        new Model.TriggerSummary("the update every 0.5", false, List.of("count")));
        assertThat(model.isStructured("pair")).isTrue();
        assertThat(model.isStructured("x")).isFalse();
        assertThatThrownBy(model::requireDifferentiable).hasMessageContaining("the update every 0.5 runs Java code");
    }

    @Test
    void aParameterAndAnInitialValueCanBeSweptAsScenarioValues() {
        m.rate(x, m.parameter("speed", 1));
        Model extended = m.build().withScenarioValues(List.of("speed", "x0"));
        Model swept = extended.withInitialValues(List.of(extended.formula("x0")));

        List<Run> runs = Simulation.of(swept)
                .over(Scenarios.of("speed", 2, 3).with("x0", 10, 20), Span.of(0, 1))
                .run();

        assertThat(swept.scalarParameters()).isEmpty();
        assertThat(runs.get(0).finalValue("x")).isCloseTo(12, within(1e-12));
        assertThat(runs.get(1).finalValue("x")).isCloseTo(23, within(1e-12));
    }

    @Test
    void aVariantThatMakesNoSenseIsRefused() {
        m.rate(x, 1);
        Model model = m.build();
        assertThatThrownBy(() -> model.withScenarioValues(List.of("x"))).hasMessageContaining("already a name");
        assertThatThrownBy(() -> model.withInitialValues(List.of())).hasMessageContaining("each of its 1 states");
        assertThatThrownBy(() -> model.withInitialValues(List.of(x))).hasMessageContaining("uses 'x'");
        assertThatThrownBy(() -> model.continuingIf(x)).hasMessageContaining("only scenario values");
    }

    @Test
    void aContinuedRunDoesNotRepeatTheEventsAtItsStart() {
        m.rate(x, 1);
        Expr count = m.discreteState("count", 0);
        m.when("launch", "t >= 0", Direction.UP).set(count, count.plus(1));
        Expr continues = m.scenario("continues");

        List<Run> runs = Simulation.of(m.build().continuingIf(continues))
                .over(Scenarios.of("continues", 0, 1), Span.of(0, 1))
                .run();

        assertThat(runs.get(0).finalValue("count")).isEqualTo(1);
        assertThat(runs.get(1).finalValue("count")).isEqualTo(0);
    }

    @Test
    void parametersAreAFlatVectorWithBounds() {
        m.parameter(Parameter.of("bounded", 1).within(0, 2));
        m.parameter(Parameter.of("frozen", 5).freeze());
        m.rate(x, m.network("net", Mlp.tanh(1, 1)).apply(x).get(0));
        Model model = m.build();
        Parameters parameters = model.parameters().with("frozen", 7);
        double free = Double.POSITIVE_INFINITY;

        assertThat(parameters.lowerBounds()).containsExactly(0, 7, -free, -free);
        assertThat(parameters.upperBounds()).containsExactly(2, 7, free, free);
        assertThat(parameters.indexOf("net.0.bias")).isEqualTo(3);
        assertThat(Parameters.of(m.build(), parameters).toArray()).isEqualTo(parameters.toArray());
        assertThatThrownBy(() -> Parameters.of(model.withScenarioValues(List.of("frozen")), parameters))
                .hasMessageContaining("the model's parameters are");
    }
}
