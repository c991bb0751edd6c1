package dev.costate.physics.internal;

import dev.costate.formats.FormatException;
import dev.costate.ode.Cluster;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Works through many rows in chunks, and can note each finished chunk in a file, from which it resumes after an interruption.
 *
 * <p>Format 1 of that file is big-endian: the text "costate batch" and a digest of the work, each as Java's writeUTF has it, with the format as an int
 * between them; and then for each chunk its length in bytes, its rows, each an int count and that many doubles, and their CRC-32 as a long.
 */
public record Batch(@Nullable Path checkpoint, DoubleConsumer progress) {
    public static final Batch PLAIN = new Batch(null, share -> {});

    private static final String MAGIC = "costate batch";
    private static final int FORMAT = 1;
    private static final int CHUNK = 4096;

    /** The task names the work, with all its settings. The file is deleted at the end. */
    public List<double[]> run(String task, List<double[]> rows, UnaryOperator<List<double[]>> work) {
        return run(task, rows, CHUNK, work);
    }

    /** Gives each of the cluster's slots one chunk at a time. */
    public List<double[]> run(
            String task, List<double[]> rows, Cluster cluster, Cluster.Worker<double[][], double[][]> worker) {
        return run(
                task,
                rows,
                CHUNK * cluster.slots(),
                round -> cluster
                        .map(
                                worker,
                                IntStream.iterate(0, first -> first < round.size(), first -> first + CHUNK)
                                        .mapToObj(first -> round.subList(first, Math.min(round.size(), first + CHUNK))
                                                .toArray(double[][]::new))
                                        .toList())
                        .stream()
                        .flatMap(Arrays::stream)
                        .toList());
    }

    private List<double[]> run(String task, List<double[]> rows, int size, UnaryOperator<List<double[]>> work) {
        List<double[]> results = new ArrayList<>();
        try (RandomAccessFile file = checkpoint == null ? null : new RandomAccessFile(checkpoint.toFile(), "rw")) {
            if (file != null) {
                resume(file, digest(task, rows), results);
            }
            while (results.size() < rows.size()) {
                List<double[]> chunk =
                        work.apply(rows.subList(results.size(), Math.min(rows.size(), results.size() + size)));
                results.addAll(chunk);
                if (file != null) {
                    byte[] bytes = encode(chunk);
                    file.write(ByteBuffer.allocate(bytes.length + Integer.BYTES + Long.BYTES)
                            .putInt(bytes.length)
                            .put(bytes)
                            .putLong(checksum(bytes))
                            .array());
                }
                progress.accept((double) results.size() / rows.size());
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(
                    checkpoint + ": cannot keep the checkpoint: " + failure.getMessage(), failure);
        }
        var unused = checkpoint != null && checkpoint.toFile().delete();
        return results;
    }

    /** A chunk that was cut short is done again, and the checkpoint of other work is started afresh. Any other file is left alone. */
    private void resume(RandomAccessFile file, String digest, List<double[]> results) throws IOException {
        var header = new ByteArrayOutputStream();
        var out = new DataOutputStream(header);
        out.writeUTF(MAGIC);
        out.writeInt(FORMAT);
        int fixed = header.size();
        out.writeUTF(digest);
        byte[] found = new byte[(int) Math.min(file.length(), header.size())];
        file.readFully(found);
        int differs = Arrays.mismatch(found, header.toByteArray());
        if (differs >= 0 && differs < Math.min(fixed, found.length)) {
            throw new FormatException(
                    String.valueOf(checkpoint),
                    "this is not a batch checkpoint of format " + FORMAT + "; move it away");
        }
        long good = header.size();
        while (differs < 0 && file.length() - good > Integer.BYTES + Long.BYTES) {
            byte[] bytes = new byte
                    [(int) Math.max(0, Math.min(file.readInt(), file.length() - good - Integer.BYTES - Long.BYTES))];
            file.readFully(bytes);
            if (file.readLong() != checksum(bytes)) {
                break;
            }
            for (ByteBuffer buffer = ByteBuffer.wrap(bytes); buffer.hasRemaining(); ) {
                results.add(DoubleStream.generate(buffer::getDouble)
                        .limit(buffer.getInt())
                        .toArray());
            }
            good = file.getFilePointer();
        }
        file.seek(0);
        file.write(header.toByteArray());
        file.setLength(good);
        file.seek(good);
    }

    private static byte[] encode(List<double[]> rows) {
        ByteBuffer buffer = ByteBuffer.allocate(rows.stream()
                .mapToInt(row -> Integer.BYTES + Double.BYTES * row.length)
                .sum());
        rows.forEach(row -> Arrays.stream(row).forEach(buffer.putInt(row.length)::putDouble));
        return buffer.array();
    }

    private static long checksum(byte[] bytes) {
        var crc = new CRC32();
        crc.update(bytes);
        return crc.getValue();
    }

    private static String digest(String task, List<double[]> rows) {
        return task + " " + UUID.nameUUIDFromBytes(encode(rows));
    }
}
