package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
    @Test
    void readsEveryKindOfValueWithItsLine() {
        Node root = Json.parse("{\"a\": [-0.5e+1, 0],\n\"b\": \"\\u00e9\\/\\n\", \"c\": null, \"d\": true}", "p.json");
        assertThat(root.get("a").asDoubles()).containsExactly(-5, 0);
        assertThat(root.get("b").asText()).isEqualTo("é/\n");
        assertThat(root.get("b").place()).isEqualTo("p.json:2");
        assertThat(root.get("c").isNull()).isTrue();
        assertThat(root.get("d").asBoolean()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "[1,]", "{a:1}", "[01]", "[+1]", "[1.]", "NaN", "1 2", "\"a", "\"\t\"", "'a'", "[1"})
    void refusesWhatTheStandardForbids(String text) {
        assertThatThrownBy(() -> Json.parse(text, "p.json"))
                .isInstanceOf(FormatException.class)
                .hasMessageStartingWith("p.json:1: ");
    }

    @Test
    void refusesRepeatedKeysAndEndlessNesting() {
        assertThatThrownBy(() -> Json.parse("{\"k\": 1,\n\"k\": 2}", "p.json"))
                .hasMessage("p.json:2: the key \"k\" is already defined on line 1");
        assertThatThrownBy(() -> Json.parse("[".repeat(99_999), "p.json")).hasMessageContaining("nested more than");
    }

    @Test
    void writesBothForms() {
        Map<String, Object> value = new LinkedHashMap<>();
        value.put("w", new double[][] {{0.1, -200}, {Double.NaN, 0.00025}});
        value.put("q\"", Arrays.asList(1, true, null, "a\n\1"));
        value.put("e", Map.of());
        assertThat(Json.compact(value))
                .isEqualTo("{\"w\":[[0.1,-200.0],[null,0.00025]],\"q\\\"\":[1,true,null,\"a\\n\\u0001\"],\"e\":{}}");
        assertThat(Json.indented(value)).isEqualTo("""
                {
                  "w": [
                    [0.1, -200.0],
                    [null, 0.00025]
                  ],
                  "q\\"": [1, true, null, "a\\n\\u0001"],
                  "e": {}
                }
                """);
        assertThatThrownBy(() -> Json.compact(List.of(new Object()))).hasMessageContaining("java.lang.Object");
    }

    @Test
    void theJdkReadsEveryWrittenDoubleBackToTheSameBits() {
        var random = new Random(2);
        for (int i = 0; i < 50_000; i++) {
            double ten = Double.parseDouble("1e" + (i % 30 - 10));
            double two = Math.scalb(1.0, i % 90 - 30);
            double[] values = {
                random.nextGaussian() * ten,
                random.nextInt(100_000) / 1000.0,
                ten + (i % 7 - 3) * Math.ulp(ten) / 2,
                two + (i % 7 - 3) * Math.ulp(two) / 2,
                Double.longBitsToDouble(random.nextLong() & ~(1L << 52)),
                -0.0
            };
            double[] read = Arrays.stream(values)
                    .map(value -> Double.parseDouble(Json.compact(value)))
                    .toArray();
            assertThat(read).isEqualTo(values);
        }
    }
}
