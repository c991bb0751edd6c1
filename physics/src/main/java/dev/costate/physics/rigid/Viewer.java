package dev.costate.physics.rigid;

import dev.costate.formats.OutputFiles;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.physics.rigid.internal.view.Scene;
import dev.costate.physics.rigid.internal.view.ViewerPage;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Shows a robot in 3D, in pages that need no network. A link whose mesh cannot be read is drawn as its inertia
 * ellipsoid.
 */
public final class Viewer {
    /** A page holds at most this many poses of links, by passing over frames. */
    private static final int MOST_POSES = 200_000;

    private final Motion motion;

    private Viewer(Motion motion) {
        this.motion = motion;
    }

    /** The motion is that of a {@link Robot} in a model. */
    public static Viewer of(Motion motion) {
        return new Viewer(motion);
    }

    /**
     * A page that plays a run back, with play, pause, scrubbing and speed. It moves smoothly between the saved times,
     * so save about 30 or more in a second. The parameters are those of the run.
     */
    public String playback(Run run, Parameters parameters) {
        var scene = new Scene(motion);
        double[] times = run.times();
        if (times.length == 0) {
            throw new ModelException("the run has no saved time to show");
        }
        List<IntToDoubleFunction> columns =
                scene.inputs.stream().map(name -> column(name, run, parameters)).toList();
        IntFunction<double[]> valuesAt = row -> columns.stream()
                .mapToDouble(column -> column.applyAsDouble(row))
                .toArray();
        int frames = Math.min(
                times.length,
                Math.max(2, MOST_POSES / motion.mechanism().links().size()));
        int[] rows = IntStream.range(0, frames)
                .map(frame -> (int) ((long) frame * (times.length - 1) / Math.max(1, frames - 1)))
                .toArray();
        Map<String, Object> data = new TreeMap<>(scene.describe(valuesAt.apply(0)));
        data.put("times", Arrays.stream(rows).mapToDouble(row -> times[row]).toArray());
        data.put(
                "frames",
                Scene.packed(Arrays.stream(rows)
                        .boxed()
                        .flatMapToDouble(row -> Arrays.stream(scene.frame(valuesAt.apply(row))))
                        .toArray()));
        data.put("message", run.message());
        return ViewerPage.render(motion.mechanism().name(), data, false);
    }

    /** Writes the page of {@link #playback}, whole or not at all. */
    public void writePlayback(Path file, Run run, Parameters parameters) {
        OutputFiles.write(file, playback(run, parameters));
    }

    /**
     * Starts serving a live view on this machine's loopback address, and adds a clock to the model that feeds it. Give
     * the simulation {@link LiveView#control} and a real-time rate. It follows scenario 0.
     *
     * @param period the simulated time between the states that the view can show
     * @param framesPerSecond the most that it draws in a second of wall time
     */
    public LiveView live(ModelBuilder model, double period, double framesPerSecond) {
        return new LiveView(motion, model, period, framesPerSecond);
    }

    private static IntToDoubleFunction column(String name, Run run, Parameters parameters) {
        if (parameters.names().contains(name)) {
            return row -> parameters.get(name);
        }
        double[] values = run.signal(name);
        return row -> values[row];
    }
}
