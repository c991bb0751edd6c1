package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScriptTest {
    @TempDir
    Path folder;

    private Path script(String body) throws IOException {
        return Files.writeString(
                folder.resolve("my script.java"),
                "public class Script { public static void main(String[] args) {\n" + body + "\n} }");
    }

    @Test
    void argumentsFlagsAndTheExitStatusPassThrough() throws Exception {
        Path script = script("""
                record Shown(String flag, Object args) {}
                System.out.print(new Shown(System.getProperty("flag"), java.util.List.of(args)));
                System.exit(7);""");
        Outcome outcome = Outcome.ofJvm(folder, "-Dflag=on", "run", script, "--help", "--", "--json", "a b", "@stdin");
        assertThat(outcome.expect(7).out()).isEqualTo("Shown[flag=on, args=[--help, --, --json, a b, @stdin]]");
    }

    @Test
    void aCompileErrorIsBadInput() throws IOException {
        assertThat(Outcome.of("run", script("int x = missing;")).expect(2).err())
                .contains("my script.java:2", "missing");
    }

    @Test
    void anUncaughtExceptionPointsIntoTheScript() throws IOException {
        Outcome outcome = Outcome.of("run", script("dev.costate.ode.Model.builder(\"empty\").build();"));
        assertThat(outcome.expect(1).err()).contains("has no states", "my script.java:2");
    }

    @Test
    void aScriptNeedsAMainMethod() throws IOException {
        Path script = Files.writeString(folder.resolve("Empty.java"), "class Empty {}");
        assertThat(Outcome.of("run", script).expect(2).err()).contains("static void main");
    }
}
