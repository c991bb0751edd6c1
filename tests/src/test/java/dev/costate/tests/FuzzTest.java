package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Formula;
import dev.costate.autodiff.FormulaException;
import dev.costate.autodiff.Mlp;
import dev.costate.formats.DataTable;
import dev.costate.formats.FormatException;
import dev.costate.formats.TextFiles;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.SystemFile;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.spin.Posterior;
import dev.costate.workbench.ModelFile;
import dev.costate.workbench.ParameterFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Damaged files are read, or refused with a message. For a longer run, set the property fuzz.rounds. */
class FuzzTest {
    private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 400);
    private static final Pattern TOKEN = Pattern.compile("\"[^\"\\n]*\"|[\\w.-]+|\\S");
    private static final List<String> ODDITIES = List.of(
            "",
            "0",
            "-1",
            "1e308",
            "1e999",
            "-1e-320",
            "nan",
            "inf",
            "99999999999999999999",
            "2147483648",
            "0.5",
            "true",
            "null",
            "\"\"",
            "\"t\"",
            "\"1/0\"",
            "\"1 2\"",
            "[]",
            "[[]]",
            "[0]",
            "[0, 0, 0]",
            "{}",
            "[",
            "]",
            "{",
            "(",
            ")",
            "\"",
            "'",
            "\\",
            ",",
            ";",
            ".",
            "=",
            "#",
            "<",
            ">",
            "&",
            "\n",
            "\r",
            "\t",
            "\0",
            "é",
            "😀");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "autopilot.toml",
                "digital.toml",
                "simulate/ball.toml",
                "simulate/kepler.toml",
                "fit/lynx-hare.toml"
            })
    void aDamagedModelFileIsReadOrRefused(String name) throws IOException {
        fuzz(Files.readString(Checkout.example(name)), "model.toml", ModelFile::read);
    }

    @ParameterizedTest
    @ValueSource(strings = {"earth-moon.toml", "figure-eight.toml"})
    void aDamagedSystemFileIsReadOrRefused(String name) throws IOException {
        fuzz(
                Files.readString(Checkout.example("systems/" + name)),
                "system.toml",
                file -> SystemFile.read(file).evolution());
    }

    @ParameterizedTest
    @ValueSource(strings = {"arm.urdf", "cart.urdf"})
    void aDamagedRobotIsReadOrRefused(String name) throws IOException {
        fuzz(Files.readString(Checkout.example("robots/" + name)), "robot.urdf", Mechanism::read);
    }

    @Test
    void aDamagedParameterFileIsReadOrRefused() throws IOException {
        var m = Model.builder("model");
        m.rate(
                m.state("x", m.parameter("k", 1)),
                m.network("net", Mlp.tanh(1, 2)).apply(m.time()).get(0));
        Model model = m.build();
        fuzz(
                "{\"format\": 1, \"parameters\": {\"k\": -2.5e-3, \"net.0.weight\": [[1], [2]], \"net.0.bias\": [0, 1]}, \"note\": \"\\u00e9\"}",
                "parameters.json",
                file -> ParameterFile.read(file, model));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Title\n\nt;\"x y\";z\ns;m;m\n0;1,5;NA\n1;2,25;3\n",
                "# t x\n0  1D-3\n1  2\n",
                ",t,x\r\n0,0.5,\"1\"\r\n1,1,\r\n"
            })
    void aDamagedTableIsReadOrRefused(String text) throws IOException {
        fuzz(text, "table.csv", file -> {
            DataTable table = DataTable.read(file);
            table.columns().forEach(table::numbers);
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mass_1 mass_2 a_1 a_2 tilt_1 tilt_2 phi_12\n30 20 0.5 0.4 1 2 3\n31 21 0.1 0.2 2 1 0\n",
                "{\"posterior\": {\"content\": {\"mass_1\": [30], \"mass_2\": [20], \"a_1\": [0.5], \"a_2\": [0], \"tilt_1\": [1], \"tilt_2\": [2], \"phi_12\": [3]}}}"
            })
    void aDamagedPosteriorIsReadOrRefused(String text) throws IOException {
        fuzz(
                text,
                text.startsWith("{") ? "samples.json" : "samples.dat",
                file -> Posterior.read(file).samples());
    }

    @Test
    void aDamagedFormulaIsReadOrRefused() throws IOException {
        fuzz(
                "where(not 1 < pi <= 4 or 0, -2**-.5e1, clamp(atan2(1, deg), 0, 1))/norm(3, 4)",
                "formula.txt",
                file -> Formula.parse(TextFiles.read(file)).bind(Map.of()));
    }

    private void fuzz(String sound, String name, Consumer<Path> reader) throws IOException {
        Path file = Files.writeString(folder.resolve(name), sound);
        reader.accept(file);
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < ROUNDS; round++) {
            byte[] damaged = damage(sound, random);
            Files.write(file, damaged);
            try {
                reader.accept(file);
            } catch (FormatException | ModelException | FormulaException refusal) {
                assertThat(refusal.getMessage()).isNotBlank().doesNotContain("Exception", "java.");
                refused++;
            } catch (RuntimeException | StackOverflowError crash) {
                throw new AssertionError(
                        "round " + round + " crashed on:\n" + new String(damaged, StandardCharsets.UTF_8), crash);
            }
        }
        assertThat(refused).isPositive();
    }

    /** Changes up to three tokens, and sometimes a byte or the length too. */
    private static byte[] damage(String sound, Random random) {
        String text = sound;
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            List<MatchResult> tokens = TOKEN.matcher(text).results().toList();
            MatchResult token = tokens.get(random.nextInt(tokens.size()));
            String other = random.nextBoolean()
                    ? ODDITIES.get(random.nextInt(ODDITIES.size()))
                    : tokens.get(random.nextInt(tokens.size())).group();
            text = text.substring(0, token.start())
                    + other
                    + text.substring(random.nextInt(5) == 0 ? token.start() : token.end());
        }
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        if (random.nextInt(10) == 0) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        return random.nextInt(10) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
    }
}
