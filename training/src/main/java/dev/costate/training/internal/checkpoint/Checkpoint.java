package dev.costate.training.internal.checkpoint;

import dev.costate.formats.CheckpointFormat;
import dev.costate.training.Ending;
import dev.costate.training.TrainingResult;
import dev.costate.training.internal.checkpoint.TrainingSetup.StageSetup;
import dev.costate.training.internal.optimise.Iterate;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * All that training needs to go on after an iteration. The file is a {@link CheckpointFormat} snapshot of the fields in
 * order.
 *
 * @param fingerprint that of the objective, or null in a file of format 1 or 2
 * @param stage the index of the stage in progress
 * @param done its iterations so far
 * @param drawn a 1 for each weight that the first stage settles
 * @param endings those of the stages that are past, or none in a file of format 1
 * @param setup null in a file of format 1, which ends after the history
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
record Checkpoint(
        @Nullable String fingerprint,
        int stage,
        String optimizer,
        int done,
        int evaluations,
        double seconds,
        double[] drawn,
        Iterate current,
        Iterate best,
        List<double[]> memory,
        List<TrainingResult.Loss> history,
        List<Ending> endings,
        @Nullable TrainingSetup setup) {
    private static final byte[] MAGIC = "Costate checkpoint\n".getBytes(StandardCharsets.US_ASCII);
    private static final CheckpointFormat FORMAT = CheckpointFormat.of("Costate checkpoint", MAGIC, 3);

    void write(Path file) {
        FORMAT.write(file, this::encode);
    }

    private void encode(DataOutputStream out) throws IOException {
        writeText(out, Objects.requireNonNull(fingerprint));
        out.writeInt(stage);
        out.writeUTF(optimizer);
        out.writeInt(done);
        out.writeInt(evaluations);
        out.writeDouble(seconds);
        write(out, drawn);
        for (Iterate point : List.of(current, best)) {
            write(out, point.x());
            out.writeDouble(point.cost());
            write(out, point.gradient());
            out.writeInt(point.diverged());
        }
        out.writeInt(memory.size());
        for (double[] array : memory) {
            write(out, array);
        }
        out.writeInt(history.size());
        for (TrainingResult.Loss loss : history) {
            out.writeUTF(loss.optimizer());
            DoubleStream always = DoubleStream.of(loss.cost(), loss.gradientNorm(), loss.diverged());
            write(
                    out,
                    DoubleStream.concat(always, loss.validationCost().stream()).toArray());
        }
        out.writeInt(endings.size());
        for (Ending ending : endings) {
            write(out, ending);
        }
        write(out, Objects.requireNonNull(setup));
    }

    /** Unlike writeUTF, this takes a text of any length. */
    private static void writeText(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private static void write(DataOutputStream out, double[] array) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * array.length);
        bytes.asDoubleBuffer().put(array);
        out.writeInt(array.length);
        out.write(bytes.array());
    }

    private static void write(DataOutputStream out, Ending ending) throws IOException {
        out.writeUTF(ending.optimizer());
        out.writeInt(ending.iterations());
        out.writeBoolean(ending.converged());
        writeText(out, ending.reason());
    }

    private static void write(DataOutputStream out, TrainingSetup setup) throws IOException {
        out.writeLong(setup.seed());
        out.writeInt(setup.startHash());
        out.writeInt(setup.declaredHash());
        out.writeInt(setup.stages().size());
        for (StageSetup stage : setup.stages()) {
            out.writeUTF(stage.optimizer());
            out.writeInt(stage.iterations());
            out.writeInt(stage.settingsHash());
        }
    }

    static Checkpoint read(Path file) {
        try {
            return FORMAT.read(file, Checkpoint::decode);
        } catch (IOException failure) {
            throw new UncheckedIOException(file + ": cannot read the checkpoint: " + failure, failure);
        }
    }

    private static Checkpoint decode(DataInputStream in, int format) throws IOException {
        return new Checkpoint(
                readFingerprint(in, format),
                in.readInt(),
                in.readUTF(),
                in.readInt(),
                in.readInt(),
                in.readDouble(),
                array(in),
                point(in),
                point(in),
                arrays(in),
                history(in),
                format == 1 ? List.of() : endings(in),
                format == 1 ? null : setup(in));
    }

    /** Formats 1 and 2 hold a digest of the graph as their release built it. That cannot be computed again, and is skipped. */
    private static @Nullable String readFingerprint(DataInputStream in, int format) throws IOException {
        if (format >= 3) {
            return text(in);
        }
        in.skipNBytes(in.readUnsignedShort());
        return null;
    }

    private static String text(DataInputStream in) throws IOException {
        return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
    }

    private static double[] array(DataInputStream in) throws IOException {
        double[] array = new double[in.readInt()];
        ByteBuffer.wrap(in.readNBytes(Double.BYTES * array.length))
                .asDoubleBuffer()
                .get(array);
        return array;
    }

    private static Iterate point(DataInputStream in) throws IOException {
        return new Iterate(array(in), in.readDouble(), array(in), in.readInt());
    }

    private static List<double[]> arrays(DataInputStream in) throws IOException {
        List<double[]> arrays = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            arrays.add(array(in));
        }
        return arrays;
    }

    private static List<Ending> endings(DataInputStream in) throws IOException {
        List<Ending> endings = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            endings.add(new Ending(in.readUTF(), in.readInt(), in.readBoolean(), text(in)));
        }
        return endings;
    }

    private static TrainingSetup setup(DataInputStream in) throws IOException {
        long seed = in.readLong();
        int startHash = in.readInt();
        int declaredHash = in.readInt();
        List<StageSetup> stages = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            stages.add(new StageSetup(in.readUTF(), in.readInt(), in.readInt()));
        }
        return new TrainingSetup(seed, startHash, declaredHash, stages);
    }

    private static List<TrainingResult.Loss> history(DataInputStream in) throws IOException {
        List<TrainingResult.Loss> history = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            String optimizer = in.readUTF();
            double[] numbers = array(in);
            history.add(new TrainingResult.Loss(
                    history.size(),
                    optimizer,
                    numbers[0],
                    numbers[1],
                    (int) numbers[2],
                    Arrays.stream(numbers).skip(3).findFirst()));
        }
        return history;
    }
}
