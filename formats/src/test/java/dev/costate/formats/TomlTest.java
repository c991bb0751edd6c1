package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** The expected values come from tomlj, an independent reader. */
class TomlTest {
    static Stream<String> valid() {
        return Stream.of(
                "",
                "a = 1 # note\r\n\r\n\t'b c' = -0.0\n\"\" = +1_000.000_1e-1_0\n1.2 = true",
                "a = [0xDEAD_beef, 0o17, 0b1_01, 0, -0e0, 5E+22, inf, -inf, +nan]",
                "a = \"\\b\\t\\n\\f\\r\\\"\\\\ \\u00e9 \\U0001F680 θ\"\nb = 'C:\\new'\nc = ''",
                "a = \"\"\"\none \\  \n\n   two\n\"\"three\"\"\"\"\"\nb = '''\n'x'\\n\n''''",
                "a = [\n  1, # one\n  [2, 'x'],\n  {b.c = 3, b.d = {}},\n]",
                "[x.y.z]\na = 1\n[ x ]\nb = 2\n[x . 'y']\nc = 3",
                "[fruit]\napple.colour = 1\napple.taste.sweet = 2\n[fruit.apple.skin]\nthin = true",
                "[[e]]\nn = 1\n[e.set]\nv = 2\n[[e.sub]]\n[[e.sub]]\n[[e]]\n[e.set]\nv = 3");
    }

    static Stream<String> invalid() {
        return Stream.of(String.join(
                        "|",
                        "a|a =|= 1|a = 1 b = 2|a = 01|a = 1.|a = .5|a = 1e|a = 1__0|a = _1|a = 1_|a = 1_.0|a = +0x1",
                        "a = 0b2|a = 0x|a = True|a = -|a = \"x|a = \"\\q\"|a = \"\\uD800\"|a = '''x|a = [1 2]|a = [,]",
                        "a = {b = 1|a = 1\na = 2|[a]\n[a]|a.b = 1\n[a]|a = {}\n[a.b]|a = {b = 1}\na.c = 2|[a|[]",
                        "a = []\n[[a]]|[[a]]\n[a]|[a]\n[[a]]|[[a]|a = 1\na.b = 2|[a.b]\n[a]\nb.c = 1|a = 2023-02-29",
                        "a = 25:00:00|a = \"\1\"|# \1|a = {b = {}, b.c = 1}|a = [{}]\n[a.b]")
                .split("\\|"));
    }

    @ParameterizedTest
    @MethodSource("valid")
    void readsWhatThePeerReads(String text) {
        var peer = org.tomlj.Toml.parse(text);
        assertThat(peer.errors()).isEmpty();
        assertThat(plain(Toml.parse(text, "m.toml"))).isEqualTo(plainPeer(peer));
    }

    @ParameterizedTest
    @MethodSource("invalid")
    void refusesWhatThePeerRefuses(String text) {
        assertThat(org.tomlj.Toml.parse(text).errors()).isNotEmpty();
        assertThatThrownBy(() -> Toml.parse(text, "m.toml"))
                .isInstanceOf(FormatException.class)
                .hasMessageMatching("m\\.toml:\\d: .+");
    }

    @Test
    void damagedDocumentsAreReadLikeThePeerOrRefusedClearly() {
        var random = new Random(1);
        List<String> seeds = valid().skip(1).toList();
        String alphabet = "[]{}=.,\"'#\\\n _-+e01x";
        int compared = 0;
        for (int trial = 0; trial < 3000; trial++) {
            var text = new StringBuilder(seeds.get(random.nextInt(seeds.size())).replace("\r", ""));
            int at = random.nextInt(text.length());
            text.replace(at, at + random.nextInt(3), "" + alphabet.charAt(random.nextInt(alphabet.length())));
            var peer = org.tomlj.Toml.parse(text.toString());
            try {
                Object ours = plain(Toml.parse(text.toString(), "m.toml"));
                if (!peer.hasErrors()) {
                    assertThat(ours).as("%s", text).isEqualTo(plainPeer(peer));
                    compared++;
                }
            } catch (FormatException e) {
                assertThat(peer.errors()).as("%s gave %s", text, e).isNotEmpty();
            }
        }
        assertThat(compared).isGreaterThan(300);
    }

    @Test
    void inlineTablesMaySpanLinesAndEndWithAComma() {
        Node y = Toml.parse("y = {\n initial = 1, # m\n rate = 'v',\n}", "m.toml")
                .get("y");
        assertThat(y.asTable().keySet()).containsExactly("initial", "rate");
        assertThat(y.get("rate").place()).isEqualTo("m.toml:3");
    }

    @Test
    void datesAndTimesAreText() {
        for (String date : List.of("1979-05-27", "07:32:00.5", "1979-05-27 07:32:00Z", "2024-02-29T00:32:00-07:00")) {
            assertThat(Toml.parse("a = " + date + " # then", "m").get("a").asText())
                    .isEqualTo(date);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a = 1~~a = 2      | m.toml:3: a is already defined on line 1
            ~rate = v         | m.toml:2: "v" is not a value; text and formulas go in quotes
            a = 1,5           | decimals take a point
            a = “x”           | use straight quotes
            θ = 1             | a key with the letter θ must be in quotes
            a = [1,~2~b = 3   | m.toml:3: expected a comma or the ] that closes line 1
            """)
    void namesTheLineAndTheCause(String text, String message) {
        assertThatThrownBy(() -> Toml.parse(text.replace('~', '\n'), "m.toml")).hasMessageContaining(message);
    }

    @Test
    void refusesEndlessNesting() {
        for (String text : List.of("a = " + "[".repeat(99_999), "a = {".repeat(99_999), "a.".repeat(99_999))) {
            assertThatThrownBy(() -> Toml.parse(text, "m.toml")).hasMessageContaining("nested more than 100 deep");
        }
    }

    private static Object plain(Node node) {
        if (node.isTable()) {
            Map<String, Object> map = new LinkedHashMap<>();
            node.asTable().forEach((key, value) -> map.put(key, plain(value)));
            return map;
        }
        if (node.isList()) {
            return node.asList().stream().map(TomlTest::plain).toList();
        }
        if (node.isNumber()) {
            // Adding zero drops the sign of -0, which the peer reads as an integer.
            return node.asAnyDouble() + 0.0;
        }
        return node.isText() ? node.asText() : node.asBoolean();
    }

    private static Object plainPeer(Object value) {
        if (value instanceof TomlTable table) {
            Map<String, Object> map = new LinkedHashMap<>();
            table.entrySet().forEach(entry -> map.put(entry.getKey(), plainPeer(entry.getValue())));
            return map;
        }
        if (value instanceof TomlArray array) {
            return array.toList().stream().map(TomlTest::plainPeer).toList();
        }
        return value instanceof Number number ? number.doubleValue() + 0.0 : value;
    }
}
