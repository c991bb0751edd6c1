package dev.costate.ode;

import static dev.costate.autodiff.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import org.junit.jupiter.api.Test;

class StructuresTest {
    record Body(Vec3 position, Expr mass) {}

    private final ModelBuilder m = Model.builder("structures");

    private Run run() {
        return Models.tight(m.build(), 0, 1).saving(Saving.ends().dense()).run().get(0);
    }

    @Test
    void aMatrixStateIsReadBackInItsShape() {
        Mat p = m.state("P", Mat.identity(2));
        m.rate(p, Mat.constants(new double[][] {{0, 1}, {0, 0}}).times(p));
        m.log("diagonal", Vec.of(p.get(0, 0), p.get(1, 1)));

        Run run = run();

        assertThat(m.build().shape("P")).containsExactly(2, 2);
        assertThat(run.matrix("P")[1][0]).containsExactly(new double[] {1, 1}, within(1e-12));
        assertThat(run.matrix("P")[1][1]).containsExactly(0, 1);
        assertThat(run.vectorAt(0.5, "diagonal")).containsExactly(1, 1);
        assertThatThrownBy(() -> run.signal("P")).hasMessageContainingAll("shape [2, 2]", "P[0,0]");
    }

    @Test
    void aRecordStateNamesItsFields() {
        Body body = m.state("body", new Body(new Vec3(constant(1), constant(2), constant(3)), constant(4)));
        m.rate(body, new Body(body.position(), m.formula("body.position.x")));

        Run run = run();

        assertThat(run.vector("body.position")[1])
                .containsExactly(new double[] {Math.E, 2 * Math.E, 3 * Math.E}, within(1e-9));
        assertThat(run.finalValue("body.mass")).isCloseTo(3 + Math.E, within(1e-9));
    }

    private static Expr lag(ModelBuilder scope, Expr input) {
        Expr output = scope.state("output", 0);
        scope.rate(output, scope.log("error", input.minus(output)));
        return output;
    }

    @Test
    void scopesNestAndARepeatedSignalGetsAColumnForEachUse() {
        ModelBuilder chain = m.scope("chain");
        Expr second = lag(chain.scope("second"), lag(chain.scope("first"), constant(1)));
        lag(m, second);
        for (int power = 1; power <= 3; power++) {
            m.log("powers", m.time().plus(1).pow(power));
        }

        Run run = run();

        assertThat(run.finalValue("chain.first.error")).isCloseTo(1 / Math.E, within(1e-10));
        assertThat(run.finalValue("chain.second.output")).isCloseTo(1 - 2 / Math.E, within(1e-10));
        assertThat(run.finalValue("output")).isCloseTo(1 - 2.5 / Math.E, within(1e-10));
        assertThat(run.vector("powers")[1]).containsExactly(new double[] {2, 4, 8}, within(1e-14));
    }
}
