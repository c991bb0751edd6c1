package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.formats.Node;
import dev.costate.formats.OutputFiles;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.ode.Status;
import dev.costate.physics.rigid.LiveView;
import dev.costate.physics.rigid.Mechanism;
import dev.costate.physics.rigid.Motion;
import dev.costate.physics.rigid.Robot;
import dev.costate.physics.rigid.Viewer;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Drives both viewers in Chromium, from a script that acts as a user. */
@Tag("full")
class ViewerBrowserTest {
    private static final String HELPERS = """
            const part = (id) => document.getElementById(id);
            const seconds = () => Number(part("time").textContent.split(" ")[2]);
            const until = async (condition) => { while (!condition()) await pause(); };
            // The column, from 0 to 1, about which the red pixels lie.
            const redPlace = () => {
              const { width, height } = document.querySelector("canvas");
              const copy = new OffscreenCanvas(width, height).getContext("2d");
              copy.drawImage(document.querySelector("canvas"), 0, 0);
              const { data } = copy.getImageData(0, 0, width, height);
              let [sum, count] = [0, 0];
              for (let i = 0; i < data.length; i += 4) {
                if (data[i] > 2 * data[i + 1] + 40) [sum, count] = [sum + ((i / 4) % width), count + 1];
              }
              return count > 20 ? sum / count / width : -1;
            };
            """;

    private final ModelBuilder m = Model.builder("slider");

    @TempDir
    Path folder;

    /** A red mesh that slides along x at 1 m/s, with a link beside it whose mesh is missing. */
    private Motion slider() {
        OutputFiles.write(
                folder.resolve("kit/meshes/wedge.obj"),
                "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n");
        OutputFiles.write(folder.resolve("kit/urdf/r.urdf"), """
                <robot name="&lt;/script>&lt;b>"><link name="rail"><visual><geometry><mesh filename="absent.stl"/></geometry></visual>
                <inertial><mass value="1"/><inertia ixx=".1" iyy=".1" izz=".1"/></inertial></link>
                <link name="car"><inertial><mass value="1"/><inertia ixx="1" iyy="1" izz="1"/></inertial>
                <visual><geometry><mesh filename="package://kit/meshes/wedge.obj"/></geometry><material name="m"><color rgba="1 0 0 1"/></material></visual></link>
                <joint name="x" type="prismatic"><parent link="rail"/><child link="car"/></joint></robot>
                """);
        return Robot.of(Mechanism.read(folder.resolve("kit/urdf/r.urdf")))
                .velocity("x", 1)
                .passive(m);
    }

    @Test
    void playbackPlaysPausesScrubsAndChangesSpeed() throws Exception {
        Motion motion = slider();
        Run run = Simulation.of(m.build())
                .over(Span.of(0, 6))
                .saving(Saving.every(2))
                .run()
                .get(0);

        Node seen = new Browser(folder)
                .visit(Viewer.of(motion).playback(run, m.build().parameters()), HELPERS + """
                const scrub = (value) => { part("scrub").value = value; part("scrub").dispatchEvent(new Event("input")); return redPlace(); };
                const places = [scrub(0), scrub(3), scrub(6), scrub(1)];
                const scrubbed = seconds();
                part("speed").value = 0.1;
                const started = performance.now();
                part("play").click();
                await until(() => seconds() > 1.03);
                part("play").click();
                const paused = seconds();
                const rate = (paused - 1) / ((performance.now() - started) / 1000);
                await pause();
                const { x, y } = part("play").getBoundingClientRect();
                finish({ onTop: document.elementFromPoint(x + 5, y + 5).id, places, scrubbed, rate, still: seconds() === paused, text: document.body.innerText });
                """);

        double[] places = seen.get("places").asDoubles();
        assertThat(new double[] {0, places[0], places[3], places[1], places[2]})
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(seen.get("onTop").asText()).isEqualTo("play");
        assertThat(seen.get("scrubbed").asDouble()).isEqualTo(1);
        assertThat(seen.get("rate").asDouble()).isLessThan(0.11);
        assertThat(seen.get("still").asBoolean()).isTrue();
        assertThat(seen.get("text").asText()).contains("</script><b>", "ellipsoids stand in for 1 mesh", "absent.stl");
    }

    @Test
    void theLiveViewFollowsPausesAndTerminates() throws Exception {
        try (LiveView view = Viewer.of(slider()).live(m, 0.01, 5)) {
            Simulation simulation = Simulation.of(m.build())
                    .over(Span.of(0, 1000))
                    .saving(Saving.ends())
                    .realTime(0.2)
                    .control(view.control());
            CompletableFuture<List<Run>> runs = CompletableFuture.supplyAsync(simulation::run);

            Node seen = new Browser(folder).visit(view.address(), HELPERS + """
                    await until(() => document.querySelector("canvas") && seconds() >= 0);
                    const [first, place] = [seconds(), redPlace()];
                    await until(() => seconds() > first + 0.1);
                    part("pause").click();
                    await until(() => part("pause").textContent === "Resume");
                    const polls = () => performance.getEntriesByType("resource").filter((entry) => entry.name.endsWith("frame")).length;
                    const since = async (count) => { const from = polls(); await until(() => polls() >= from + count); };
                    await since(3);
                    const paused = seconds();
                    await since(3);
                    const still = seconds() === paused;
                    part("pause").click();
                    await until(() => seconds() > paused);
                    part("terminate").click();
                    await until(() => part("terminate").disabled);
                    finish({ moved: redPlace() > place && place > 0, still, rate: polls() / (performance.now() / 1000) });
                    """);

            assertThat(seen.get("moved").asBoolean() && seen.get("still").asBoolean())
                    .isTrue();
            assertThat(seen.get("rate").asDouble()).isLessThan(5.5);
            assertThat(runs.get(1, TimeUnit.MINUTES).get(0).status()).isEqualTo(Status.STOPPED);
            assertThat(InetAddress.getByName(view.address().getHost()).isLoopbackAddress())
                    .isTrue();
            assertThat(((HttpURLConnection)
                                    view.address().resolve("/frame").toURL().openConnection(Proxy.NO_PROXY))
                            .getResponseCode())
                    .isEqualTo(404);
        }
    }
}
