package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class NodeTest {
    private final Node model = Toml.parse("""
            pi = 3.141_592_653_589_793_238_462_643
            [solve]
            rtol = "abc"
            mehtod = "tsit"
            stop = inf
            [train]
            stages = [{ iterations = 1e3 },
                      { iterations = 2.5 }]
            """, "model.toml");
    private final Node solve = model.get("solve");

    @Test
    void keepsFileOrderAndAllDigits() {
        assertThat(solve.asTable().keySet()).containsExactly("rtol", "mehtod", "stop");
        assertThat(model.get("pi").digits()).isEqualTo("3.141592653589793238462643");
        assertThat(model.get("pi").asDouble()).isEqualTo(Math.PI);
        assertThat(model.find("cost")).isNull();
    }

    @Test
    void aWrongValueNamesItsLineAndKey() {
        assertThatThrownBy(() -> solve.get("rtol").asDouble())
                .hasMessage("model.toml:3: solve.rtol must be a number, not the text \"abc\"");
        assertThatThrownBy(() -> solve.get("stop").asDouble()).hasMessageContaining("must be a finite number");
        assertThatThrownBy(() -> iterations(model, 1).asLong())
                .hasMessage("model.toml:8: train.stages.1.iterations must be a whole number, not the number 2.5");
        assertThatThrownBy(() -> iterations(model, 0).asInt(0, 10)).hasMessageContaining("must be at most 10");
        assertThatThrownBy(() -> model.get("states")).hasMessage("model.toml: the file needs the key \"states\"");
    }

    @Test
    void aMisspeltNameGetsTheNearestOrAllOfTheValidOnes() {
        assertThatThrownBy(() -> solve.allowOnly("rtol", "method", "stop"))
                .hasMessage("model.toml:4: unknown key solve.mehtod; did you mean \"method\"?");
        assertThatThrownBy(() -> solve.allowOnly("start", "stop"))
                .hasMessage("model.toml:3: unknown key solve.rtol; the choices are start, stop");
        assertThatThrownBy(() -> solve.get("mehtod").asChoice(List.of("rk4", "tsit5")))
                .hasMessageEndingWith("cannot be \"tsit\"; did you mean \"tsit5\"?");
    }

    @Test
    void anOverrideChangesOnlyTheCopy() {
        Node changed = model.withOverride("train.stages.0.iterations=5");
        assertThat(iterations(changed, 0).asLong()).isEqualTo(5);
        assertThat(iterations(changed, 0).place()).isEqualTo("--set train.stages.0.iterations");
        assertThat(iterations(changed, 1).place()).isEqualTo("model.toml:8");
        assertThat(iterations(model, 0).asLong()).isEqualTo(1000);
    }

    @Test
    void anOverrideIsTomlOrElseBareText() {
        assertThat(model.withOverride("a = [1, 2e-3]").get("a").asDoubles()).containsExactly(1, 0.002);
        assertThat(model.withOverride("'a=b'='1'").get("a=b").asText()).isEqualTo("1");
        for (String text : List.of("rk4", "2*x", "1 + k", "x == 1", "1 # 2", "")) {
            assertThat(model.withOverride("a=" + text).get("a").asText()).isEqualTo(text);
        }
    }

    @Test
    void anOverrideCreatesWhatIsMissing() {
        Node created = Toml.parse("", "m")
                .withOverride("train.stages.0.iterations=7")
                .withOverride("train.stages.1.iterations=8");
        assertThat(iterations(created, 0).asLong()).isEqualTo(7);
        assertThat(iterations(created, 1).asLong()).isEqualTo(8);
    }

    @Test
    void aBadOverrideNamesItself() {
        assertThatThrownBy(() -> model.withOverride("solve.rtol"))
                .hasMessageStartingWith("--set solve.rtol: expected =");
        assertThatThrownBy(() -> model.withOverride("train.stages.3.rate=1"))
                .hasMessageStartingWith("--set train.stages.3.rate: train.stages is a list of 2");
        assertThatThrownBy(() -> model.withOverride("solve.rtol.x=1"))
                .hasMessageEndingWith("solve.rtol is the text \"abc\", so it has no key x");
    }

    private static Node iterations(Node model, int stage) {
        return model.get("train").get("stages").asList().get(stage).get("iterations");
    }
}
