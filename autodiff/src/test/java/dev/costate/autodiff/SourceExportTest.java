package dev.costate.autodiff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class SourceExportTest {
    private final Expr gain = Functions.variable("gain");
    private final SourceExport empty = SourceExport.of(List.of(gain), new double[] {2.5});

    @Test
    void aParameterIsWrittenAsItsValue() {
        SourceExport export = empty.function("law", List.of("x"), List.of("u"), x -> x.times(gain));
        assertThat(export.names()).containsExactly("law");
        assertThat(export.toC()).contains("void law(const double *in, double *out)", "in[0]", "2.5");
        assertThat(export.toJava("Policy")).contains("public static void law(double[] in, double[] out)", "2.5");
    }

    @Test
    void aVariableWithoutAValueIsRefused() {
        Expr other = Functions.variable("other");
        assertThatThrownBy(() -> empty.function("law", List.of("x"), List.of("u"), x -> x.times(other)))
                .hasMessageContaining("the exported output 'u' uses 'other'");
        assertThatThrownBy(() -> SourceExport.of(List.of(gain), new double[2]))
                .hasMessageContaining("there are 2 values");
    }
}
