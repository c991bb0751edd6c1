package dev.costate.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NodeGridTest {
    private final ModelBuilder m = Model.builder("grid");

    private static double[] unevenNodes(int steps) {
        return IntStream.rangeClosed(0, steps)
                .mapToDouble(i -> (double) i / steps)
                .map(fraction -> fraction + fraction * fraction)
                .toArray();
    }

    private List<Run> runFrom(double[] nodes, double... starts) {
        Model model = m.build();
        Simulation simulation = Simulation.of(model).over(Scenarios.of("start", starts), Span.of("start", "start"));
        return NodeGrid.of(nodes).run(simulation, model.parameters());
    }

    @Test
    void aCubicRateIsIntegratedExactlyFromEveryNode() {
        m.scenario("start");
        m.rate(m.state("x", m.formula("start**4")), "4*t**3");
        double[] nodes = unevenNodes(9);

        for (Run run : runFrom(nodes, nodes)) {
            assertThat(run.times()).containsExactly(nodes);
            assertThat(run.signal("x"))
                    .containsExactly(
                            Arrays.stream(nodes).map(t -> Math.pow(t, 4)).toArray(), within(1e-12));
        }
    }

    @Test
    void theErrorIsOfFourthOrder() {
        m.scenario("start");
        m.rate(m.state("x", m.formula("1/(2 - sin(start))")), "x**2*cos(t)");

        double[] errors = IntStream.of(200, 400)
                .mapToDouble(steps -> {
                    double[] nodes = unevenNodes(steps);
                    double[] x = runFrom(nodes, nodes[steps / 2]).get(0).signal("x");
                    return Math.abs(x[0] - 0.5) + Math.abs(x[steps] - 1 / (2 - Math.sin(2)));
                })
                .toArray();

        assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isCloseTo(4, within(0.2));
    }

    @Test
    void aTriggerCorrectsEveryStep() {
        m.scenario("start");
        Expr x = m.state("x", 1);
        Expr y = m.state("y", 0);
        m.rate(x, y.negate());
        m.rate(y, x);
        m.log("radius", "hypot(x, y)");
        m.everySteps(1).set(x, "x/radius").set(y, "y/radius");

        Run run = runFrom(unevenNodes(8), 0).get(0);

        assertThat(Arrays.stream(run.signal("radius")))
                .allSatisfy(r -> assertThat(r).isCloseTo(1, within(1e-15)));
    }

    @Test
    void aStartBetweenNodesIsRefused() {
        m.scenario("start");
        m.rate(m.state("x", 0), "1");

        assertThatThrownBy(() -> runFrom(unevenNodes(8), 0.01)).hasMessageContaining("starts at a node");
    }
}
