package dev.costate.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.cli.Main;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** What a command line printed and returned. */
record Outcome(int status, String out, String err) {
    private static final int MINUTES_BEFORE_GIVING_UP = 30;

    /** Runs costate in this JVM. */
    static Outcome of(Object... arguments) {
        PrintStream realOut = System.out;
        PrintStream realErr = System.err;
        var out = new ByteArrayOutputStream();
        var err = new ByteArrayOutputStream();
        System.setOut(new PrintStream(out, true, UTF_8));
        System.setErr(new PrintStream(err, true, UTF_8));
        try {
            int status = Main.execute(Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
            return new Outcome(status, out.toString(UTF_8), err.toString(UTF_8));
        } finally {
            System.setOut(realOut);
            System.setErr(realErr);
        }
    }

    /** Runs costate in a new JVM with one flag, working in the folder. */
    static Outcome ofJvm(Path folder, String flag, Object... arguments) throws IOException, InterruptedException {
        return ofProcess(folder, "", jvmCommand(flag, arguments).toArray());
    }

    /** Runs costate in a new JVM with the flags that the launchers give it, working in the folder. */
    static Outcome ofLaunchedJvm(Path folder, Object... arguments) throws IOException, InterruptedException {
        return ofJvm(folder, "@" + Checkout.ROOT.resolve("cli/jvm.options"), arguments);
    }

    /** Starts costate in a new JVM whose output is discarded. The caller must end it. */
    static Process inBackground(Object... arguments) throws IOException {
        return new ProcessBuilder(jvmCommand("-XX:TieredStopAtLevel=1", arguments))
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    private static List<String> jvmCommand(String flag, Object... arguments) {
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        var start = List.of(java, flag, "-cp", System.getProperty("java.class.path"), Main.class.getName());
        return Stream.concat(start.stream(), Stream.of(arguments))
                .map(String::valueOf)
                .toList();
    }

    static Outcome ofProcess(Path folder, String input, Object... command) throws IOException, InterruptedException {
        Path out = folder.resolve("stdout");
        Path err = folder.resolve("stderr");
        Process process = new ProcessBuilder(
                        Stream.of(command).map(String::valueOf).toList())
                .directory(folder.toFile())
                .redirectInput(Files.writeString(folder.resolve("stdin"), input).toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(process.waitFor(MINUTES_BEFORE_GIVING_UP, TimeUnit.MINUTES))
                    .as("the process ends")
                    .isTrue();
            return new Outcome(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
            process.destroyForcibly();
        }
    }

    Outcome expect(int expected) {
        assertThat(status).as("the exit status, after: %s", err).isEqualTo(expected);
        return this;
    }

    /** Fails unless the command succeeded without a warning. */
    Outcome expectQuiet() {
        assertThat(expect(0).err).doesNotContainIgnoringCase("costate: warning");
        return this;
    }

    /** Fails unless standard output holds one JSON value and nothing else. */
    Node json() {
        return Json.parse(out, "standard output");
    }
}
