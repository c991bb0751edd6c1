package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.formats.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Input past a stated limit gets one line that names it, and large input below one is solved. */
class LimitsTest {
    @TempDir
    Path folder;

    private static String repeated(int count, IntFunction<String> part) {
        return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining());
    }

    private Path model(String text) throws IOException {
        return Files.writeString(folder.resolve("large.toml"), text + "\nsolve.stop = 1\n");
    }

    /** A vertical stack of unit masses on sliding joints. */
    private Path stack(int joints) throws IOException {
        return Files.writeString(
                folder.resolve("stack.urdf"),
                "<robot name='stack'><link name='l0'/>"
                        + repeated(
                                joints,
                                i -> "<link name='l" + (i + 1) + "'><inertial><mass value='1'/>"
                                        + "<inertia ixx='1' iyy='1' izz='1' ixy='0' ixz='0' iyz='0'/></inertial></link>"
                                        + "<joint name='j" + i + "' type='prismatic'><axis xyz='0 0 1'/>"
                                        + "<parent link='l" + i + "'/><child link='l" + (i + 1) + "'/></joint>")
                        + "</robot>");
    }

    private static void assertRefused(Outcome outcome, String... words) {
        assertThat(outcome.expect(2).err()).hasLineCount(1).contains(words).hasSizeLessThan(400);
    }

    @Test
    void aFormulaThatIsTooLongIsRefused() throws IOException {
        Path file = model("states.x = { initial = 1, rate = \"" + "x + ".repeat(50_000) + "x\" }");
        assertRefused(Outcome.of("simulate", file, "--out", folder), "longer than the limit of 200000");
    }

    @Test
    void moreStatesThanTheHeapHoldsAreRefused() throws Exception {
        Path file = model(repeated(10_000, i -> "states.x" + i + " = { initial = 1, rate = \"-x" + i + "\" }\n"));
        assertRefused(Outcome.ofJvm(folder, "-Xmx64m", "simulate", file), "10000 states", "-Xmx");
    }

    @Test
    void moreRunsThanTheHeapHoldsAreRefused() throws Exception {
        Path file = model("""
                states.x = { initial = "a", rate = "-x" }
                scenarios.a = { from = 0, to = 1, count = 1_000_000 }
                """);
        assertRefused(
                Outcome.ofJvm(folder, "-Xmx512m", "simulate", file, "--kernel=scalar"), "in 1000000 runs", "-Xmx");
    }

    @Test
    void aRobotWithTooManyLinksIsRefused() throws IOException {
        assertRefused(Outcome.of("robot", stack(1000), "--out", folder), "1001 links", "limit is 1000");
    }

    @Test
    void aLongChainFallsAsOneInASmallHeap() throws Exception {
        Node accelerations = Outcome.ofJvm(folder, "-Xmx256m", "robot", stack(300), "--json")
                .expect(0)
                .json()
                .get("acceleration");
        assertThat(accelerations.get("j0").asDouble()).isCloseTo(-9.81, Offset.offset(1e-12));
        assertThat(accelerations.get("j299").asDouble()).isCloseTo(0, Offset.offset(1e-12));
    }
}
