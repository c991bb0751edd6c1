package dev.costate.controllers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.autodiff.Vec;
import dev.costate.ode.Model;
import java.util.List;
import org.junit.jupiter.api.Test;

class PolicyExportTest {
    @Test
    void namesThatWouldBreakTheSourceAreChanged() {
        var m = Model.builder("names");
        m.rate(m.state("x", 0), 0);
        Model model = m.build();
        PolicyExport export = PolicyExport.of(model, model.parameters());
        for (String name : List.of("exp", "a b", "a_b", "gains")) {
            export = export.function(name, List.of("*/ x"), List.of("\\u000a"), in -> in);
        }

        assertThat(export.signatures())
                .map(PolicyExport.Signature::name)
                .containsExactly("policy_exp", "a_b", "a_b_", "gains");
        assertThat(export.toC()).doesNotContain("*/ x").doesNotContain("\\u");
        assertThatThrownBy(() -> PolicyExport.of(model, model.parameters())
                        .function("f", List.of(), List.of("u"), in -> Vec.of(model.formula("x"))))
                .hasMessageContaining("neither one of its inputs");
    }
}
