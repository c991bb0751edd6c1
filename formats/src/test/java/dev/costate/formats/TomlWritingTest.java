package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TomlWritingTest {
    /** Both texts are read by tomlj, an independent reader. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "a = 1\n'b c' = -0.25\n\"\" = 1.5e-300\nd = [inf, -inf, nan, 1e22]\ne = true",
                "a = \"\\b\\t\\n\\\"\\\\ \\u007f \\u00e9 \\U0001F680\"",
                "a = [1, [2, 'x'], {b.c = 3, d = {}}, []]",
                "[x.y.z]\na = 1\n[x]\nb = 2\n[empty]",
                "[[e]]\nn = 1\n[e.set]\nv = 2\n[[e.sub]]\n[[e.sub]]\n[[e]]",
                "[weights]\n1 = 0.5\n[weights.2]\nv = 3",
            })
    void whatIsWrittenMeansWhatWasRead(String text) {
        var written = org.tomlj.Toml.parse(Toml.format(Toml.parse(text, "m.toml")));

        assertThat(written.errors()).isEmpty();
        assertThat(written.toJson().lines().map(TomlWritingTest::bare))
                .containsExactlyInAnyOrderElementsOf(org.tomlj.Toml.parse(text)
                        .toJson()
                        .lines()
                        .map(TomlWritingTest::bare)
                        .toList());
    }

    @Test
    void valuesComeBeforeTablesAndNumberedTablesNeedNoParent() {
        Node document = Toml.parse("star.1.M = 2.0\nstar.2.M = 1e9\norbit = [{e = 0.1}]\nname = 'x'", "m.toml");

        assertThat(Toml.format(document))
                .isEqualTo("name = \"x\"\n\n[star.1]\nM = 2\n\n[star.2]\nM = 1.0E9\n\n[[orbit]]\ne = 0.1\n");
    }

    @Test
    void aBuiltDocumentKeepsThePlacesOfItsNodes() {
        Node read = Toml.parse("\n[solve]\nrtol = 0.10000000000000000001", "m.toml");
        Node built = Toml.node(Map.of("old", read.get("solve"), "new", List.of(7L, new double[] {0.5})), "edit");

        assertThat(built.get("old").get("rtol").place()).isEqualTo("m.toml:3");
        assertThat(built.get("old").get("rtol").digits()).isEqualTo("0.10000000000000000001");
        assertThat(built.get("new").place()).isEqualTo("edit");
        assertThat(built.get("new").asList().get(0).asLong()).isEqualTo(7);
        assertThat(built.get("new").asList().get(1).asDoubles()).containsExactly(0.5);
    }

    @Test
    void whatTomlCannotHoldIsRefused() {
        assertThatThrownBy(() -> Toml.node(Map.of("a", 'c'), "edit"))
                .isInstanceOf(FormatException.class)
                .hasMessage("edit: a value is a number, text, a boolean, a list or a map, not c");
        assertThatThrownBy(() -> Toml.format(Json.parse("{\"a\": null}", "m.json")))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("a must be a value that TOML has, not null");
        assertThatThrownBy(() -> Toml.format(Toml.node(1, "edit")))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("must be a table");
    }

    /** The writer may reorder a table's keys, which moves the commas between them. */
    private static String bare(String line) {
        return line.endsWith(",") ? line.substring(0, line.length() - 1) : line;
    }
}
