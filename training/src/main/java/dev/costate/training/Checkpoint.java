package dev.costate.training;

import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import dev.costate.training.internal.Point;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;

/**
 * All that training needs to go on after an iteration. The file is big-endian binary: a magic line, the format, the
 * fields in order, and a CRC-32 of all that.
 *
 * @param stage the index of the stage in progress
 * @param done its iterations so far
 * @param drawn a 1 for each weight that the first stage settles
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
record Checkpoint(
        String fingerprint,
        int stage,
        String optimizer,
        int done,
        int evaluations,
        double seconds,
        double[] drawn,
        Point current,
        Point best,
        List<double[]> memory,
        List<TrainingResult.Loss> history) {
    private static final byte[] MAGIC = "Costate checkpoint\n".getBytes(StandardCharsets.US_ASCII);
    private static final int FORMAT = 1;

    void write(Path file) {
        OutputFiles.writeBytes(file, sink -> {
            var checked = new CheckedOutputStream(sink, new CRC32());
            var out = new DataOutputStream(checked);
            out.write(MAGIC);
            out.writeInt(FORMAT);
            out.writeUTF(fingerprint);
            out.writeInt(stage);
            out.writeUTF(optimizer);
            out.writeInt(done);
            out.writeInt(evaluations);
            out.writeDouble(seconds);
            write(out, drawn);
            for (Point point : List.of(current, best)) {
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
                write(
                        out,
                        DoubleStream.concat(
                                        DoubleStream.of(loss.cost(), loss.gradientNorm(), loss.diverged()),
                                        loss.validationCost().stream())
                                .toArray());
            }
            out.writeInt((int) checked.getChecksum().getValue());
        });
    }

    private static void write(DataOutputStream out, double[] array) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * array.length);
        bytes.asDoubleBuffer().put(array);
        out.writeInt(array.length);
        out.write(bytes.array());
    }

    static Checkpoint read(Path file) {
        if (!Files.isRegularFile(file)) {
            throw new FormatException(file.toString(), "there is no checkpoint to resume from");
        }
        try {
            DataInputStream in = open(file, Files.readAllBytes(file));
            return new Checkpoint(
                    in.readUTF(),
                    in.readInt(),
                    in.readUTF(),
                    in.readInt(),
                    in.readInt(),
                    in.readDouble(),
                    array(in),
                    point(in),
                    point(in),
                    arrays(in),
                    history(in));
        } catch (IOException failure) {
            throw new UncheckedIOException(file + ": cannot read the checkpoint: " + failure, failure);
        }
    }

    private static DataInputStream open(Path file, byte[] bytes) {
        int header = MAGIC.length + Integer.BYTES;
        if (bytes.length < header + Integer.BYTES || !Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
            throw new FormatException(file.toString(), "this is not a Costate checkpoint");
        }
        int format = ByteBuffer.wrap(bytes).getInt(MAGIC.length);
        if (format > FORMAT) {
            throw new FormatException(
                    file.toString(),
                    "this checkpoint has format " + format + ", but this release of Costate reads format " + FORMAT
                            + "; it needs a newer release");
        }
        var sum = new CRC32();
        sum.update(bytes, 0, bytes.length - Integer.BYTES);
        if ((int) sum.getValue() != ByteBuffer.wrap(bytes).getInt(bytes.length - Integer.BYTES)) {
            throw new FormatException(file.toString(), "the checkpoint is damaged or cut short");
        }
        return new DataInputStream(new ByteArrayInputStream(bytes, header, bytes.length - header));
    }

    private static double[] array(DataInputStream in) throws IOException {
        double[] array = new double[in.readInt()];
        ByteBuffer.wrap(in.readNBytes(Double.BYTES * array.length))
                .asDoubleBuffer()
                .get(array);
        return array;
    }

    private static Point point(DataInputStream in) throws IOException {
        return new Point(array(in), in.readDouble(), array(in), in.readInt());
    }

    private static List<double[]> arrays(DataInputStream in) throws IOException {
        List<double[]> arrays = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            arrays.add(array(in));
        }
        return arrays;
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
